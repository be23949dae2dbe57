/** What becomes of a value that goes where the run cannot follow it, and of what such code may change. */
import { EVERY, LEFT_OPEN, RELEASED_WITH, type Keeping, type Trail } from "../../../contracts/contract.js";
import { TRUE, type Guard } from "../../machine/logic.js";
import type { Cell, Thing, Value } from "../../machine/things.js";
import { unlockHeldBy } from "../questions/locks.js";
import { lend, noteEmptied, settle } from "../questions/owed.js";
import type { Run } from "../run.js";
import { isMereNeed, isOnlyShown, logPossible, reach, typeOfThing } from "./heap.js";
import { isReassignable } from "./volatility.js";

/** With `isOwn`, the caller hears of it in another way. */
export function keep(
  run: Run,
  value: Value,
  how: Keeping,
  trail: Trail,
  where: Guard = TRUE,
  isOwn = false,
): void {
  if (value.every(({ item }) => item.isConstant)) return;
  const closures: [Thing, Guard][] = [];
  const changed: [Thing, Guard][] = [];
  const captured = new Set<Thing>();
  reach(run, value, where, (thing, guard, through, from) => {
    if (through?.key === RELEASED_WITH || through?.key === LEFT_OPEN) return false;
    // A closure's own contract says what it does with what it captures. It may well be what releases it.
    const isCaptured = !!from && (captured.has(from) || !!from.shape.closure || !!from.deferred);
    const kind = isCaptured || isMereNeed(through) ? "doubted" : how;
    if (isOnlyShown(thing, through)) return false;
    if (isCaptured) captured.add(thing);
    thing.isPassedOn ||= !isOwn || !!from || !!run.side;
    if (thing.isOutside && !isOwn && !(from?.isOutside && thing.home === through))
      logPossible(run, thing, { does: "keep", how: kind }, kind, guard, trail);
    const isCarried = !!from && isSelf(from);
    const isField = !!from && (!!from.shape.instanceOf || from.isOutside);
    if (!isCaptured && !isField && !thing.term) noteEmptied(run, thing);
    // Whatever is given a promise may wait for it.
    for (const task of kind === "handed" && thing.operands ? run.tasks : [])
      if (task.needs[0]?.item === thing) run.lower(task.waiting, guard);
    if (thing.debt && run.loopDepth > thing.debt.loopDepth) thing.debt.isPassedInLoop = true;
    if (kind === "handed" && !isCarried) lend(run, thing, guard, trail);
    else settle(run, thing, guard, isCarried);
    if (kind === "doubted") return true;
    if (thing.deferred && kind !== "late") thing.deferred.isShared = true;
    if (kind !== "late") unlockHeldBy(run, thing, guard, trail);
    if (thing.shape.closure) closures.push([thing, guard]);
    else if (kind === "handed" && (thing.cells || thing.shape.isSealed)) changed.push([thing, guard]);
    return true;
  });
  for (const [closure, guard] of closures) run.under(guard, () => run.engine.letRun(run, closure, trail));
  for (const [thing, guard] of changed) forgetFields(run, thing, guard);
  if (how === "late" || how === "given") {
    const waiting = run.flag();
    run.tasks.push({ waiting, node: trail.node, how, needs: value });
    run.raise(waiting, where, trail);
  }
}

/** Whoever is given an object leaves its fields to the object's own code. */
function isSelf({ root }: Thing): boolean {
  return root === "this" || (typeof root === "object" && root.how === "this");
}

/** Work of several steps that nothing waits for needs a value from here on. */
export function leaveUnderWay(run: Run, value: Value, trail: Trail, where: Guard): void {
  const waiting = run.flag();
  run.tasks.push({ waiting, node: trail.node, how: "floating", needs: value, lasts: true });
  run.raise(waiting, where, trail);
}

/** A method that we cannot see may release or replace what is inside its object. */
export function keepContents(run: Run, value: Value, trail: Trail, where: Guard = TRUE): void {
  for (const { guard: own, item: whole } of value) {
    if (
      !whole.cells ||
      (whole.isOutside && !whole.isEventful && ![...whole.cells.values()].some(({ slot }) => slot >= 0))
    )
      continue;
    const start = run.logic.and(own, where);
    reach(run, whole.alone, start, (thing, guard, through, from) => {
      if (isMereNeed(through) || isOnlyShown(thing, through)) return false;
      if (thing === whole) return true;
      settle(run, thing, guard, isSelf(from!));
      if (thing.isOutside && thing.home !== through)
        logPossible(run, thing, { does: "keep", how: "doubted" }, "doubted", guard, trail);
      return true;
    });
    forgetFields(run, whole, start);
  }
}

/** It may release itself and its parts, as an iterator does at its end, but not what it only needs. */
export function doubt(run: Run, value: Value, trail: Trail): void {
  reach(run, value, TRUE, (thing, guard, through) => {
    if (isMereNeed(through)) return false;
    settle(run, thing, guard);
    if (thing.isOutside && thing.home !== through)
      logPossible(run, thing, { does: "keep", how: "doubted" }, "doubted", guard, trail);
    return true;
  });
}

/** A body and a view's buffer stay with their object for good. */
function isFixed({ key }: Cell): boolean {
  return key === "body" || (key.startsWith("<") && key !== EVERY && !key.startsWith("<item"));
}

/** Code that is given an object may put something new in its fields. What matters is a constant, or what is spent. */
export function forgetFields(run: Run, thing: Thing, guard: Guard): void {
  thing.spreads = undefined;
  if (thing.shape.isSealed) thing.shape = { ...thing.shape, isSealed: false };
  for (const cell of thing.cells?.values() ?? []) {
    if (isFixed(cell) || (!cell.initial && cell.slot < 0)) continue;
    if (run.read(cell).some(({ item }) => item.isConstant || isStale(item))) forget(run, cell, guard);
  }
}

function isStale(thing: Thing): boolean {
  return thing.isEventful && (!thing.debt || !!thing.spendings);
}

export function forget(run: Run, cell: Cell, guard: Guard = TRUE): void {
  // What was there may be there still.
  if (run.debts.length > 0) reach(run, run.read(cell), guard, (thing, where) => settle(run, thing, where));
  run.write(cell, run.blurred(), guard);
}

/** While a function is suspended, other code may refill the shared fields and variables that hold spent values. */
export function forgetVolatile(run: Run): void {
  const seen = new Set<Thing>();
  const visit = (thing: Thing): void => {
    if (seen.has(thing)) return;
    seen.add(thing);
    for (const cell of [...(thing.home ? [thing.home] : []), ...(thing.holders ?? [])]) {
      if (!run.read(cell).some(({ item }) => item === thing)) continue;
      if (!isFixed(cell) && isVolatile(run, cell)) forget(run, cell);
      else if (!cell.variable) visit(cell.owner);
    }
  };
  run.budget.spend(run.spent.length + run.locked.length);
  for (const thing of [...run.spent, ...run.locked])
    if ((thing.isOutside || thing.holders) && isAffected(run, thing)) visit(thing);
}

function isAffected(run: Run, { spendings = [], lock }: Thing): boolean {
  return [...spendings, ...(lock ? [lock] : [])].some(({ flag }) => run.may(run.when(flag)));
}

export function isVolatile(run: Run, { owner, key, variable }: Cell): boolean {
  if (variable)
    return variable.isReassigned && variable.isCaptured && isReassignable(run.project, variable, run.node);
  if (!owner.isOutside || (owner.root === undefined && !owner.home)) return false;
  return isReassignable(run.project, { key, type: () => typeOfThing(run, owner) }, run.node);
}
