/// <reference lib="esnext.disposable" preserve="true" />
import type { Staged } from "./generic.js";
import type { Reach } from "./reach.js";

/**
 * Whether destroying a `T` needs `Symbol.asyncDispose`: it, or something in it, has no `Symbol.dispose`.
 *
 * @example
 * type Files = NeedsAsyncDrop<{ log: AsyncDisposable }>; // true
 */
export type NeedsAsyncDrop<T> = [Exclude<Reach<T, Disposable | AsyncDisposable>, Disposable>] extends [never]
  ? false
  : true;

/** `unknown` if `drop` can destroy a `T`, and otherwise the reason why not. Generic code is checked at run time. */
export type SyncDroppable<T> = Staged<T, unknown, NeedsAsyncDrop<T> extends true ? UseDropAsync : unknown>;

interface UseDropAsync {
  "part of this value only has Symbol.asyncDispose: use dropAsync": never;
}
