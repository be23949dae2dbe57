import { isPlainObject } from "../plain.js";

type Comparable = Record<string, unknown> & {
  equals?(other: unknown): boolean;
  compare?(other: unknown): number;
};

/** Deep equality. `assumed` holds the pairs that are being compared, so that cycles end. */
export function equalContents(
  left: unknown,
  right: unknown,
  assumed = new Map<unknown, Set<unknown>>(),
): boolean {
  if (left === right) return true;
  if (!left || !right || typeof left !== "object" || typeof right !== "object") return false;
  if (Object.getPrototypeOf(left) !== Object.getPrototypeOf(right)) return false;
  const partners = assumed.get(left) ?? new Set();
  if (partners.has(right)) return true;
  assumed.set(left, partners.add(right));

  const equal = (a: unknown, b: unknown): boolean => equalContents(a, b, assumed);
  const [a, b] = [left as Comparable, right as Comparable];
  if (typeof a.equals === "function") return a.equals(b);
  if (left instanceof Date || left instanceof RegExp) return equal(primitiveOf(left), primitiveOf(right));
  if (left instanceof Map || left instanceof Set) {
    const other = right as Map<unknown, unknown>;
    return (
      left.size === other.size &&
      [...left.entries()].every(
        ([key, item]) => other.has(key) && equal(item, other.get ? other.get(key) : key),
      )
    );
  }
  // Any other class may have private state, so only its own `equals` can speak for it.
  if (!isSequence(left) && !isPlainObject(left)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && equal(a[key], b[key]));
}

export function compareContents(left: unknown, right: unknown): number {
  const [a, b] = [left as Comparable, right as Comparable];
  if (typeof a?.compare === "function") return Math.sign(a.compare(b));
  if (isSequence(left) && isSequence(right)) {
    for (let at = 0; at < left.length && at < right.length; at++) {
      const order = compareContents(left[at], right[at]);
      if (order !== 0) return order;
    }
    return Math.sign(left.length - right.length);
  }
  return a < b ? -1 : a > b ? 1 : equalContents(a, b) ? 0 : NaN;
}

function isSequence(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function primitiveOf(value: object): unknown {
  return value instanceof Date ? +value : `${value}`;
}
