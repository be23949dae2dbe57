import { isPlainObject } from "../plain.js";

interface Comparable {
  equals?(other: unknown): boolean;
  compare?(other: unknown): number;
}

/** Deep equality. `assumed` holds the pairs that are being compared, so that cycles end. */
export function equalContents(
  left: unknown,
  right: unknown,
  assumed = new Map<unknown, unknown[]>(),
): boolean {
  if (left === right || assumed.get(left)?.includes(right)) return true;
  if (!left || !right || typeof left !== "object") return false;
  if (Object.getPrototypeOf(left) !== Object.getPrototypeOf(right)) return false;
  if (typeof (left as Comparable).equals === "function") return (left as Comparable).equals!(right);
  if (left instanceof Date) return +left === +right;
  assumed.set(left, [right, ...(assumed.get(left) ?? [])]);
  const [ours, theirs] = [entriesOf(left), entriesOf(right)];
  return (
    !!ours &&
    ours.size === theirs!.size &&
    [...ours].every(([key, item]) => theirs!.has(key) && equalContents(item, theirs!.get(key), assumed))
  );
}

/** Any other class may have private state, so only its own `equals` can speak for it. */
function entriesOf(value: object): Map<unknown, unknown> | undefined {
  if (isPlainObject(value)) return new Map(Object.entries(value));
  return (
    (value as Partial<Map<unknown, unknown>>).entries && new Map((value as Map<unknown, unknown>).entries())
  );
}

export function compareContents(left: unknown, right: unknown): number {
  if (typeof (left as Comparable | undefined)?.compare === "function")
    return (left as Comparable).compare!(right);
  if (Array.isArray(left) || ArrayBuffer.isView(left)) {
    const [ours, theirs] = [left as unknown[], right as unknown[]];
    for (let at = 0; at < ours.length && at < theirs.length; at++) {
      const order = compareContents(ours[at], theirs[at]);
      if (order !== 0) return order;
    }
    return Math.sign(ours.length - theirs.length);
  }
  return left! < right! ? -1 : left! > right! ? 1 : equalContents(left, right) ? 0 : NaN;
}
