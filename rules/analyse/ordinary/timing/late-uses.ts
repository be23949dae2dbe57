/**
 * Most uses in a contract count only against what was gone before the call. These come at a time of their own:
 *
 *     drawSoon(frame);                            it draws in a timer, or after an `await`
 *     frame.close();
 *     fetchJson(url, (reply) => reply.text());    it reads the body once the callback has
 */
import { isSamePath, type Effect } from "../../../contracts/contract.js";
import type { Guard } from "../../machine/logic.js";
import type { Application } from "../calls/application.js";
import { use } from "../questions/spent.js";

/** Leaves one use of a contract to be made when other code next runs. */
export function useLater(app: Application, effect: Effect, guard: Guard): void {
  const { run, binding } = app;
  const waiting = run.flag();
  const perform = (): void => checkLeftRunning(app, [effect]);
  run.tasks.push({ waiting, node: binding.trail.node, how: "late", needs: [], perform });
  run.raise(waiting, guard, binding.trail);
}

export function checkLeftRunning(app: Application, effects: readonly Effect[]): void {
  // Whatever has been assigned since may be what tells the work to stop.
  if (app.run.lastAssignment > app.op) return;
  for (const effect of effects)
    if (effect.does === "use" && effect.outlasts && !isSpentByCallee(app, effect))
      checkUse(app, effect, !app.binding.isVisible);
}

/** A contract does not say when it reads a field or a flag, so a use counts if it is made either way. */
export function checkUse(
  atCall: Application,
  effect: Effect & { does: "use" },
  isLeftRunning: boolean,
): void {
  const { run } = atCall;
  const { access, member, on, when } = effect;
  const now = atCall.resumed();
  const thing = atCall.thingAt(on);
  if (!thing || thing !== now.thingAt(on)) return;
  const how = { access, member, trail: atCall.trailOf(effect), name: atCall.nameOf(on), isLeftRunning };
  use(run, thing.alone, how, run.logic.and(atCall.holds(when), now.holds(when)));
}

/** That is reported in the callee, if it is wrong. */
function isSpentByCallee({ contract }: Application, { on }: Effect): boolean {
  return contract.effects.some(
    (other) =>
      (other.does === "spend" || other.does === "lock") && !other.isLater && isSamePath(other.on, on),
  );
}
