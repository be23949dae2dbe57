/// <reference lib="esnext.disposable" preserve="true" />
import type { Contents, Known } from "./contents.js";
import type { FailedKey } from "./failure.js";
import type { Staged } from "./generic.js";
import type { Part, Search } from "./search.js";

/** The phantom key under which a container names its content. Its `Symbol.toStringTag` names its kind. */
export declare const holds: unique symbol;

export type HoldsKey = typeof holds;

export type ContentOf<Holder> = Holder extends { readonly [holds]: () => infer Content } ? Content : never;

export type KindOf<Holder> = Holder[keyof Holder & typeof Symbol.toStringTag];

/** The type of a container's `Symbol.dispose`. */
export type SyncDispose<Content> = UnlessOnlyAsync<OnlyAsync<Content>, () => void>;

/** Part of the `this` of a method that destroys `Content` without waiting. */
export type WhereSyncDisposable<Content> = UnlessOnlyAsync<OnlyAsync<Content>, unknown>;

/** Generic code is let through, and checked at run time. */
type UnlessOnlyAsync<Found, Granted> = Staged<
  Found,
  Granted,
  [Found] extends [never] ? Granted : UseAwaitUsing
>;

interface UseAwaitUsing {
  "the content only has Symbol.asyncDispose: use `await using` or dropAsync": never;
}

// `NeedsAsyncDrop` would ask a container for its `Symbol.dispose`, which is circular for a type that holds
// itself. This search looks at keys only, and goes through containers by their content.
type OnlyAsync<Content> = Search<Content, HeldParts<Known<Content>>, "decisive">;

type HeldParts<T> = T extends unknown ? HeldPart<T> : never;

interface HeldPart<in out T> extends Part<T> {
  below: HeldParts<Exclude<Below<T>, "async">>;
  decisive: Extract<Below<T>, "async">;
}

type Below<T> = HoldsKey extends keyof T
  ? KindOf<T> extends "Weak" | "MutexGuard" | "ManuallyDrop"
    ? never
    : Known<ContentOf<T>>
  : FailedKey extends keyof T
    ? Contents<T>
    : typeof Symbol.dispose extends keyof T
      ? never
      : typeof Symbol.asyncDispose extends keyof T
        ? "async"
        : Contents<T>;
