/** Using a value up, and what goes with it. `spent.ts` finds the uses that come afterwards. */
import { PIPED, VIEWED, type Trail } from "../../../contracts/contract.js";
import { isHandle } from "../../../contracts/resources.js";
import { DISPOSED, type SpentState } from "../../../contracts/states.js";
import { VIEW_TYPES } from "../../../models/language/collections.js";
import { DISTURBED } from "../../../models/web/streams.js";
import { FALSE, type Guard } from "../../machine/logic.js";
import type { Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import {
  existing,
  isMereNeed,
  logExact,
  logPossible,
  markEventful,
  reach,
  typeOfThing,
} from "../values/heap.js";
import { mayRunOnce, runsOnce } from "../values/iterables.js";
import { unlock, unlockHeldBy } from "./locks.js";
import { noteEmptied, release } from "./owed.js";

/** Uses a value up. A release also meets its obligation, and gives back any lock that it holds. */
export function spend(
  run: Run,
  value: Value,
  given: SpentState,
  trail: Trail,
  where: Guard,
  isScoped = false,
  isOwn = false,
): void {
  for (const { guard: own, item: thing } of value) {
    const guard = run.logic.and(own, where);
    if (thing.isConstant || guard === FALSE) continue;
    const isLeftWhole = given.kind === "exhausted" && !runsOnce(run, thing);
    if (isLeftWhole && (!thing.isOutside || !mayRunOnce(typeOfThing(run, thing)))) continue;
    // A helper that disposes of any `Disposable` does not know what it was given.
    const state = (given === DISPOSED && thing.shape.resource?.afterRelease) || given;
    const isFirstRelease = isScoped ? run.logic.without(guard, whenReleased(run, thing)) : guard;
    if (!isLeftWhole) mark(run, thing, state, trail, isFirstRelease, isScoped);
    if (!isOwn) logExact(run, thing, { does: "spend", state }, guard, trail);
    // Whatever runs later may be what releases it.
    if (run.side && state.releases && thing.isOutside)
      logPossible(run, thing, { does: "keep", how: "stored" }, "stored", guard, trail);
    if (state.forbids.includes("body")) endPipe(run, thing, state, trail, guard);
    if (state.kind === "closed") noteEmptied(run, thing);
    if (!state.releases) continue;
    release(run, thing, guard);
    unlockHeldBy(run, thing, guard, trail);
    if (run.locked.length > 0) unlockByReleasersIn(run, thing, guard, trail);
    if (state.kind === "moved") spendHandlesIn(run, thing, state, trail, guard);
  }
}

/** A guard that is made of a releasing function calls it when it is released. */
function unlockByReleasersIn(run: Run, whole: Thing, start: Guard, trail: Trail): void {
  reach(run, whole.alone, start, (thing, guard, through) => {
    if (isMereNeed(through)) return false;
    if (thing.shape.resource?.isEndedByCall) unlockHeldBy(run, thing, guard, trail);
    return true;
  });
}

/** Once what comes out of a pipe is being read, the pipe may be over, and has then let go of its source. */
function endPipe(run: Run, output: Thing, state: SpentState, trail: Trail, guard: Guard): void {
  const source = state.releases
    ? []
    : existing(run, output, PIPED).filter(({ item }) => item.lock && run.may(run.when(item.lock.flag)));
  unlock(run, source, trail, guard);
  spend(run, source, DISTURBED, trail, guard);
}

function mark(
  run: Run,
  thing: Thing,
  state: SpentState,
  trail: Trail,
  guard: Guard,
  isScoped: boolean,
): void {
  if (!thing.spendings) run.spent.push(thing);
  let spending = (thing.spendings ??= []).find((each) => each.state === state);
  if (!spending) thing.spendings.push((spending = { state, flag: run.flag() }));
  if (state.isLastAct) run.lastActs.add(spending.flag);
  (thing.occasions ??= []).push({ path: run.path, trail });
  markEventful(thing);
  run.raise(spending.flag, guard, trail, isScoped ? { how: "scoped" } : undefined);
}

export function whenReleased(run: Run, { spendings = [] }: Thing): Guard {
  return spendings.reduce(
    (all, { state, flag }) => (state.releases ? run.logic.or(all, run.when(flag)) : all),
    FALSE,
  );
}

/** Plain members may still be read by whoever had them; handles and buffers go with what holds them. */
function spendHandlesIn(run: Run, whole: Thing, state: SpentState, trail: Trail, start: Guard): void {
  reach(run, whole.alone, start, (thing, guard, through) => {
    if (thing === whole) return true;
    if (!through || through.variable || isMereNeed(through) || through.key === VIEWED || whole.shape.resource)
      return false;
    const type = thing.name === undefined ? undefined : typeOfThing(run, thing);
    const isBinary = state.detaches && type?.mayBePlatform([...VIEW_TYPES, "ArrayBuffer"]);
    const goesAlong = type && (isBinary || isHandle(run.project, type));
    if (goesAlong) mark(run, thing, state, trail, guard, false);
    return !goesAlong;
  });
}

export function revive(run: Run, value: Value, trail: Trail, where: Guard): void {
  for (const { guard: own, item: thing } of value) {
    const guard = run.logic.and(own, where);
    for (const { state, flag } of thing.spendings ?? [])
      if (state.kind === "disposed") run.lower(flag, guard);
    if (thing.isOutside) logExact(run, thing, { does: "revive" }, guard, trail);
  }
}
