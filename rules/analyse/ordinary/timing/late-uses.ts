/**
 * What a callee's work does after the call has returned, when the caller may have used the value up:
 *
 *     drawSoon(frame);        it draws in a timer, or after an `await`
 *     frame.close();          reported, at the call
 */
import type { Effect } from "../../../contracts/contract.js";
import type { Guard } from "../../machine/logic.js";
import { Application } from "../calls/application.js";
import { use } from "../questions/spent.js";

/** Leaves one use of a contract to be made when other code next runs. */
export function useLater(app: Application, effect: Effect, guard: Guard): void {
  const { run, binding } = app;
  const waiting = run.flag();
  const perform = (): void => checkLateUses(app, [effect]);
  run.tasks.push({ waiting, node: binding.trail.node, how: "late", needs: [], perform });
  run.raise(waiting, guard, binding.trail);
}

/** A contract does not say when it reads a field or a flag, so a use counts if it is made either way. */
export function checkLateUses(atCall: Application, effects: readonly Effect[]): void {
  const { run, contract, binding } = atCall;
  const now = new Application(run, contract, binding);
  for (const [name, value] of atCall.locals) now.locals.set(name, value);
  for (const effect of effects) {
    if (effect.does !== "use" || !effect.trail || isSpentByCallee(atCall, effect)) continue;
    const thing = atCall.thingAt(effect.on);
    if (!thing || thing !== now.thingAt(effect.on)) continue;
    const { access, member, on, when } = effect;
    const how = {
      access,
      member,
      trail: atCall.trailOf(effect),
      name: atCall.nameOf(on),
      isLeftRunning: true,
    };
    use(run, thing.alone, how, run.logic.and(atCall.holds(when), now.holds(when)));
  }
}

/** That is reported in the callee, if it is wrong. */
function isSpentByCallee({ contract }: Application, { on }: Effect): boolean {
  return contract.effects.some(
    (other) =>
      (other.does === "spend" || other.does === "lock") &&
      !other.isLater &&
      other.on.length === on.length &&
      other.on.every((key, at) => key === on[at]),
  );
}
