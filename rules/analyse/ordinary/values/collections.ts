/** The members of arrays, sets and maps. They are fields: by position or key where that is known, or else unordered. */
import { calleeName, isWritten, receiverOf } from "../../../compiler/syntax.js";
import type { Expression, Node } from "../../../compiler/tree.js";
import { EVERY, type Trail } from "../../../contracts/contract.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { sole, type Cell, type Thing, type Value } from "../../machine/things.js";
import { unlockHeldBy } from "../questions/locks.js";
import type { Run } from "../run.js";
import { existing, field, logPossible, reach } from "./heap.js";
import { doubt, forget, forgetFields, keep } from "./keeping.js";
import { compute } from "./operators.js";
import { noteWritten } from "./stores.js";
import { termOf } from "./terms.js";

const ELEMENT_KEY = /^(?:\d+$|<item|[=[])/;

export function isElementKey(key: string): boolean {
  return ELEMENT_KEY.test(key);
}

export function elementCells({ cells }: Thing): Cell[] {
  return [...(cells?.values() ?? [])].filter(({ key }) => isElementKey(key));
}

/** The field that a key stands for. In brackets it is a member's name, and in `get` it is not. */
export function keyFor({ isConstant, constant, id }: Thing, isEntry: boolean): string {
  if (!isConstant) return `[${id}]`;
  return isEntry && typeof constant !== "number" ? `=${constant}` : String(constant);
}

export interface Member {
  readonly guard: Guard;
  readonly item: Thing;
  readonly cell?: Cell;
}

/** What may be in a collection, each with its condition. `EVERY` stands for those that the run has not seen. */
export function membersOf(run: Run, list: Thing): readonly Member[] {
  if (list.isConstant) return [];
  const known = elementCells(list).flatMap((cell) =>
    run
      .read(cell)
      .flatMap(({ guard, item }) => (!item.isConstant && item.home !== cell ? { guard, item, cell } : [])),
  );
  return list.shape.isSealed ? known : [...known, ...field(run, list.alone, EVERY)];
}

/** The element that a walk meets first. It may be any of them, and the same one is taken each time. */
export function someElement(run: Run, value: Value): Value {
  return run.map(value, (list) => {
    const members = membersOf(run, list).filter(({ guard }) => run.may(guard));
    const [first, second] = members;
    if (first && !second && first.guard === TRUE) return first.item.alone;
    for (const { item } of members)
      reach(run, item.alone, TRUE, ({ debt }) => void (debt && (debt.isListed = true)));
    const pick = termOf(run, "pick", [list]);
    run.endedPicks.delete(pick);
    run.picks.push(pick);
    return members.reduceRight(
      (rest, { guard, item }, at) =>
        run.select(run.logic.and(guard, run.within(pick, [at, at + 1])), item.alone, rest),
      run.unknown().alone,
    );
  });
}

/** A walk has followed one member, and has met the others too. So what it has undone, it may have undone to any. */
export function endPicks(run: Run, from: number): void {
  while (run.picks.length > from) run.endedPicks.add(run.picks.pop()!);
}

export function hasSeveral(run: Run, list: Value): Guard {
  return run.test(field(run, list, "length"), (length) => run.logic.not(run.within(length, [1, 2])));
}

export function elementAt(run: Run, value: Value, index: Value, isEntry: boolean, trail: Trail): Value {
  const key = sole(run.possible(index));
  return run.map(value, (list) => {
    if (list.isConstant) return run.constant(undefined);
    const length = key?.constant === -1 ? sole(field(run, list.alone, "length"))?.constant : undefined;
    const name =
      typeof length === "number" ? String(length - 1) : key && key.constant !== -1 && keyFor(key, isEntry);
    if (name && (list.cells?.has(name) || (key?.isConstant && !hasUnordered(list))))
      return elementOf(run, list, name);
    // It may be any member, so any may be released through it.
    keep(run, list.alone, "doubted", trail);
    if (!name) return run.unknown().alone;
    const cell = run.cell(list, name);
    cell.index = { key: key!, isEntry };
    if (list.shape.isSealed) cell.initial ??= run.unknown().alone;
    return elementOf(run, list, name);
  });
}

/** The element at the counter of a loop that goes through a whole list. The first turn stands for any, as in a walk. */
export function sweptElement(run: Run, value: Value, position: Thing): Value {
  const name = keyFor(position, false);
  return run.map(value, (list) => {
    if (list.isConstant) return run.constant(undefined);
    if (position.isCounter && !list.cells?.has(name)) return someElement(run, list.alone);
    const cell = run.cell(list, name);
    cell.initial ??= Object.assign(run.unknown(), { home: cell }).alone;
    return run.read(cell);
  });
}

/** `list[0]`, or the first of a destructuring, which for a set may be any member. */
export function elementInPlace(run: Run, list: Thing, key: string, trail: Trail): Value {
  if (list.isConstant) return run.constant(undefined);
  const isAnywhere =
    list.shape.collection || (list.shape.isSealed && !list.cells?.has(key) && hasUnordered(list));
  if (!isAnywhere) return elementOf(run, list, key);
  keep(run, list.alone, "doubted", trail);
  return run.unknown().alone;
}

/** A set whose members are not all known is asked by key, so that it answers as it was last told. */
export function isInSet(run: Run, set: Value, wanted: Value, trail: Trail): Value {
  const isKnown = set.every(({ item }) => item.shape.isSealed);
  const answer = isKnown ? compute(run, "contains", [set, wanted]) : elementAt(run, set, wanted, true, trail);
  return run.boolean(run.truth(answer));
}

function hasUnordered(list: Thing): boolean {
  return elementCells(list).some(({ key }) => key.startsWith("<") || key.startsWith("["));
}

/** Where something has happened to every element, it has to this one. */
export function elementOf(run: Run, list: Thing, key: string, state = run.state): Value {
  const isUnseen = !list.cells?.has(key) && isElementKey(key);
  const every = isUnseen ? existing(run, list, EVERY, state) : [];
  return every.some(({ item }) => item.isEventful) ? every : field(run, list.alone, key, state);
}

/** Puts a value in a collection, under a key or at its end. */
export function add(
  run: Run,
  target: Value,
  value: Value,
  key: Value | undefined,
  trail: Trail,
  where: Guard,
): void {
  for (const { guard: own, item: list } of run.possible(target)) {
    if (list.isConstant) continue;
    const guard = run.logic.and(own, where);
    const size = run.cell(list, "length");
    const length = sole(run.possible(run.read(size)))?.constant;
    const entry = key ?? (list.shape.collection === "set" ? value : undefined);
    const given = entry && sole(run.possible(entry));
    const name = given
      ? keyFor(given, true)
      : !entry && typeof length === "number"
        ? String(length)
        : `<item ${run.thingCount++}>`;
    // Whoever takes a reader out again may give its lock back.
    for (const { item } of list.isOutside ? value : []) unlockHeldBy(run, item, guard, trail);
    const isThere = !!given && list.cells?.get(name)?.written !== undefined;
    const cell = run.cell(list, name);
    if (given && !given.isConstant) cell.index = { key: given, isEntry: true };
    if (name.startsWith("<")) cell.initial = run.constant(undefined);
    run.write(cell, value, guard);
    noteWritten(run, cell, value, trail.node);
    run.write(
      size,
      typeof length === "number" && !isThere ? run.constant(length + 1) : run.object(undefined, {}).alone,
      guard,
    );
  }
}

/** `wrap` gives what is added for a member. */
export function addAll(
  run: Run,
  target: Value,
  source: Value,
  trail: Trail,
  where: Guard,
  wrap = (member: Member): Value => member.item.alone,
): void {
  for (const { guard: own, item: list } of run.possible(source)) {
    const start = run.logic.and(own, where);
    if (list.isConstant) continue;
    for (const member of membersOf(run, list))
      add(run, target, wrap(member), undefined, trail, run.logic.and(start, member.guard));
    const length = field(run, list.alone, "length");
    for (const { item } of target) {
      const isCopy =
        sole(run.read(run.cell(item, "length")))?.constant ===
        (list.shape.isSealed ? sole(length)?.constant : NaN);
      if (!isCopy) run.write(run.cell(item, "length"), run.unknown().alone, start);
      if (!isCopy) run.cell(item, `<item ${run.thingCount++}>`).initial = run.constant(undefined);
    }
  }
}

/** Which members are left, and where, is not followed. */
export function reorder(run: Run, target: Value, trail: Trail, where: Guard): void {
  for (const { guard: own, item: list } of run.possible(target)) {
    const guard = run.logic.and(own, where);
    if (list.isConstant || guard === FALSE) continue;
    if (trail.inner || !listClearedAt(trail.node)) keep(run, list.alone, "doubted", trail, guard);
    else run.under(guard, () => doubt(run, list.alone, trail));
    if (list.isOutside) logPossible(run, list, { does: "reorder" }, "reorder", guard, trail);
    // A record's members go by any name.
    if (!list.cells?.has("length")) forgetFields(run, list, guard);
    list.shape = { ...list.shape, isSealed: false };
    for (const cell of [...elementCells(list), run.cell(list, EVERY), run.cell(list, "length")])
      forget(run, cell, guard);
  }
}

/** The `list` of `list.clear()`, or of the `list.length` that is set to 0. Its members go to nobody. */
export function listClearedAt(node: Node): Expression | undefined {
  if (node.kind === "Call") return calleeName(node) === "clear" ? receiverOf(node) : undefined;
  if (node.kind !== "Member" || node.key !== "length" || !isWritten(node)) return undefined;
  const value = node.parent.kind === "Assign" && node.parent.operator === "" ? node.parent.value : undefined;
  return value?.kind === "Literal" && value.value === 0 ? node.object : undefined;
}
