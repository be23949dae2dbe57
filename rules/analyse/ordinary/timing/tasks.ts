/**
 * Work that is left for later. It is run on a side path at the first point where it could run:
 *
 *     setTimeout(() => sum(bytes));      waiting
 *     post(bytes, [bytes]);              spent {bytes}
 *     await pause;                       the timer may fire now: reported
 */
import type { Node } from "../../../compiler/tree.js";
import type { Timing, Trail } from "../../../contracts/contract.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import type { Thing, Value } from "../../machine/things.js";
import { dropPassingLocks } from "../questions/locks.js";
import { checkDebts, debtsWithin, settle } from "../questions/owed.js";
import type { Entry, Task } from "../records.js";
import type { Run } from "../run.js";
import { membersOf } from "../values/collections.js";
import { logExact, logPossible } from "../values/heap.js";
import { forgetVolatile } from "../values/keeping.js";
import { interrupt, rivalsAmong, runSecond, spentSince } from "./races.js";

const NEEDED_BY_WORK = /^<needs \d+>$/;

/** Runs `act` on a side path. What it acquires there, it has to release there. */
export function onTheSide(
  run: Run,
  timing: Timing | "unknown",
  act: () => Value | void,
  checksDebts = true,
): void {
  const { side, sideSince, onThrow, debts, tasks } = run;
  const known = debts.length;
  const end = (threw: boolean, result?: Value | void): void => {
    const own = debts.slice(known);
    if (!checksDebts || own.length === 0 || run.isDead) return;
    checkDebts(
      run,
      own,
      threw,
      debtsWithin(run, [
        ...(result ? [result] : []),
        ...run.written
          .filter(({ owner, variable }) => owner.isOutside || variable)
          .map((cell) => run.read(cell)),
      ]),
    );
  };
  run.aside(() => {
    run.side = side === "often" ? side : timing;
    run.sideSince = Math.min(sideSince, run.time);
    run.tasks = [];
    run.onThrow = () => end(true);
    run.lower(run.exit);
    forgetVolatile(run);
    const result = act();
    if (!run.isDead) runTasks(run);
    end(false, result);
  });
  Object.assign(run, { side, sideSince, onThrow, tasks });
}

/** Gives each waiting task its turn, and then the pairs that may race. Gives what each of them uses up. */
export function runTasks(run: Run): Map<Task, Thing[]> {
  run.budget.spend(run.tasks.length);
  const spentBy = new Map<Task, Thing[]>();
  const start = (task: Task, next: (since: number) => void): void => {
    const act = (): void => {
      const since = run.time;
      run.assume(run.when(task.waiting));
      task.perform!(() => next(since));
    };
    onTheSide(run, task.timing ?? "later", act, task.how !== "floating");
  };
  for (const task of [...run.tasks]) {
    if (task.perform && run.may(run.when(task.waiting)))
      start(task, (since) => spentBy.set(task, spentSince(run, since)));
  }
  for (const [first, second] of rivalsAmong(spentBy)) start(first, (since) => runSecond(run, second, since));
  return spentBy;
}

/** Other code may run here. */
export function suspend(run: Run): void {
  run.works = true;
  if (run.tasks.length > 0) interrupt(run, runTasks(run));
  for (const { waiting, how, lasts, pass } of [...run.tasks]) {
    if (how === "given" || lasts || !run.may(run.when(waiting))) continue;
    run.lower(waiting);
    pass?.();
  }
  dropPassingLocks(run);
  forgetVolatile(run);
  letSignalsAbort(run);
  if (run.state.isLate !== "surely") run.state = { ...run.state, isLate: "surely" };
}

/** A signal may be aborted while a function waits, and then stays so. */
function letSignalsAbort(run: Run): void {
  for (const cell of run.abortFlags) {
    const before = run.read(cell);
    run.write(cell, run.select(run.truth(before), before, run.unknown().alone));
  }
}

/** Nothing can wait for the promise of a `forEach` callback, so no later `await` shows that its calls have been made. */
export function abandon(run: Run, value: Value): void {
  const isAbandoned = ({ how, needs }: Task): boolean =>
    how === "floating" && value.some(({ item }) => item === needs[0]?.item && item.deferred?.callsLater);
  run.tasks.forEach((task, at) => isAbandoned(task) && (run.tasks[at] = { ...task, lasts: true }));
}

/** A function that takes back a listener or a timer is trusted to take back the one that matters. */
export function cancel(run: Run, trail: Trail, guard: Guard): void {
  for (const { waiting, how } of run.tasks) if (how === "late") run.lower(waiting, guard);
  run.raise(run.cancelled, guard, trail);
}

/** Waits for a value, without suspending, and gives what it promises. */
export function settled(run: Run, value: Value, trail: Trail, isQuiet = false): Value {
  let result = value;
  for (const { guard, item } of run.possible(value)) {
    run.under(guard, () => {
      const given = settledThing(run, item, trail, isQuiet);
      result = run.select(guard, given, result);
    });
  }
  return result;
}

function settledThing(run: Run, thing: Thing, trail: Trail, isQuiet: boolean): Value {
  const { deferred } = thing;
  if (deferred && !deferred.isLazy) return finish(run, thing, trail.node);
  if (
    thing.isPlain ||
    (thing.point !== undefined && !thing.operands) ||
    thing.spendings ||
    thing.shape.resource ||
    thing.debt
  )
    return thing.alone;
  if ((thing.isCallers || typeof thing.root === "number") && !run.side)
    return awaitedByCaller(run, thing, trail);
  for (const { guard, item } of thing.operands?.flat() ?? [])
    if (item.isOutside) logPossible(run, item, { does: "use", access: "read" }, "read", guard, trail);
  run.throwWhen(TRUE, isQuiet || thing.isQuiet ? "release" : "await", trail.node, thing.receiver);
  thing.operands = undefined;
  // What a summary says that the promise needed, its value does not.
  for (const cell of thing.cells?.values() ?? [])
    if (NEEDED_BY_WORK.test(cell.key)) run.write(cell, run.constant(undefined));
  // A promise that we cannot see into stands for its value.
  return thing.alone;
}

/** An argument, or what a callback gave, may be a promise whose work only the caller can see. An argument goes on to stand for its value. */
function awaitedByCaller(run: Run, thing: Thing, trail: Trail): Value {
  const isAwaited = ({ thing: other, action, flag }: Entry): boolean =>
    other === thing && action.does === "await" && run.must(run.when(flag!));
  if (!thing.isCallers && run.log.some(isAwaited)) return thing.alone;
  const [result, fails] = [thing.isCallers ? run.unknown(thing.node) : undefined, run.unknown()];
  if (result) result.isPlain = true;
  logExact(run, thing, { does: "await" }, TRUE, trail, { result, fails });
  const failed = run.truth(fails.alone);
  run.throwWhen(failed, "await", trail.node);
  run.assume(run.logic.not(failed));
  return (result ?? thing).alone;
}

/** Does what a promise or a generator has still to do, on the paths where it has not yet. */
export function finish(run: Run, { deferred }: Thing, node: Node): Value {
  const { pending } = deferred!;
  const isPending = run.when(pending);
  for (const task of run.tasks) if (task.needs[0]?.item.deferred === deferred) run.lower(task.waiting);
  run.under(isPending, () => {
    run.lower(pending);
    const value = deferred!.finish(node);
    for (const { guard, item } of deferred!.isShared && !run.isDead ? value : []) settle(run, item, guard);
    if (!run.isDead)
      deferred!.value =
        deferred!.value && isPending !== TRUE ? run.select(isPending, value, deferred!.value) : value;
  });
  return (deferred!.value ??= run.unknown().alone);
}

/** Waits for all the promises in a list. If one fails, the others are taken not to have begun. */
export function settledEach(
  run: Run,
  value: Value,
  trail: Trail,
  put: (value: Value, guard: Guard, key: string | undefined) => void,
): void {
  const before = run.state;
  let isAnyFailing = false;
  for (const { guard: own, item: list } of run.possible(value)) {
    const keys = new Map(
      [...(list.cells?.values() ?? [])].map((cell) => [run.read(cell)[0]!.item, cell.key]),
    );
    for (const { guard, item } of membersOf(run, list)) {
      let given = item.alone;
      const where = run.logic.and(own, guard);
      const failed = run.catching(() =>
        run.under(where, () => void (given = settledThing(run, item, trail, false))),
      );
      isAnyFailing ||= failed.path !== FALSE && !item.isQuiet;
      if (!run.isDead) put(given, where, keys.get(item));
    }
  }
  if (!isAnyFailing) return;
  // What the others release, they release whether or not one fails.
  const after = run.isDead ? before : run.state;
  run.aside(() => {
    run.resume(after);
    for (const debt of run.debts) if (run.when(debt.owed, before) === FALSE) run.lower(debt.owed);
    run.throwWhen(TRUE, "await", trail.node);
  });
}
