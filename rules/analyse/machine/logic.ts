/**
 * Conditions, as decision diagrams. A node asks in which range one unknown value lies, so conditions that mean
 * the same are one object however they were spelt:
 *
 *     status >= 400 && ok              FALSE, since `ok` is 200 <= status < 300
 *     kind === "a" || kind !== "a"     TRUE
 */
import type { Budget } from "../../graph/limits.js";

export interface Guard {
  readonly id: number;
  /** The unknown that it asks about. Older ones are asked first. */
  readonly level: number;
  /** A value below `cuts[0]` takes `branches[0]`, and so on. */
  readonly cuts: readonly number[];
  readonly branches: readonly Guard[];
  /** Its size as a tree, which bounds its true size. */
  readonly weight: number;
  negation: Guard | undefined;
}

export const TRUE: Guard = { id: 1, level: Infinity, cuts: [], branches: [], weight: 0, negation: undefined };
export const FALSE: Guard = { id: 0, level: Infinity, cuts: [], branches: [], weight: 0, negation: TRUE };
TRUE.negation = FALSE;

/** More than any run has nodes, so that a pair of ids is one number. */
const ID_SPAN = 2 ** 26;
/** A node is kept to the end of the run, so this bounds memory more than time. */
const STEPS_PER_NODE = 20;

export class Logic {
  private count = 2;
  private readonly nodes = new Map<number, Guard[]>();
  private readonly conjunctions = new Map<number, Guard>();
  private readonly disjunctions = new Map<number, Guard>();
  private readonly restrictions = new Map<number, Guard>();

  constructor(private readonly budget: Budget) {}

  node(level: number, allCuts: readonly number[], allBranches: readonly Guard[]): Guard {
    const cuts: number[] = [];
    const branches = [allBranches[0]!];
    let hash = level * 31 + branches[0]!.id;
    let weight = 1 + branches[0]!.weight;
    for (let at = 0; at < allCuts.length; at++) {
      const branch = allBranches[at + 1]!;
      if (branch === allBranches[at]) continue;
      cuts.push(allCuts[at]!);
      branches.push(branch);
      hash = (Math.imul(hash, 65599) + Math.imul(allCuts[at]! | 0, 257) + branch.id) & 0x3fffffff;
      weight += branch.weight;
    }
    this.budget.spend(allCuts.length);
    if (cuts.length === 0) return branches[0]!;
    const bucket = this.nodes.get(hash);
    const known = bucket?.find(
      (other) =>
        other.level === level &&
        other.cuts.length === cuts.length &&
        other.branches.every((branch, at) => branch === branches[at] && other.cuts[at] === cuts[at]),
    );
    if (known) return known;
    this.budget.spend(STEPS_PER_NODE);
    const made: Guard = { id: this.count++, level, cuts, branches, weight, negation: undefined };
    if (bucket) bucket.push(made);
    else this.nodes.set(hash, [made]);
    return made;
  }

  not(guard: Guard): Guard {
    if (!guard.negation) {
      guard.negation = this.node(
        guard.level,
        guard.cuts,
        guard.branches.map((branch) => this.not(branch)),
      );
      guard.negation.negation = guard;
    }
    return guard.negation;
  }

  and(a: Guard, b: Guard): Guard {
    if (a === b || b === TRUE || a === FALSE) return a;
    if (a === TRUE || b === FALSE) return b;
    return a.negation === b ? FALSE : this.combine(a, b, this.conjunctions, this.boundAnd);
  }

  or(a: Guard, b: Guard): Guard {
    if (a === b || b === FALSE || a === TRUE) return a;
    if (a === FALSE || b === TRUE) return b;
    return a.negation === b ? TRUE : this.combine(a, b, this.disjunctions, this.boundOr);
  }

  private readonly boundAnd = (a: Guard, b: Guard): Guard => this.and(a, b);
  private readonly boundOr = (a: Guard, b: Guard): Guard => this.or(a, b);

  without(a: Guard, b: Guard): Guard {
    return this.and(a, this.not(b));
  }

  choose(test: Guard, ifTrue: Guard, ifFalse: Guard): Guard {
    return ifTrue === ifFalse ? ifTrue : this.or(this.and(test, ifTrue), this.without(ifFalse, test));
  }

  implies(a: Guard, b: Guard): boolean {
    return this.without(a, b) === FALSE;
  }

  private combine(a: Guard, b: Guard, known: Map<number, Guard>, join: (a: Guard, b: Guard) => Guard): Guard {
    const key = a.id < b.id ? a.id * ID_SPAN + b.id : b.id * ID_SPAN + a.id;
    let result = known.get(key);
    if (!result) {
      const [cuts, branches] = zip(a, b, join);
      known.set(key, (result = this.node(Math.min(a.level, b.level), cuts, branches)));
    }
    return result;
  }

  /** A simpler guard that agrees with `guard` wherever `given` holds. */
  restrict(guard: Guard, given: Guard): Guard {
    if (guard.level === Infinity || given.level === Infinity) return guard;
    if (guard === given) return TRUE;
    const key = guard.id * ID_SPAN + given.id;
    let result = this.restrictions.get(key);
    if (result) return result;
    if (given.level < guard.level) result = this.restrict(guard, given.branches.reduce(this.boundOr));
    else {
      const [cuts, found] = zip(guard, given, (a, b) => (b === FALSE ? undefined : this.restrict(a, b)));
      // A range that cannot occur goes with its neighbour.
      let last = found.find(Boolean)!;
      result = this.node(
        guard.level,
        cuts,
        found.map((branch) => (last = branch ?? last)),
      );
    }
    this.restrictions.set(key, result);
    return result;
  }

  /** Whether the guard holds for `some`, or for `every`, value of the unknowns that are dropped. */
  project(guard: Guard, how: "some" | "every", isDropped: (level: number) => boolean): Guard {
    return this.rebuild(guard, ({ level, cuts }, branches) =>
      isDropped(level)
        ? branches.reduce(how === "some" ? this.boundOr : this.boundAnd)
        : this.node(level, cuts, branches),
    );
  }

  /** The guard with the unknowns for which `valueOf` gives a value fixed at that. */
  fix(guard: Guard, valueOf: (level: number) => number | undefined): Guard {
    return this.rebuild(guard, ({ level, cuts }, branches) => {
      const value = valueOf(level);
      return value === undefined ? this.node(level, cuts, branches) : branches[rangeOf(cuts, value)]!;
    });
  }

  private rebuild(start: Guard, make: (guard: Guard, branches: Guard[]) => Guard): Guard {
    const made = new Map<Guard, Guard>();
    const visit = (guard: Guard): Guard => {
      if (guard.level === Infinity) return guard;
      if (!made.has(guard)) made.set(guard, make(guard, guard.branches.map(visit)));
      return made.get(guard)!;
    };
    return visit(start);
  }

  /** Its nodes, or more than `most` of them. */
  nodesOf(guard: Guard, most = Infinity): Set<Guard> {
    const found = new Set(guard.level === Infinity ? [] : [guard]);
    for (const { branches } of found) {
      if (found.size > most) break;
      for (const branch of branches) if (branch.level !== Infinity) found.add(branch);
    }
    this.budget.spend(found.size);
    return found;
  }

  isLarger(guard: Guard, most: number): boolean {
    return guard.weight > most && this.nodesOf(guard, most).size > most;
  }

  /** A guard of at most `most` nodes, that forgets the unknowns between the oldest and the newest. */
  bounded(guard: Guard, how: "some" | "every", most: number): Guard {
    let result = guard;
    for (let kept = most >> 3; this.isLarger(result, most); kept >>= 1) {
      const levels = [...new Set(Array.from(this.nodesOf(result), ({ level }) => level))].sort(
        (a, b) => a - b,
      );
      const [first, last] = [levels[kept] ?? Infinity, levels.at(-1 - kept) ?? -1];
      result = this.project(result, how, (level) => level >= first && level <= last);
    }
    return result;
  }
}

export function rangeOf(cuts: readonly number[], value: number): number {
  const at = cuts.findIndex((cut) => value < cut);
  return at < 0 ? cuts.length : at;
}

/** Pairs the branches of two guards over the ranges of the older one's unknown. */
function zip<Result>(
  a: Guard,
  b: Guard,
  pair: (a: Guard, b: Guard) => Result,
): [readonly number[], Result[]] {
  if (a.level < b.level) return [a.cuts, a.branches.map((branch) => pair(branch, b))];
  if (b.level < a.level) return [b.cuts, b.branches.map((branch) => pair(a, branch))];
  const cuts: number[] = [];
  const results: Result[] = [];
  for (let left = 0, right = 0; ;) {
    results.push(pair(a.branches[left]!, b.branches[right]!));
    const cut = Math.min(a.cuts[left] ?? Infinity, b.cuts[right] ?? Infinity);
    if (cut === Infinity) return [cuts, results];
    cuts.push(cut);
    if (a.cuts[left] === cut) left++;
    if (b.cuts[right] === cut) right++;
  }
}
