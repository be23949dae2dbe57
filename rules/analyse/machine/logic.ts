/**
 * Conditions, as decision diagrams. A node asks in which range one unknown value lies, so conditions that mean
 * the same are one guard however they were spelt:
 *
 *     status >= 400 && ok              FALSE, since `ok` is 200 <= status < 300
 *     kind === "a" || kind !== "a"     TRUE
 */
import {
  BRANCHES,
  Diagrams,
  END,
  FALSE,
  LEVEL,
  MADE,
  MARK,
  TRUE,
  UNLIMITED,
  WEIGHT,
  type Guard,
} from "./diagrams.js";
import { Memo } from "./memo.js";

export { FALSE, TRUE, type Guard };

/** It stands in the memo where a choice has its third guard, and a meeting its negated outcome. */
const RESTRICTION = -1;

export class Logic extends Diagrams {
  private readonly memo = new Memo();
  private walks = 0;

  /** When an unknown lies in every second range of the cuts, from the second on. */
  within(level: number, cuts: readonly number[]): Guard {
    const start = this.top;
    for (let at = 0; at <= cuts.length; at++)
      this.push(start, at % 2 ? TRUE : FALSE, at < cuts.length ? cuts[at]! : UNLIMITED);
    return this.finish(level, start);
  }

  not(guard: Guard): Guard {
    return this.choose(guard, FALSE, TRUE);
  }

  and(a: Guard, b: Guard): Guard {
    return a < b ? this.choose(a, b, FALSE) : this.choose(b, a, FALSE);
  }

  or(a: Guard, b: Guard): Guard {
    return a < b ? this.choose(a, TRUE, b) : this.choose(b, TRUE, a);
  }

  without(a: Guard, b: Guard): Guard {
    return this.choose(b, FALSE, a);
  }

  choose(test: Guard, ifTrue: Guard, ifFalse: Guard): Guard {
    if (test <= TRUE) return test === TRUE ? ifTrue : ifFalse;
    const yes = ifTrue === test ? TRUE : ifTrue;
    const no = ifFalse === test ? FALSE : ifFalse;
    if (yes === no) return yes;
    if (yes === TRUE && no === FALSE) return test;
    return (this.memo.get(test, yes, no) as Guard) || this.memo.set(test, yes, no, this.build(test, yes, no));
  }

  private build(test: Guard, yes: Guard, no: Guard): Guard {
    // The rows of the operands stay as they are, even if this array is outgrown meanwhile.
    const { rows, top: start } = this;
    const level = Math.max(rows[test + LEVEL]!, rows[yes + LEVEL]!, rows[no + LEVEL]!);
    let a = rows[test + LEVEL] === level ? test + BRANCHES : 0;
    let b = rows[yes + LEVEL] === level ? yes + BRANCHES : 0;
    let c = rows[no + LEVEL] === level ? no + BRANCHES : 0;
    for (;;) {
      const limit = Math.min(
        a ? rows[a + 1]! : UNLIMITED,
        b ? rows[b + 1]! : UNLIMITED,
        c ? rows[c + 1]! : UNLIMITED,
      );
      const branch = this.choose(
        a ? (rows[a] as Guard) : test,
        b ? (rows[b] as Guard) : yes,
        c ? (rows[c] as Guard) : no,
      );
      this.push(start, branch, limit);
      if (limit === UNLIMITED) return this.finish(level, start);
      if (a && rows[a + 1] === limit) a += 2;
      if (b && rows[b + 1] === limit) b += 2;
      if (c && rows[c + 1] === limit) c += 2;
    }
  }

  implies(a: Guard, b: Guard): boolean {
    return !this.meets(a, b, FALSE);
  }

  /** Whether `a` can hold while `b` comes to `outcome`. It builds nothing. */
  meets(a: Guard, b: Guard, outcome = TRUE): boolean {
    if (a === FALSE) return false;
    if (b <= TRUE) return b === outcome;
    if (a === TRUE || a === b) return a === TRUE || outcome === TRUE;
    const known = this.memo.get(a, b, -outcome);
    if (known) return known === TRUE;
    this.budget.spend(2);
    const { rows } = this;
    let left = rows[a + LEVEL]! >= rows[b + LEVEL]! ? a + BRANCHES : 0;
    let right = rows[b + LEVEL]! >= rows[a + LEVEL]! ? b + BRANCHES : 0;
    for (;;) {
      const isMet = this.meets(left ? (rows[left] as Guard) : a, right ? (rows[right] as Guard) : b, outcome);
      const limit = Math.min(left ? rows[left + 1]! : UNLIMITED, right ? rows[right + 1]! : UNLIMITED);
      if (isMet || limit === UNLIMITED) return this.memo.set(a, b, -outcome, isMet ? TRUE : FALSE) === TRUE;
      if (left && rows[left + 1] === limit) left += 2;
      if (right && rows[right + 1] === limit) right += 2;
    }
  }

  /** A simpler guard that agrees with `guard` wherever `given` holds. */
  restrict(guard: Guard, given: Guard): Guard {
    if (guard <= TRUE || given <= TRUE) return guard;
    if (guard === given) return TRUE;
    const known = this.memo.get(guard, given, RESTRICTION) as Guard;
    if (known) return known;
    const result =
      this.levelOf(given) > this.levelOf(guard)
        ? this.restrict(
            guard,
            this.folded(given, "some", (branch) => branch),
          )
        : this.restrictBranches(guard, given);
    return this.memo.set(guard, given, RESTRICTION, result);
  }

  private restrictBranches(guard: Guard, given: Guard): Guard {
    const { rows, top: start } = this;
    let left = guard + BRANCHES;
    let right = rows[given + LEVEL] === rows[guard + LEVEL] ? given + BRANCHES : 0;
    let last: Guard | undefined;
    for (;;) {
      const limit = Math.min(rows[left + 1]!, right ? rows[right + 1]! : UNLIMITED);
      const where = right ? (rows[right] as Guard) : given;
      // A range that cannot occur goes with its neighbour.
      if (where !== FALSE) last = this.restrict(rows[left] as Guard, where);
      if (last) this.push(start, last, limit);
      if (limit === UNLIMITED) return this.finish(rows[guard + LEVEL]!, start);
      if (rows[left + 1] === limit) left += 2;
      if (right && rows[right + 1] === limit) right += 2;
    }
  }

  /** Whether the guard holds for `some`, or for `every`, value of the unknowns that are dropped. */
  project(guard: Guard, how: "some" | "every", isDropped: (level: number) => boolean): Guard {
    return this.rebuild(guard, (node, visit) =>
      isDropped(this.levelOf(node)) ? this.folded(node, how, visit) : this.mapped(node, visit),
    );
  }

  /** The guard with the unknowns for which `valueOf` gives a value fixed at that. */
  fix(guard: Guard, valueOf: (level: number) => number | undefined): Guard {
    return this.rebuild(guard, (node, visit) => {
      const value = valueOf(this.levelOf(node));
      if (value === undefined) return this.mapped(node, visit);
      return visit(this.branchesOf(node)[rangeOf(this.cutsOf(node), value)]!);
    });
  }

  private folded(node: Guard, how: "some" | "every", change: (branch: Guard) => Guard): Guard {
    const { rows } = this;
    const decisive = how === "some" ? TRUE : FALSE;
    let result = change(rows[node + BRANCHES] as Guard);
    for (let at = node + BRANCHES + 2; at < rows[node + END]! && result !== decisive; at += 2) {
      const next = change(rows[at] as Guard);
      result = how === "some" ? this.or(result, next) : this.and(result, next);
    }
    return result;
  }

  private mapped(node: Guard, change: (branch: Guard) => Guard): Guard {
    const { rows, top: start } = this;
    for (let at = node + BRANCHES; at < rows[node + END]!; at += 2)
      this.push(start, change(rows[at] as Guard), rows[at + 1]!);
    return this.finish(rows[node + LEVEL]!, start);
  }

  private rebuild(start: Guard, make: (node: Guard, visit: (branch: Guard) => Guard) => Guard): Guard {
    const walk = ++this.walks;
    const visit = (guard: Guard): Guard => {
      if (guard <= TRUE) return guard;
      if (this.rows[guard + MARK] === walk) return this.rows[guard + MADE] as Guard;
      const made = make(guard, visit);
      this.rows[guard + MARK] = walk;
      return (this.rows[guard + MADE] = made);
    };
    return visit(start);
  }

  /** Its nodes, or more than `most` of them. */
  private nodesOf(guard: Guard, most: number): Guard[] {
    const { rows } = this;
    const walk = ++this.walks;
    const found = guard <= TRUE ? [] : [guard];
    for (let next = 0; next < found.length && found.length <= most; next++) {
      const node = found[next]!;
      for (let at = node + BRANCHES; at < rows[node + END]!; at += 2) {
        const branch = rows[at] as Guard;
        if (branch > TRUE && rows[branch + MARK] !== walk) found.push(branch);
        rows[branch + MARK] = walk;
      }
    }
    this.budget.spend(found.length);
    return found;
  }

  /** The unknowns that it asks about. */
  levelsOf(guard: Guard): number[] {
    const levels = new Set<number>();
    for (const node of this.nodesOf(guard, UNLIMITED)) levels.add(this.levelOf(node));
    return [...levels];
  }

  isLarger(guard: Guard, most: number): boolean {
    if (this.rows[guard + WEIGHT]! <= most) return false;
    const { length } = this.nodesOf(guard, most);
    if (length <= most) this.rows[guard + WEIGHT] = length;
    return length > most;
  }

  /** A guard of at most `most` nodes, that forgets the unknowns between the oldest and the newest. */
  bounded(guard: Guard, how: "some" | "every", most: number): Guard {
    let result = guard;
    for (let kept = most >> 3; this.isLarger(result, most); kept >>= 1) {
      const levels = this.levelsOf(result).sort((a, b) => a - b);
      const first = levels[kept] ?? UNLIMITED;
      const last = levels.at(-1 - kept) ?? -1;
      result = this.project(result, how, (level) => level >= first && level <= last);
    }
    return result;
  }
}

export function rangeOf(cuts: readonly number[], value: number): number {
  let at = 0;
  while (at < cuts.length && value >= cuts[at]!) at++;
  return at;
}
