/**
 * What is being thrown, where it leads to something that a handler could misuse:
 *
 *     if (!reply.ok) throw new HttpError(await reply.text(), reply);
 *     catch (error) { await error.reply.json(); }                       reported
 */
import type { Cell, Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";

/** An error with only a message is no more than any unknown. */
function leadsSomewhere(run: Run, error: Thing): boolean {
  const matters = ({ isEventful, root }: Thing): boolean => isEventful || typeof root === "number";
  const holds = (cell: Cell): boolean =>
    (cell.slot >= 0 || !!cell.initial) &&
    run.read(cell).some(({ item }) => item.home !== cell && matters(item));
  return matters(error) || [...(error.cells?.values() ?? [])].some(holds);
}

export function setThrown(run: Run, value: Value): void {
  if (value.some(({ item }) => leadsSomewhere(run, item))) run.write(run.exception, value);
}

/** At a handler. */
export function takeThrown(run: Run): Value {
  const { exception } = run;
  // Code tells a failure from none by whether it has caught anything.
  const unknown = run.object(undefined, {}).alone;
  if (exception.slot < 0) return unknown;
  const value = run.map(run.read(exception), (thing) => (thing.isConstant ? unknown : thing.alone));
  run.write(exception, exception.initial!);
  return value;
}
