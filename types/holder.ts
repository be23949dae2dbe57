/// <reference lib="esnext.disposable" preserve="true" />
import type { Staged } from "./generic.js";
import type { Contents, IsFanningOut, Staler, Watch } from "./reach.js";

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
type OnlyAsync<Level, Stale = Watch<Level>, Seen = never, Depth extends 0[] = []> = [Level] extends [never]
  ? never
  : "async" extends Below<Level>
    ? true
    : Depth["length"] extends MaxDepth
      ? never
      : IsFanningOut<Level, Staler<Stale, Level, Seen>> extends true
        ? never
        : OnlyAsync<Below<Level>, Staler<Stale, Level, Seen>, Seen | Level, [...Depth, 0]>;

/** Anything deeper is refused at run time. */
type MaxDepth = 12;

type Below<T> = unknown extends T
  ? never
  : T extends object
    ? HoldsKey extends keyof T
      ? KindOf<T> extends "Weak" | "MutexGuard" | "ManuallyDrop"
        ? never
        : Contents<[ContentOf<T>]>
      : typeof Symbol.dispose extends keyof T
        ? never
        : typeof Symbol.asyncDispose extends keyof T
          ? "async"
          : Contents<T>
    : never;
