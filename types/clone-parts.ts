// What cloning does with one type, a level deep. `clone.ts` applies it to all that a type reaches.
import type { ClonedContent, ClonesContent, Contents, Unpacked } from "./contents.js";
import type { ErrorOf } from "./effects.js";
import type { Staged } from "./generic.js";
import type { HoldsKey, KindOf } from "./holder.js";
import type { Part } from "./search.js";

declare const unusable: unique symbol;

/**
 * What cloning a `Request` or a `Response` fails with: the platform's `TypeError` for a body that was read or
 * is locked.
 *
 * @example
 * const spare: MaybeTry<Response, BodyUnusable> = tryClone(reply);
 *
 * @borrowck BodyUnusable
 */
export interface BodyUnusable extends TypeError {
  readonly [unusable]: true;
}

export type SelfCloning = { tryClone(): unknown } | { try_clone(): unknown } | { clone(): unknown };

export type MethodResult<T> = T extends { tryClone(): infer Result }
  ? Result
  : T extends { try_clone(): infer Result }
    ? Result
    : T extends { clone(): infer Result }
      ? Result
      : never;

export type MethodError<T> = unknown extends T
  ? never
  : | ErrorOf<MethodResult<T>>
    | LateError<MethodResult<T>>
    | (T extends { bodyUsed: boolean } ? BodyUnusable : never);

type LateError<Result> = Staged<Result, never, ErrorOf<Awaited<Result>>>;

/** Whether the clone method of `T` may return a promise. A query builder is a thenable itself, and so is its copy. */
export type IsAsyncCloning<T> = T extends ClonesContent | Thenable
  ? false
  : unknown extends MethodResult<T>
    ? false
    : [Extract<MethodResult<T>, Thenable>] extends [never]
      ? false
      : true;

interface Thenable {
  then(...values: never): unknown;
}

export type CloneParts<T> = T extends unknown ? ClonePart<T> : never;

interface ClonePart<in out T> extends Part<T> {
  below: CloneParts<
    Way<T> extends "content"
      ? ClonedContent<T>
      : Way<T> extends "members"
        ? Unpacked<Contents<T>, SelfCloning>
        : never
  >;
  error: Way<T> extends "method" ? MethodError<T> : never;
  wait: Way<T> extends "method" ? (IsAsyncCloning<T> extends true ? UseTryCloneAsync : never) : never;
  refusal: Way<T> extends "none" ? HasNoClone<KindOf<T>> : never;
  decisive: never;
}

/** A container goes by its content: to ask its `clone` would be circular for a type that holds itself. */
type Way<T> = T extends ClonesContent
  ? "content"
  : T extends SelfCloning
    ? "method"
    : T extends { readonly [Key in HoldsKey]: unknown }
      ? "none"
      : "members";

interface UseTryCloneAsync {
  "part of this value clones asynchronously: use tryCloneAsync": never;
}

interface HasNoClone<Container> {
  "this container cannot be cloned: share it through an Rc or an Arc": Container;
}
