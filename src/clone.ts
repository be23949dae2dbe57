import type { Claimed, Cloned, CloneError, Infallible, OwnedFormOf } from "../types/clone.js";
import type { MaybeTry } from "../types/effects.js";
import type { Lent } from "../types/markers.js";
import { deepCopy } from "./deep-copy.js";
import { unwrap } from "./maybe-try.js";

/**
 * Copies a value that may fail to copy. It uses a value's own `tryClone`, `try_clone` or `clone`, and otherwise
 * copies plain data and built-in collections deeply, keeping cycles and shared references. If one member
 * fails, the clones already made are dropped.
 *
 * @throws A `TypeError` with the path of a class instance that has none of those methods.
 *
 * @example
 * const pool = tryClone({ sockets });
 * if (isErr(pool)) return pool;
 *
 * @borrowck tryClone
 * @borrows value
 */
export function tryClone<T>(value: Lent<T>): MaybeTry<Cloned<T>, CloneError<T>> {
  return deepCopy(value) as never;
}

/**
 * Like `tryClone`, for a value whose copy cannot fail; any other is a type error. The copy of a borrowed value
 * is writable, and may be given away.
 *
 * @example
 * function withTag(doc: Borrowed<Doc>, tag: string): Doc {
 *   const copy = clone(doc);
 *   copy.tags.push(tag);
 *   return copy;
 * }
 *
 * @borrowck clone
 * @borrows value
 */
export function clone<T, Wanted = unknown>(value: Infallible<T>): Cloned<T> & Claimed<Wanted> {
  return unwrap(deepCopy(value)) as never;
}

/**
 * Makes the owned form of a borrowed value: by its `toOwned` method, or else by cloning it.
 *
 * @example
 * const numbers = toOwned(new Span([1, 2, 3], 2)); // [1, 2]
 *
 * @borrows value
 */
export function toOwned<T>(value: Lent<T>): OwnedFormOf<T> {
  const method = (value as { toOwned?: unknown } | undefined)?.toOwned;
  return typeof method === "function" ? method.call(value) : (deepCopy(value) as never);
}
