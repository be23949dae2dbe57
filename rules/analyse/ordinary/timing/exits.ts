/** What is settled when a path leaves the function. */
import type { Node } from "../../../compiler/tree.js";
import { ISSUED, RELEASED_WITH } from "../../../contracts/contract.js";
import { BODY_READ } from "../../../models/web/bodies.js";
import { FALSE, TRUE } from "../../machine/logic.js";
import { entryOf, soFar, withEntry, type State } from "../../machine/state.js";
import type { Cell, Value } from "../../machine/things.js";
import { checkCaches } from "../questions/caches.js";
import { checkDangling } from "../questions/dangling.js";
import { checkDebts, debtsWithin, noteEmptied } from "../questions/owed.js";
import { spend } from "../questions/spending.js";
import type { Run } from "../run.js";
import { isElementKey } from "../values/collections.js";
import { field, isMereNeed, logPossible, reach, typeOfThing } from "../values/heap.js";
import { keep } from "../values/keeping.js";
import { isSurelyOfType } from "../values/kinds.js";
import { finish, onTheSide, runTasks, settled } from "./tasks.js";

/** The values that the function has put where its caller can reach them. */
function storedOutside(run: Run): Value[] {
  return run.written
    .filter(({ owner, key }) => owner.isOutside && key !== RELEASED_WITH && key !== ISSUED)
    .map((cell) => run.read(cell));
}

/** Returns whether the function gives a promise. */
export function exitByReturn(run: Run): boolean {
  let result = run.possible(run.read(run.result));
  checkDangling(run, result);
  // Returning a promise is as good as awaiting it, for a function that has nothing left to do.
  const isPromise =
    run.node.isAsync ||
    result.some(
      ({ item }) =>
        (item.deferred && !item.deferred.isLazy) || (item.isCallers && mayBePromise(run, item.node)),
    );
  const way = run.happenings(run.exit)[0]?.item.trail ?? { node: run.node };
  const settles = isPromise && !run.node.isGenerator;
  leaveRunning(run, result, settles);
  if (settles) {
    run.state = { ...run.state, isLate: true };
    run.onThrow = (_, isFailure) => exitByThrow(run, isFailure);
    result = settled(run, result, way);
    if (run.isDead) return true;
    run.write(run.result, result);
  }
  checkCaches(run);
  for (const { item } of result) if (!item.isConstant && !item.term) noteEmptied(run, item);
  if (run.inquiry.depth > 0) noteMoved(run, result);
  if (run.debts.length > 0) {
    abandonPromises(run, result);
    checkDebts(run, run.debts, false, debtsWithin(run, [result, ...storedOutside(run), ...run.loose]));
  }
  run.lower(run.exit);
  if (!run.isDead) run.returns.push(run.state);
  return settles;
}

/** What has gone from its field to another place that lasts may be released through that. */
function noteMoved(run: Run, result: Value): void {
  const note = (value: Value, cell?: Cell): void =>
    reach(run, value, TRUE, (thing, _, through = cell) => {
      if (isMereNeed(through)) return false;
      if (thing.home && thing.home !== through) noteEmptied(run, thing);
      return !thing.isOutside && !thing.shape.closure && !thing.deferred;
    });
  note(result);
  for (const cell of run.written) if (cell.owner.isOutside) note(run.read(cell), cell);
}

function mayBePromise(run: Run, node: Node | undefined): boolean {
  return !!node && run.project.program.typeOf(node).mayBePromise;
}

/** Gives the tasks that are still waiting their turn, and tries the closures that outlive the call. */
function leaveRunning(run: Run, result: Value, settles: boolean): void {
  for (const { waiting, needs } of settles ? run.tasks : [])
    if (result.some(({ item }) => item === needs[0]?.item)) run.lower(waiting);
  run.aside(() => {
    spendAsCaller(run, result);
    runTasks(run);
  });
  for (const { waiting, how, needs, node, lasts } of run.tasks) {
    const guard = run.when(waiting);
    if (how === "given" || !run.may(guard)) continue;
    reach(run, needs, guard, (thing, where, through, from) => {
      // An operand that a promise needs as a whole is reached through no cell, and has no home.
      const isWhole = !through && (lasts || !!from?.deferred);
      if (thing.isOutside && (thing.home !== through || isWhole))
        logPossible(run, thing, { does: "keep", how: "late" }, "late", where, { node });
    });
  }
  // A promise that nobody waits for still does its work, and what that acquires is nobody's.
  const kept = withinReach(run, result);
  for (const promise of run.promises) {
    const { pending, isChained, isShared, isLazy } = promise.deferred!;
    const isInField = promise.holders?.some(
      ({ variable, key }) => !variable && key !== "" && !isElementKey(key),
    );
    if (
      isChained ||
      isShared ||
      isInField ||
      isLazy ||
      kept.has(promise) ||
      !promise.deferred!.acquires ||
      !run.may(run.when(pending))
    )
      continue;
    onTheSide(run, "later", () => void finish(run, promise, promise.node ?? run.node));
  }
  if (run.spent.length + run.locked.length === 0) return;
  for (const value of [result, ...storedOutside(run)]) {
    reach(run, value, TRUE, (thing, guard) => {
      const isOwn =
        thing.shape.closure && thing.environment === run.environment && run.node.role !== "topLevel";
      if (isOwn)
        run.aside(() => run.under(guard, () => run.engine.letRun(run, thing, { node: thing.node! })));
      return !thing.shape.closure;
    });
  }
}

/** Whoever is returned a response reads it, and may well do so before work that is left running has its turn. */
function spendAsCaller(run: Run, result: Value): void {
  const way = run.happenings(run.exit)[0]?.item.trail;
  if (!way || !run.tasks.some(({ waiting, perform }) => perform && run.may(run.when(waiting)))) return;
  for (const { guard, item } of result) {
    if (!item.isConstant && isSurelyOfType(typeOfThing(run, item), ["Response"]))
      spend(run, field(run, item.alone, "body"), BODY_READ, way, guard, false, true);
  }
}

function withinReach(run: Run, result: Value): Set<unknown> {
  const found = new Set<unknown>();
  if (run.promises.some(({ deferred }) => deferred!.acquires))
    for (const value of [result, ...storedOutside(run)])
      reach(run, value, TRUE, (thing) => void found.add(thing));
  return found;
}

/** Work that is still under way may be what releases what it needs. */
function abandonPromises(run: Run, result: Value): void {
  for (const promise of run.promises) {
    const pending = run.when(promise.deferred!.pending);
    if (pending !== FALSE && !promise.deferred!.isLazy && !result.some(({ item }) => item === promise))
      keep(run, promise.alone, "doubted", { node: promise.node ?? run.node }, pending);
  }
}

export function exitByThrow(run: Run, isFailure = false): void {
  if (isFailure) run.failures.push(run.state);
  if (run.debts.length > 0) {
    abandonPromises(run, []);
    checkDebts(run, run.debts, true, debtsWithin(run, [...storedOutside(run), ...run.loose]));
    run.lower(run.exit);
  }
  const { state, throws } = run;
  if (state.path === FALSE) return;
  for (const cell of throws.at(-1)?.values === state.values ? [] : run.written) {
    if (!cell.owner.isOutside) continue;
    const value = run.contentOf(cell);
    const before = run.leftByThrow.has(cell)
      ? soFar(run.leftByThrow.get(cell))
      : throws.length === 0
        ? value
        : cell.initial;
    run.leftByThrow.set(cell, before === value ? value : undefined);
  }
  throws.push(state);
}

/** Once every path has left. */
export function joinExits(run: Run): void {
  const { returns, throws, toldOnThrow, exception } = run;
  // What a failed call leaves in its fields is not told apart by where it failed.
  const lastValues = throws.at(-1)?.values ?? [];
  const values = exception.slot < 0 ? lastValues : withEntry(lastValues, exception.slot, undefined);
  let kept: State["flags"] = [];

  const told = throws.map((state): State => {
    const { path, flags, isLate } = state;
    // The caller may get at any thing through what is thrown.
    if (run.contentOf(exception, state) !== exception.initial) return state;
    for (const flag of toldOnThrow) kept = withEntry(kept, flag, entryOf(flags, flag));
    return { path, values, flags: kept, isLate };
  });
  run.returned = run.joinAll(returns);
  run.thrown = run.joinAll(told);
  returns.length = throws.length = 0;
}
