/**
 * Conditions, as decision diagrams. A node asks in which range one unknown value lies, so conditions that mean
 * the same are one object however they were spelt:
 *
 *     status >= 400 && ok              FALSE, since `ok` is 200 <= status < 300
 *     kind === "a" || kind !== "a"     TRUE
 */
import type { Budget } from "../../graph/limits.js";
import { Memo, mixed } from "./memo.js";

/** The level of `TRUE` and `FALSE`, below every unknown. */
const LEAF = -1;

export interface Guard {
  readonly id: number;
  /** The unknown that it asks about. Newer ones are asked first, so a further test costs one node. */
  readonly level: number;
  /** A value below `cuts[0]` takes `branches[0]`, and so on. */
  readonly cuts: readonly number[];
  readonly branches: readonly Guard[];
  /** Its size as a tree, which bounds its true size. */
  readonly weight: number;
}

export const TRUE: Guard = { id: 1, level: LEAF, cuts: [], branches: [], weight: 0 };
export const FALSE: Guard = { id: 0, level: LEAF, cuts: [], branches: [], weight: 0 };

/** A node is kept to the end of the run, so this bounds memory more than time. */
const STEPS_PER_NODE = 20;
const HEAVIEST = 2 ** 20;

export class Logic {
  private count = 2;
  private readonly nodes = new Map<number, Guard>();
  private readonly choices = new Memo<Guard>();
  private readonly restrictions = new Memo<Guard>();
  private readonly meetings = new Memo<Guard>();
  /** The nodes that are being built, innermost last. Most exist already, and need no arrays of their own. */
  private readonly cuts: number[] = [];
  private readonly branches: Guard[] = [];
  private top = 0;

  constructor(private readonly budget: Budget) {}

  node(level: number, cuts: readonly number[], branches: readonly Guard[]): Guard {
    const start = this.top;
    branches.forEach((branch, at) => this.push(start, at > 0 ? cuts[at - 1]! : 0, branch));
    return this.finish(level, start);
  }

  /** Adds the range that starts at a cut, unless it only continues the one before. */
  private push(start: number, cut: number, branch: Guard): void {
    if (this.top > start && this.branches[this.top - 1] === branch) return;
    this.cuts[this.top] = cut;
    this.branches[this.top++] = branch;
  }

  private finish(level: number, start: number): Guard {
    const { cuts, branches, top: end } = this;
    this.top = start;
    this.budget.spend(end - start);
    if (end - start === 1) return branches[start]!;
    let hash = level;
    let weight = 1;
    for (let at = start; at < end; at++) {
      hash = mixed(hash, branches[at]!.id, at > start ? cuts[at]! | 0 : 0);
      weight += branches[at]!.weight;
    }
    for (let known = this.nodes.get(hash); known; known = this.nodes.get(++hash))
      if (known.level === level && this.isBuilt(known, start, end)) return known;
    this.budget.spend(STEPS_PER_NODE);
    const made = {
      id: this.count++,
      level,
      cuts: cuts.slice(start + 1, end),
      branches: branches.slice(start, end),
      weight: Math.min(weight, HEAVIEST),
    };
    this.nodes.set(hash, made);
    return made;
  }

  private isBuilt({ cuts, branches }: Guard, start: number, end: number): boolean {
    if (branches.length !== end - start) return false;
    for (let at = 0; at < branches.length; at++) {
      if (branches[at] !== this.branches[start + at]) return false;
      if (at > 0 && cuts[at - 1] !== this.cuts[start + at]) return false;
    }
    return true;
  }

  not(guard: Guard): Guard {
    return this.choose(guard, FALSE, TRUE);
  }

  and(a: Guard, b: Guard): Guard {
    return a.id < b.id ? this.choose(a, b, FALSE) : this.choose(b, a, FALSE);
  }

  or(a: Guard, b: Guard): Guard {
    return a.id < b.id ? this.choose(a, TRUE, b) : this.choose(b, TRUE, a);
  }

  private readonly boundAnd = (a: Guard, b: Guard): Guard => this.and(a, b);
  private readonly boundOr = (a: Guard, b: Guard): Guard => this.or(a, b);

  without(a: Guard, b: Guard): Guard {
    return this.choose(b, FALSE, a);
  }

  choose(test: Guard, ifTrue: Guard, ifFalse: Guard): Guard {
    if (test.level === LEAF) return test === TRUE ? ifTrue : ifFalse;
    const yes = ifTrue === test ? TRUE : ifTrue;
    const no = ifFalse === test ? FALSE : ifFalse;
    if (yes === no) return yes;
    if (yes === TRUE && no === FALSE) return test;
    const known = this.choices.get(test, yes, no);
    if (known) return known;
    const level = Math.max(test.level, yes.level, no.level);
    const start = this.top;
    for (let cut = 0, a = 0, b = 0, c = 0; cut !== Infinity;) {
      this.push(
        start,
        cut,
        this.choose(branchOf(test, level, a), branchOf(yes, level, b), branchOf(no, level, c)),
      );
      cut = Math.min(cutOf(test, level, a), cutOf(yes, level, b), cutOf(no, level, c));
      if (cutOf(test, level, a) === cut) a++;
      if (cutOf(yes, level, b) === cut) b++;
      if (cutOf(no, level, c) === cut) c++;
    }
    return this.choices.set(test, yes, no, this.finish(level, start));
  }

  implies(a: Guard, b: Guard): boolean {
    return !this.meets(a, b, FALSE);
  }

  /** Whether `a` can hold while `b` comes to `outcome`. It builds nothing. */
  meets(a: Guard, b: Guard, outcome = TRUE): boolean {
    if (a === FALSE) return false;
    if (b.level === LEAF) return b === outcome;
    if (a === TRUE || a === b) return a === TRUE || outcome === TRUE;
    const known = this.meetings.get(a, b, outcome);
    if (known) return known === TRUE;
    this.budget.spend(2);
    const level = Math.max(a.level, b.level);
    let isMet = false;
    for (let cut = 0, left = 0, right = 0; cut !== Infinity && !isMet;) {
      isMet = this.meets(branchOf(a, level, left), branchOf(b, level, right), outcome);
      cut = Math.min(cutOf(a, level, left), cutOf(b, level, right));
      if (cutOf(a, level, left) === cut) left++;
      if (cutOf(b, level, right) === cut) right++;
    }
    this.meetings.set(a, b, outcome, isMet ? TRUE : FALSE);
    return isMet;
  }

  /** A simpler guard that agrees with `guard` wherever `given` holds. */
  restrict(guard: Guard, given: Guard): Guard {
    if (guard.level === LEAF || given.level === LEAF) return guard;
    if (guard === given) return TRUE;
    let result = this.restrictions.get(guard, given, TRUE);
    if (result) return result;
    if (given.level > guard.level) result = this.restrict(guard, given.branches.reduce(this.boundOr));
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
    return this.restrictions.set(guard, given, TRUE, result);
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
      if (guard.level === LEAF) return guard;
      if (!made.has(guard)) made.set(guard, make(guard, guard.branches.map(visit)));
      return made.get(guard)!;
    };
    return visit(start);
  }

  /** Its nodes, or more than `most` of them. */
  nodesOf(guard: Guard, most = Infinity): Set<Guard> {
    const found = new Set(guard.level === LEAF ? [] : [guard]);
    for (const { branches } of found) {
      if (found.size > most) break;
      for (const branch of branches) if (branch.level !== LEAF) found.add(branch);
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

function branchOf(guard: Guard, level: number, range: number): Guard {
  return guard.level === level ? guard.branches[range]! : guard;
}

function cutOf(guard: Guard, level: number, range: number): number {
  return guard.level === level && range < guard.cuts.length ? guard.cuts[range]! : Infinity;
}

export function rangeOf(cuts: readonly number[], value: number): number {
  const at = cuts.findIndex((cut) => value < cut);
  return at < 0 ? cuts.length : at;
}

/** Pairs the branches of two guards over the ranges of the newer one's unknown. */
function zip<Result>(
  a: Guard,
  b: Guard,
  pair: (a: Guard, b: Guard) => Result,
): [readonly number[], Result[]] {
  if (a.level > b.level) return [a.cuts, a.branches.map((branch) => pair(branch, b))];
  if (b.level > a.level) return [b.cuts, b.branches.map((branch) => pair(a, branch))];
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
