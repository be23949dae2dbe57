import { isFailure } from "../failed.js";
import { builtInOf, isPlainObject, tagOf } from "../plain.js";

export type Comparison = "equals" | "compare";

/** For a container that leaves the comparison to its content: that content, in a tuple. */
type Inside = (value: unknown, comparison: Comparison) => [unknown] | undefined;

type Pair = [left: unknown, right: unknown];

/** An order, which is `NaN` for values that merely differ; or the pairs that decide it, foremost first. */
type Verdict = number | Pair[];

interface Comparable {
  equals?(other: unknown): boolean;
  compare?(other: unknown): number;
  entries?(): Iterable<unknown>;
}

/**
 * Walks two values side by side, without recursion, and is 0 if they are equal. A pair that comes again is
 * taken for equal, so that cycles end.
 */
export function difference(left: unknown, right: unknown, comparison: Comparison, inside: Inside): number {
  const opened = new Map<unknown, Set<unknown>>();
  for (const pending: Pair[] = [[left, right]]; pending.length;) {
    const [ours, theirs] = pending.pop()!;
    if (opened.get(ours)?.has(theirs)) continue;
    const verdict = (comparison === "equals" ? equality : order)(ours, theirs, inside);
    if (Array.isArray(verdict)) {
      opened.set(ours, (opened.get(ours) ?? new Set()).add(theirs));
      for (const pair of verdict.reverse()) pending.push(pair);
    } else if (verdict !== 0) return verdict;
  }
  return 0;
}

function equality(left: unknown, right: unknown, inside: Inside): Verdict {
  if (left === right) return 0;
  if (!left || !right || typeof left !== "object" || classOf(left) !== classOf(right)) return NaN;
  const content = inside(left, "equals");
  if (content) return sideBySide(content, inside(right, "equals") ?? []);
  if (typeof (left as Comparable).equals === "function") return (left as Comparable).equals!(right) ? 0 : NaN;
  if (tagOf(left) === "Date") return +left - +right;
  const [ours, theirs] = [entriesOf(left), entriesOf(right)];
  if (!ours || ours.size !== theirs?.size) return NaN;
  return [...ours].flatMap(([key, items]) => sideBySide(items, theirs.get(key) ?? []));
}

function order(left: unknown, right: unknown, inside: Inside): Verdict {
  const content = inside(left, "compare");
  if (content) return sideBySide(content, inside(right, "compare") ?? []);
  if (typeof (left as Comparable | undefined)?.compare === "function")
    return (left as Comparable).compare!(right);
  if (Array.isArray(left) || ArrayBuffer.isView(left)) return sideBySide(left as [], right as []);
  return left! < right! ? -1 : left! > right! ? 1 : difference(left, right, "equals", inside) === 0 ? 0 : NaN;
}

/** The items that both lists have, and then their lengths. */
function sideBySide(ours: unknown[], theirs: unknown[]): Pair[] {
  const length = Math.min(ours.length, theirs.length);
  return [...Array.from({ length }, (_, at): Pair => [ours[at], theirs[at]]), [ours.length, theirs.length]];
}

/** A built-in is the same class in every realm, and an `Err` in every copy of the package. */
function classOf(value: object): unknown {
  return isFailure(value) || (builtInOf(value) ?? Object.getPrototypeOf(value));
}

/**
 * The values under each key, of which `URLSearchParams` can have several. A class that lists no entries may have
 * private state, so only its own `equals` can speak for it.
 */
function entriesOf(value: Comparable): Map<unknown, unknown[]> | undefined {
  const entries = Array.isArray(value)
    ? Object.entries({ ...[...value], ...value })
    : isPlainObject(value) || isFailure(value)
      ? Object.entries(value)
      : typeof value.entries === "function" && value.entries();
  if (!entries || !entries[Symbol.iterator]) return undefined;
  const grouped = new Map<unknown, unknown[]>();
  for (const entry of entries) {
    if (!Array.isArray(entry)) return undefined;
    const [key, item] = entry;
    if (!grouped.get(key)?.push(item)) grouped.set(key, [item]);
  }
  return grouped;
}
