/**
 * Streams and mutexes that are asked for while their lock is held:
 *
 *     const reader = stream.getReader();     locked {stream}
 *     stream.cancel();                       reported
 *     reader.releaseLock();                  free
 */
import { LOCKED, PIPED, type Action, type Trail } from "../../../contracts/contract.js";
import type { Guard } from "../../machine/logic.js";
import type { Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { existing, logExact, markEventful, nameOfThing } from "../values/heap.js";
import { blame, causeOf, culpritOf, isForeseen } from "./blame.js";
import { despiteWalks } from "./doubts.js";
import type { Use } from "./spent.js";

export function lock(
  run: Run,
  value: Value,
  action: Action & { does: "lock" },
  trail: Trail,
  where: Guard,
): void {
  for (const { guard: own, item: thing } of value) {
    if (thing.isConstant) continue;
    const guard = run.logic.and(own, where);
    if (!thing.lock) run.locked.push(thing);
    const { isMutex = false, passes = false } = action;
    thing.lock = {
      flag: thing.lock?.flag ?? run.flag(),
      isMutex,
      passes,
      isEverReleased: !!thing.lock?.isEverReleased,
      isReleasedLater: !!thing.lock?.isReleasedLater,
    };
    (thing.occasions ??= []).push({ path: run.path, trail });
    markEventful(thing);
    run.raise(thing.lock.flag, guard, trail);
    logExact(run, thing, { does: "lock", isMutex, passes }, guard, trail);
    // A pipe out of a pipe ends them both.
    if (passes) lock(run, existing(run, thing, PIPED), action, trail, guard);
  }
}

export function unlock(run: Run, value: Value, trail: Trail, where: Guard): void {
  for (const { guard: own, item: thing } of value) {
    const guard = run.logic.and(own, where);
    if (thing.lock) {
      const isFromBefore =
        !!run.side && run.happenings(thing.lock.flag).some(({ item }) => item.time <= run.sideSince);
      run.lower(thing.lock.flag, guard);
      thing.lock.isEverReleased = true;
      thing.lock.isReleasedLater ||= isFromBefore;
    }
    if (thing.lock || thing.isOutside) logExact(run, thing, { does: "unlock" }, guard, trail);
  }
}

/** Gives back the lock that a reader, a writer or a guard holds. */
export function unlockHeldBy(run: Run, holder: Thing, guard: Guard, trail: Trail): void {
  if (!holder.isOutside) unlock(run, existing(run, holder, LOCKED), trail, guard);
}

/** A pipe that nobody waits for may be over by the time the function resumes. */
export function dropPassingLocks(run: Run): void {
  for (const { lock } of run.locked) if (lock!.passes) run.lower(lock!.flag);
}

export function checkLock(run: Run, thing: Thing, where: Guard, how: Use): void {
  const { flag, isMutex } = thing.lock!;
  const { access, trail, before } = how;
  if (
    isMutex ? access !== "wait" || run.side : access !== "stream" && access !== "body" && access !== "clone"
  )
    return;
  const guard = before ? run.logic.and(where, run.when(flag, before)) : where;
  const culprit = culpritOf(run, thing, flag, guard, trail);
  if (!culprit || isForeseen(how) || !blame(run, culprit, thing, trail)) return;
  const cause = causeOf(run, culprit, run.logic.and(guard, run.when(flag)), where);
  const finding = {
    kind: isMutex ? "deadlock" : "locked",
    ...trail,
    name: how.name ?? nameOfThing(thing),
    cause,
  } as const;
  // A callback that runs later meets only a lock that is never given back.
  const isHolderLost = (): boolean =>
    !!thing.holders?.some(({ key, owner }) => key === LOCKED && owner.isLost);
  const isSure = !run.side || culprit.time > run.sideSince;
  run.provisional.push({
    finding,
    stands: () =>
      (isMutex ? !thing.lock!.isReleasedLater : isSure || !thing.lock!.isEverReleased) && !isHolderLost(),
  });
}

/** Notes the mutexes that are held while another is waited for. */
export function noteWait(run: Run, value: Value, { node }: Trail): void {
  for (const held of run.side ? [] : run.locked) {
    if (!held.lock!.isMutex || !run.may(despiteWalks(run, run.when(held.lock!.flag)))) continue;
    for (const { item: wanted } of value) if (wanted !== held) run.nestings.push({ held, wanted, node });
  }
}
