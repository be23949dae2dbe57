/**
 * Runs code on unknown values, along all its paths at once. Where paths meet, what differs is kept under the
 * condition that tells them apart:
 *
 *     let target = a;
 *     if (fast) { post(a, [a]); target = b; }     a is spent: fast      target: b if fast, else a
 *     read(target);                               a is read only if !fast, so all is well
 */
import type { Constant, Node } from "../../compiler/tree.js";
import type { Shape, Trail } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import { Budget } from "../../graph/limits.js";
import { FALSE, Logic, rangeOf, TRUE, type Guard } from "./logic.js";
import { OBJECT_POINT, pointOf, TRUTH_CUTS, withoutNegatives } from "./points.js";
import {
  DEAD,
  entryOf,
  mergeTables,
  select,
  soFar,
  START,
  Undecided,
  withEntry,
  type Content,
  type State,
} from "./state.js";
import { Thing, type Cell, type Flag, type Guarded, type Happening, type Value } from "./things.js";

/** Past this many nodes, a condition forgets some of its tests. */
const LARGEST_GUARD = 160;
/** The same where a forgotten test costs at most a closer look. */
const LARGEST_ROUGH_GUARD = 8;
/** Past this many, the least telling of a value's alternatives become one unknown, and happenings are told as one. */
const MOST_ALTERNATIVES = 10;

/** Working out a value must not overflow the stack. */
const DEEPEST_UNDECIDED = 200;

const NOTHING: readonly never[] = [];

/** Where an unknown was first tested, and through which of the things that it stands for. */
interface FirstTest {
  readonly path: Guard;
  readonly op: number;
  readonly tested: Thing;
  readonly isByCallee: boolean;
  /** It only says whether a call comes back. */
  isOfWayOut?: boolean;
}

export abstract class Machine {
  readonly budget: Budget = new Budget();
  readonly logic: Logic = new Logic(this.budget);
  state: State = START;
  /** Counts happenings. `op` is the id of the operation in hand. */
  time = 0;
  op = 0;
  /** How many things there were when that operation began. */
  thingsBefore = 0;
  /** For each unknown, the thing that it stands for; none if it is only a choice between paths. */
  readonly subjects: (Thing | undefined)[] = [];
  readonly firstTests: FirstTest[] = [];
  /** The condition in hand is a callee's. */
  isInCallee = false;
  /** The cells that have been written, by their slots. */
  readonly written: Cell[] = [];
  /** The things that some value has let go of. */
  readonly lost: Thing[] = [];
  private flagCount = 0;
  thingCount = 0;
  private epoch = 0;
  private readonly constants = new Map<Constant, Thing>();

  constructor(readonly project: Project) {}

  /** Whether a forgotten test could end in a report. */
  protected abstract get isDecisive(): boolean;

  private get largestGuard(): number {
    return this.isDecisive ? LARGEST_GUARD : LARGEST_ROUGH_GUARD;
  }

  get path(): Guard {
    return this.state.path;
  }

  get isDead(): boolean {
    return this.state.path === FALSE;
  }

  /** Whether some path that gets here has this too. */
  may(guard: Guard): boolean {
    return this.logic.meets(this.state.path, guard);
  }

  must(guard: Guard): boolean {
    return this.logic.implies(this.state.path, guard);
  }

  // Values.

  unknown(node?: Node): Thing {
    this.budget.spend(4);
    const thing = new Thing(this.thingCount++, this.epoch);
    thing.node = node;
    return thing;
  }

  blurred(): Value {
    const thing = this.unknown();
    thing.isBlurred = true;
    return thing.alone;
  }

  /** The number of a turn, or the position of its element. */
  counter(): Value {
    const thing = this.unknown();
    thing.isCounter = true;
    return thing.alone;
  }

  object(node: Node | undefined, shape: Shape): Thing {
    const thing = this.unknown(node);
    thing.shape = shape;
    if (!shape.mayBeAbsent) thing.point = OBJECT_POINT;
    return thing;
  }

  constant(value: Constant): Value {
    let thing = this.constants.get(value);
    if (!thing) {
      this.constants.set(value, (thing = this.unknown()));
      thing.isConstant = true;
      thing.constant = value;
      thing.point = pointOf(this.project, value);
    }
    return thing.alone;
  }

  boolean(guard: Guard): Value {
    return this.select(guard, this.constant(true), this.constant(false));
  }

  select(test: Guard, ifTrue: Value, ifFalse: Value): Value {
    const isDull = ({ item }: Value[number]): boolean => !isOwnable(item);
    // It would only be built to be let go of.
    const isHopeless =
      ifTrue !== ifFalse &&
      this.logic.isLarger(test, this.largestGuard) &&
      ifTrue.every(isDull) &&
      ifFalse.every(isDull);
    if (!isHopeless) return this.thinned(select(this.logic, test, ifTrue, ifFalse));
    for (const { item } of [...ifTrue, ...ifFalse]) this.lose(item);
    return this.blurred();
  }

  /** The alternatives that this path can have. */
  possible(value: Value): Value {
    if (value.length === 1) return value;
    const left = value.filter(({ guard }) => this.may(guard));
    return left.length === 1
      ? left[0]!.item.alone
      : left.length === value.length || left.length === 0
        ? value
        : left;
  }

  /** The value that `change` makes of whichever thing it is. */
  map(value: Value, change: (thing: Thing) => Value): Value {
    const [first, ...others] = this.possible(value);
    return others.reduce(
      (rest, { guard, item }) => this.select(guard, change(item), rest),
      change(first!.item),
    );
  }

  /** When a value passes a test that is known for each thing. */
  test(value: Value, passes: (thing: Thing) => Guard): Guard {
    let result = FALSE;
    for (const { guard, item } of value) result = this.logic.or(result, this.logic.and(guard, passes(item)));
    return result;
  }

  /** When a thing lies in every second range of the cuts, from the second on. */
  within(thing: Thing, given: readonly number[], tested = thing): Guard {
    if (thing.point !== undefined) return rangeOf(given, thing.point) % 2 ? TRUE : FALSE;
    if (thing.twin) return this.within(thing.twin, given, tested);
    const cuts = thing.isCount ? withoutNegatives(given) : given;
    if (thing.level < 0)
      this.firstTests[(thing.level = this.subjects.push(thing) - 1)] = {
        path: this.path,
        op: this.op,
        tested,
        isByCallee: this.isInCallee,
      };
    return this.logic.within(thing.level, cuts);
  }

  truth(value: Value): Guard {
    return this.test(value, (thing) => this.within(thing, TRUTH_CUTS));
  }

  /** A condition of which nothing is known. */
  choice(): Guard {
    return this.logic.within(this.subjects.push(undefined) - 1, [1]);
  }

  /** Keeps a value small. What it lets go of can no longer be followed, so nothing is held against it. */
  private thinned(value: Value): Value {
    if (value.length === 1) return value[0]!.item.alone;
    const most = value.some(({ item }) => isOwnable(item)) ? LARGEST_GUARD : this.largestGuard;
    const isTooFine = value.some(({ guard }) => this.logic.isLarger(guard, most));
    const numbers = value.length > 3 ? value.filter(({ item }) => isNumeric(item)).length : 0;
    if (!isTooFine && value.length <= MOST_ALTERNATIVES && numbers <= 3) return value;
    const kept = isTooFine
      ? []
      : value
          .filter(({ item }) => !isNumeric(item))
          .sort((a, b) => rankOf(b.item) - rankOf(a.item))
          .slice(0, MOST_ALTERNATIVES / 2);
    for (const { item } of value) if (!kept.some((each) => each.item === item)) this.lose(item);
    const rest = this.logic.not(kept.reduce((all, { guard }) => this.logic.or(all, guard), FALSE));
    return kept.length === 0 ? this.blurred() : [...kept, { guard: rest, item: this.blurred()[0]!.item }];
  }

  private lose(thing: Thing): void {
    if (!thing.isConstant && !thing.isLost) this.lost.push(thing);
    thing.isLost = !thing.isConstant;
  }

  // Cells.

  /** What a cell holds if nothing has written it; undefined for a variable that has no value yet. */
  protected initialOf(cell: Cell): Value | undefined {
    return cell.initial;
  }

  read(cell: Cell, state = this.state): Value {
    return this.decided(this.contentOf(cell, state));
  }

  contentOf(cell: Cell, state = this.state): Content {
    const content = (cell.slot >= 0 && entryOf(state.values, cell.slot)) || this.initialOf(cell);
    return content ? soFar(content) : (cell.initial = this.unknown().alone);
  }

  decided(content: Content): Value {
    if (!(content instanceof Undecided)) return content;
    if (content.value) return content.value;
    const ifTrue = this.decided(content.ifTrue);
    const ifFalse = this.decided(content.ifFalse);
    return (content.value = ifTrue === ifFalse ? ifTrue : this.select(content.selector(), ifTrue, ifFalse));
  }

  /** Gives a cell the value that it has on every path that can see it. */
  fill(cell: Cell, value: Value): void {
    cell.initial = value;
    for (const { item } of value) if (!item.isConstant) (item.holders ??= []).push(cell);
  }

  write(cell: Cell, value: Value, guard = TRUE): void {
    const isPrivate =
      cell.owner.epoch === this.epoch && !cell.owner.isOutside && cell.slot < 0 && !cell.variable;
    const content = guard === TRUE ? value : this.select(guard, value, this.read(cell));
    if (cell.slot < 0 && cell.initial === content && !cell.owner.isOutside) return;
    if (isPrivate) return this.fill(cell, content);
    if (cell.slot < 0) cell.slot = this.written.push(cell) - 1;
    for (const { item } of value)
      if (!item.isConstant && item.holders?.at(-1) !== cell) (item.holders ??= []).push(cell);
    const { path, values, flags, isLate } = this.state;
    this.budget.spend(values.length + 8);
    this.state = { path, values: withEntry(values, cell.slot, content), flags, isLate };
  }

  // Flags.

  flag(): Flag {
    return this.flagCount++;
  }

  happenings(flag: Flag, state = this.state): Guarded<Happening> {
    return entryOf(state.flags, flag) ?? NOTHING;
  }

  /** When a flag is up. */
  when(flag: Flag, state = this.state): Guard {
    let result = FALSE;
    for (const { guard } of this.happenings(flag, state)) result = this.logic.or(result, guard);
    return result;
  }

  /** Where it is up already, the earlier happening stands. */
  raise(flag: Flag, guard: Guard, trail: Trail, details?: Partial<Happening>): void {
    const fresh = this.logic.without(guard, this.when(flag));
    if (fresh === FALSE) return;
    const item = {
      trail,
      path: this.path,
      guard,
      time: ++this.time,
      op: this.op,
      things: this.thingsBefore,
      levels: this.subjects.length,
      ...details,
    };
    this.setFlag(flag, this.lumped([...this.happenings(flag), { guard: fresh, item }]));
  }

  lower(flag: Flag, where = TRUE): void {
    const before = this.happenings(flag);
    if (before.length > 0) this.setFlag(flag, this.lumped(select(this.logic, where, NOTHING, before)));
  }

  private setFlag(flag: Flag, happenings: Guarded<Happening> | undefined): void {
    const { path, values, flags, isLate } = this.state;
    this.budget.spend(flags.length + 8);
    this.state = { path, values, flags: withEntry(flags, flag, happenings), isLate };
  }

  private lumped(all: Guarded<Happening>): Guarded<Happening> | undefined {
    const [last, ...extra] = all.length > MOST_ALTERNATIVES ? all.slice(MOST_ALTERNATIVES - 1) : [];
    const guard = extra.reduce((sum, each) => this.logic.or(sum, each.guard), last?.guard ?? FALSE);
    const few = last ? [...all.slice(0, MOST_ALTERNATIVES - 1), { guard, item: last.item }] : all;
    if (!few.some((each) => this.logic.isLarger(each.guard, LARGEST_GUARD)))
      return few.length > 0 ? few : undefined;
    return few.map((each) => ({
      guard: this.logic.bounded(each.guard, "every", LARGEST_GUARD),
      item: each.item,
    }));
  }

  // Paths.

  resume(state: State): void {
    this.epoch++;
    this.state = state;
  }

  assume(guard: Guard): void {
    const { values, flags, isLate } = this.state;
    const path = this.logic.and(this.state.path, guard);
    if (path !== this.state.path) this.state = this.bounded({ path, values, flags, isLate });
  }

  /** Forgetting a test lets in paths that it ruled out, so the flags first lose what only those paths have. */
  private bounded(state: State): State {
    const { logic } = this;
    if (!logic.isLarger(state.path, this.largestGuard)) return state;
    const path = logic.bounded(state.path, "some", this.largestGuard);
    const here = (guard: Guard): Guard =>
      !logic.meets(state.path, guard) ? FALSE : logic.implies(state.path, guard) ? TRUE : guard;
    const flags = mergeTables(state.flags, [], (happenings) =>
      happenings?.some(({ guard }) => here(guard) !== guard)
        ? happenings
            .map(({ guard, item }) => ({ guard: here(guard), item }))
            .filter(({ guard }) => guard !== FALSE)
        : happenings,
    );
    return { ...state, path, flags };
  }

  /** What tells the paths of `a` from those of `b`: their tests if those suffice, or else a new choice. */
  selector(a: Guard, b: Guard): Guard {
    const { logic } = this;
    const own = logic.meets(a, b) ? logic.and(a, logic.or(logic.not(b), this.choice())) : a;
    return logic.restrict(own, logic.or(a, b));
  }

  join(a: State, b: State, selector?: Guard): State {
    if (a.path === FALSE || b.path === FALSE) return a.path === FALSE ? b : a;
    let test = selector;
    const [first, second] = [a.path, b.path];
    const testOf = (): Guard => (test ??= this.selector(first, second));
    const values = mergeTables(a.values, b.values, (one, other, slot) => {
      const before = one && other ? undefined : this.initialOf(this.written[slot]!);
      const left = soFar(one ?? before);
      const right = soFar(other ?? before);
      if (!left || !right || left === right) return left ?? right;
      const met = new Undecided(testOf, left, right);
      return met.depth < DEEPEST_UNDECIDED ? met : this.decided(met);
    });
    const flags = mergeTables(a.flags, b.flags, (one = NOTHING, other = NOTHING) =>
      this.lumped(select(this.logic, testOf(), one, other)),
    );
    this.budget.spend(4 * (values.length + flags.length) + 8);
    return this.bounded({
      path: this.logic.or(a.path, b.path),
      values,
      flags,
      isLate: a.isLate === b.isLate ? a.isLate : true,
    });
  }

  /** Neighbours differ little, so joining in pairs spares most of the work of adding each to all before it. */
  joinAll(states: readonly State[], from = 0, to = states.length): State {
    if (to - from <= 1) return states[from] ?? DEAD;
    const middle = (from + to + 1) >> 1;
    return this.join(this.joinAll(states, from, middle), this.joinAll(states, middle, to));
  }

  /** Does something on the paths where a guard holds. */
  under(guard: Guard, act: () => void): void {
    if (guard === TRUE || this.must(guard)) return act();
    if (!this.may(guard)) return;
    const before = this.state;
    this.resume(before);
    this.assume(guard);
    act();
    const done = this.state;
    this.resume(before);
    this.assume(this.logic.not(guard));
    this.resume(this.join(done, this.state, guard));
  }

  /** Does something on a path that leads nowhere. */
  aside(act: () => void): void {
    const before = this.state;
    this.resume(before);
    act();
    this.resume(before);
  }

  stop(): void {
    this.state = DEAD;
  }
}

/** Whether it is, or may come to hold, something that is owned. */
function isOwnable({ isEventful, shape, cells, deferred }: Thing): boolean {
  return (
    isEventful || !!deferred || !!shape.resource || (!!cells && (!!shape.isSealed || !!shape.instanceOf))
  );
}

function isNumeric({ term, constant }: Thing): boolean {
  return typeof constant === "number" || (!!term && term.operator !== "call");
}

function rankOf(thing: Thing): number {
  return thing.debt || thing.isEventful ? 3 : thing.isOutside || thing.cells ? 2 : thing.isConstant ? 1 : 0;
}
