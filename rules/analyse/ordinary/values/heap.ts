/** The fields of things, what can be reached from one, and what is known of its type and name. */
import type { Type } from "../../../compiler/type.js";
import {
  LOCKED,
  NEEDS,
  RELEASED_WITH,
  VIEWED,
  type Action,
  type Trail,
} from "../../../contracts/contract.js";
import { memberName } from "../../../graph/places.js";
import { EVERY_LIBRARY } from "../../../models/index.js";
import { MAPS, SETS } from "../../../models/language/collections.js";
import { FALSE, type Guard } from "../../machine/logic.js";
import type { State } from "../../machine/state.js";
import { sole, type Cell, type Thing, type Value } from "../../machine/things.js";
import type { Entry } from "../records.js";
import type { Run } from "../run.js";

/** The members that some spent state gives a known value. */
const TELLING = new Set(
  EVERY_LIBRARY.flatMap(({ models, resources = [] }) => [
    ...models.flatMap(({ effects }) => effects),
    ...resources.map(({ afterRelease: state }) => ({ state })),
  ])
    .flatMap((each) => ("state" in each ? Object.keys(each.state.tells ?? {}) : []))
    .concat("locked"),
);

export function field(run: Run, value: Value, key: string, state: State = run.state): Value {
  return value.length === 1
    ? fieldOf(run, value[0]!.item, key, state)
    : run.map(value, (thing) => fieldOf(run, thing, key, state));
}

function fieldOf(run: Run, thing: Thing, key: string, state: State): Value {
  if (thing.isConstant)
    return typeof thing.constant === "string" && key === "length"
      ? run.constant(thing.constant.length)
      : run.constant(undefined);
  const value = run.read(run.cell(thing, key === "size" && hasSize(run, thing) ? "length" : key), state);
  if (key === "aborted" && typeOfThing(run, thing)?.mayBePlatform(["AbortSignal"]))
    run.abortFlags.add(run.cell(thing, key));
  return (run.spent.length > 0 || thing.lock) && TELLING.has(key) ? told(run, thing, key, value) : value;
}

/** A run knows the size of a set or a map as its length. */
function hasSize(run: Run, thing: Thing): boolean {
  return !!thing.shape.collection || !!typeOfThing(run, thing)?.mayBePlatform([...SETS, ...MAPS]);
}

/** `bodyUsed` is true where the body has been read, and `byteLength` is 0 where the buffer has gone. */
function told(run: Run, thing: Thing, key: string, unspent: Value): Value {
  let value =
    key === "locked" && thing.lock
      ? run.select(run.when(thing.lock.flag), run.constant(true), unspent)
      : unspent;
  for (const { guard, item } of [
    ...thing.alone,
    ...existing(run, thing, VIEWED),
    ...existing(run, thing, "body"),
  ]) {
    for (const { state, flag } of item.spendings ?? []) {
      if (state.tells && key in state.tells)
        value = run.select(run.logic.and(guard, run.when(flag)), run.constant(state.tells[key]), value);
    }
  }
  return value;
}

/** What is in a field, if anything has ever looked there. */
export function existing(run: Run, thing: Thing, key: string, state: State = run.state): Value {
  const cell = thing.cells?.get(key);
  return cell && (cell.initial || cell.slot >= 0) ? run.read(cell, state) : [];
}

export type Visitor = (
  thing: Thing,
  guard: Guard,
  through: Cell | undefined,
  from: Thing | undefined,
) => boolean | void;

/**
 * Visits a value and all that is in it, with the condition on which each is. A visitor that gives false does not
 * go inside. What an outside thing held from the start is left to the caller, unless something has happened to it.
 */
export function reach(run: Run, value: Value, start: Guard, visit: Visitor): void {
  const only = sole(value);
  // Most values have nothing in them.
  if (only && !only.cells && !only.deferred && !only.shape.closure) {
    const guard = run.logic.and(start, value[0]!.guard);
    if (guard !== FALSE && hasIdentity(only)) visit(only, guard, undefined, undefined);
  } else reachInside(run, { value, guard: start, through: undefined, from: undefined }, visit);
}

interface Step {
  readonly value: Value;
  readonly guard: Guard;
  readonly through: Cell | undefined;
  readonly from: Thing | undefined;
}

function hasIdentity({ isConstant, term }: Thing): boolean {
  return !isConstant && term?.operands.length !== 0;
}

function reachInside(run: Run, first: Step, visit: Visitor): void {
  const { logic } = run;
  const seen = new Map<Thing, Guard>();
  const pending = [first];
  for (const { value, guard: outer, through, from } of pending) {
    run.budget.spend(value.length);
    for (const { guard: own, item: thing } of value) {
      if (!hasIdentity(thing)) continue;
      const guard = logic.and(outer, own);
      const before = seen.get(thing) ?? FALSE;
      if (logic.implies(guard, before)) continue;
      seen.set(thing, logic.or(guard, before));
      if (visit(thing, guard, through, from) !== false) addSteps(run, thing, guard, pending);
    }
  }
}

function addSteps(run: Run, from: Thing, guard: Guard, steps: Step[]): void {
  const { cells, shape, deferred } = from;
  cells?.forEach((cell) => {
    const found = cell.initial?.[0]!.item;
    const isUntouched = cell.slot < 0 && (!found || (found.home === cell && !found.isEventful));
    if (!isUntouched) steps.push({ value: run.read(cell), guard, through: cell, from });
  });
  if (shape.closure)
    for (const cell of capturedBy(run, from))
      steps.push({ value: run.read(cell), guard, through: cell, from });
  if (!deferred) return;
  for (const value of deferred.needs)
    steps.push({ value, guard: run.logic.and(guard, run.when(deferred.pending)), through: undefined, from });
  if (deferred.value) steps.push({ value: deferred.value, guard, through: undefined, from });
}

/** The variables of functions that a closure mentions. A module's last anyway. */
export function capturedBy(run: Run, { shape, environment }: Thing): Cell[] {
  const variables = shape.closure ? [...shape.closure.node.captures.keys()] : [];
  return variables
    .filter(({ owner }) => owner.role !== "topLevel")
    .map((variable) => run.variable(variable, environment));
}

/** Whether a cell only names something that its owner needs or has locked, rather than a part of it. */
export function isMereNeed(cell: Cell | undefined): boolean {
  return !!cell && (cell.key.startsWith(NEEDS) || cell.key === LOCKED || cell.key === RELEASED_WITH);
}

/** Notes that something has happened to a thing, so that `reach` finds it from where it was found. */
export function markEventful(thing: Thing): void {
  for (let next: Thing | undefined = thing; next && !next.isEventful; next = next.home?.owner)
    next.isEventful = true;
}

export function typeOfThing(run: Run, { node: given, home, root }: Thing): Type | undefined {
  const self =
    root === "this" ? run.node.self : typeof root === "object" && root.how === "this" ? root : undefined;
  const node = self ? self.references.find((each) => each.kind === "This" && !each.isSuper) : given;
  // The name of a class or an enum has another type as a value.
  if (node?.kind === "Name" && typeof root === "object")
    return run.project.program.declaredTypeOf(node)?.settled;
  if (node) return run.project.program.typeOf(node).settled;
  return home && typeOfThing(run, home.owner)?.property(home.key)?.type;
}

export function nameOfThing({ name, home }: Thing): string | undefined {
  return name ?? (home && memberName(nameOfThing(home.owner), home.key));
}

/** Logs what may have been done to an outside thing. The order and the exact paths do not matter. */
export function logPossible(
  run: Run,
  thing: Thing,
  action: Action,
  detail: string,
  guard: Guard,
  trail: Trail,
): void {
  const { log, path } = run;
  const isLate = !!run.state.isLate || !!run.side;
  const member = action.does === "use" ? action.member : undefined;
  let places = (thing.possible ??= new Map()).get(member);
  if (!places) thing.possible.set(member, (places = []));
  for (const at of places) {
    const { detail: known, isLate: wasLate, occasions } = log[at]!;
    if (known !== detail || wasLate !== isLate) continue;
    if (occasions!.at(-2) !== path || occasions!.at(-1) !== guard) occasions!.push(path, guard);
    return;
  }
  places.push(log.length);
  log.push({ action, thing, trail, isLate, flag: undefined, guard: path, detail, occasions: [path, guard] });
}

/** Past this many sites that use one thing up, a caller is shown the last of those for the rest. */
const MOST_SITES = 3;

/** Logs what is done on just the paths where a guard holds. */
export function logExact(
  run: Run,
  thing: Thing,
  action: Action,
  guard: Guard,
  trail: Trail,
  more?: Partial<Entry>,
): void {
  if (run.side) return;
  const isLate = !!run.state.isLate;
  const alike =
    action.does === "spend"
      ? (thing.logged ??= []).filter((each) => each.state === action.state && each.isLate === isLate)
      : [];
  if (alike.length >= MOST_SITES && !("each" in action)) return run.raise(alike.at(-1)!.flag, guard, trail);
  const flag = run.flag();
  run.log.push({ action, thing, trail, isLate, flag, guard: run.path, ...more });
  if (action.does === "spend") thing.logged!.push({ state: action.state, flag, isLate });
  if (action.does === "spend" && action.state.isLastAct) run.lastActs.add(flag);
  let root = thing;
  while (root.home && !root.isOutside) root = root.home.owner;
  if (root.isOutside || root.isCallers) run.toldOnThrow.add(flag);
  run.raise(flag, guard, trail);
}

/** Whether a cell only refers to a resource, as an element's `src` does. */
export function isOnlyShown({ debt }: Thing, cell: Cell | undefined): boolean {
  const { isSealed, instanceOf } = cell?.owner.shape ?? {};
  return (
    !!cell &&
    !!debt?.resource.shownBy?.includes(cell.key) &&
    !cell.variable &&
    !isSealed &&
    !instanceOf &&
    cell.owner.node?.kind !== "Object"
  );
}
