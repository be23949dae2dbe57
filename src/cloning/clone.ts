import type { Claimed, ClonedNow, Cloneable, Infallible, OwnedFormOf, TryCloned } from "../../types/clone.js";
import type { Lent } from "../../types/markers.js";
import { discard } from "../destroy.js";
import { failed } from "../failed.js";
import { unwrap } from "../maybe-try.js";
import { callClone, cloneMethodOf, isPending } from "./clone-method.js";
import { deepCopy } from "./deep-copy.js";

/**
 * Copies a value that may fail to copy. It uses a value's own `tryClone`, `try_clone` or `clone`, and otherwise
 * copies plain data and built-in collections deeply, keeping cycles and shared references. If one member
 * fails, the clones already made are dropped. If the value's own method is asynchronous, so is this; for such
 * a member, use `tryCloneAsync`.
 *
 * @throws A `TypeError` with the path of a class instance, or a value with a destructor, that has none of
 * those methods.
 *
 * @example
 * const pool = tryClone({ sockets });
 * if (isErr(pool)) return pool;
 *
 * @borrowck tryClone
 * @borrows value
 */
export function tryClone<T>(value: Cloneable<T>): TryCloned<T>;
export function tryClone(value: unknown): unknown {
  if (!clonesItself(value)) return deepCopy(value);
  const copy = callClone(value);
  return isPending(copy, value) ? refusingToBeTested(copy, value) : copy;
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
export function clone<T, Wanted = unknown>(value: Infallible<T>): ClonedNow<T> & Claimed<Wanted>;
export function clone(value: unknown): unknown {
  // In an array, because the copy of an `Err` is no failure.
  if (!clonesItself(value)) return (unwrap(deepCopy(value, (copy) => [copy])) as unknown[])[0];
  const copy = callClone(value);
  return isPending(copy, value) ? Promise.resolve(copy).then((late) => unwrap(late)) : unwrap(copy);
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
  return typeof method === "function" ? method.call(value) : (tryClone<unknown>(value) as never);
}

function clonesItself(value: unknown): value is object {
  return typeof value === "object" && !!value && !!cloneMethodOf(value);
}

/**
 * Generic code that asks `isErr` of a clone would take a promise for the copy, and store it. The compiler cannot
 * see that in a type parameter, so the question throws.
 */
function refusingToBeTested(pending: PromiseLike<unknown>, original: object): Promise<unknown> {
  const promise = Promise.resolve(pending).then();
  return Object.defineProperty(promise, failed, {
    get() {
      promise.then(
        (late) => discard(late, original),
        () => {},
      );
      throw new TypeError("This clone is asynchronous: await it, or pass it to step() in a tryBlock()");
    },
  });
}
