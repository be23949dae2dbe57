/// <reference lib="esnext.disposable" preserve="true" />
import type { Contents, Known, Unpacked } from "./contents.js";
import type { Failure } from "./failure.js";
import type { Staged } from "./generic.js";
import type { Part, Search } from "./search.js";

/**
 * Whether destroying a `T` needs `Symbol.asyncDispose`: it, or something in it, has no `Symbol.dispose`.
 *
 * @example
 * type Files = NeedsAsyncDrop<{ log: AsyncDisposable }>; // true
 */
export type NeedsAsyncDrop<T> = [Search<T, DropParts<Known<T>>, "decisive">] extends [never] ? false : true;

type DropParts<T> = T extends unknown ? DropPart<T> : never;

interface DropPart<in out T> extends Part<T> {
  below: [Destructor<T>] extends [never] ? DropParts<Unpacked<Contents<T>, Resource>> : never;
  decisive: Exclude<Destructor<T>, Disposable>;
}

type Resource = Disposable | AsyncDisposable;

/** `T` if it destroys itself. An `Err` does so only by destroying its error. */
type Destructor<T> = T extends Failure<unknown> ? never : Extract<T, Resource>;

/** `unknown` if `drop` can destroy a `T`, and otherwise the reason why not. Generic code is checked at run time. */
export type SyncDroppable<T> = Staged<T, unknown, NeedsAsyncDrop<T> extends true ? UseDropAsync : unknown>;

interface UseDropAsync {
  "part of this value only has Symbol.asyncDispose: use dropAsync": never;
}
