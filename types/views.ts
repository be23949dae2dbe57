/// <reference lib="esnext.disposable" preserve="true" />
import type { FailedKey } from "./failure.js";
import type { Callable, Primitive } from "./generic.js";
import type * as marker from "./markers.js";

type Access = "borrowed" | "shared";

// The first branch of each view is `undefined` by a detour. Meeting a mapped type first, the compiler stops
// trusting its guess that a view is invariant, so that an `Rc<Dog>` fits an `Rc<Animal>`.
// To learn that, it compares two generic views branch by branch, once in every program. `infer Known` makes
// the large branches the same type on both sides, which saves it about a second.

/** The deep read-only view behind `Borrowed`. Members are computed when they are looked at. */
export type BorrowedView<T> = T extends undefined
  ? { [Key in keyof T]: T[Key] }
  : T extends object
    ? T extends Indirect
      ? T extends infer Known
        ? IndirectView<Known, "borrowed">
        : never
      : Borrowed<T>
    : T;

/** The deep read-only view behind `Shared`. */
export type SharedView<T> = T extends undefined
  ? { [Key in keyof T]: T[Key] }
  : T extends object
    ? T extends Indirect
      ? T extends infer Known
        ? IndirectView<Known, "shared">
        : never
      : Shared<T>
    : T;

// The view of one object. These have the public markers' names because a hover shows them for each member
// of a union. Plain data, the usual case, is spelt out in each to spare the compiler a choice per field.
type Borrowed<T> = (T extends Special
  ? T extends infer Known
    ? Shape<Known, "borrowed">
    : never
  : { readonly [Key in keyof T]: marker.Borrowed<T[Key]> }) &
  marker.BorrowedMark<T>;
type Shared<T> = (T extends Special
  ? T extends infer Known
    ? Shape<Known, "shared"> & Lookups<Known>
    : never
  : { readonly [Key in keyof T]: marker.Shared<T[Key]> }) &
  marker.SharedMark<T>;

/** Nothing plain is `Shared`, so a shared collection needs these to be searched for a plain key. */
type Lookups<T> = T extends readonly (infer Item)[]
  ? Pick<readonly marker.Borrowed<Item>[], "includes" | "indexOf" | "lastIndexOf">
  : T extends ReadonlyMap<infer Key, infer Value>
    ? Pick<ReadonlyMap<marker.Borrowed<Key>, marker.Shared<Value>>, "get" | "has">
    : T extends ReadonlySet<infer Item>
      ? Pick<ReadonlySet<marker.Borrowed<Item>>, "has">
      : unknown;

/** Objects that are not viewed as they stand: branded primitives, functions, and marked values. */
type Indirect = Primitive | Callable | Marked;

/** Having only an optional key, this matches the types that have the key, and empty ones. */
type Marked = { [Key in marker.OwnershipKey]?: unknown };

/** A view stays as it is; any other marker comes off first. */
type IndirectView<T, Mode extends Access> = [marker.Viewed<T>] extends [never]
  ? UnmarkedView<marker.Stripped<T>, Mode>
  : T;

type UnmarkedView<T, Mode extends Access> = T extends Primitive | Callable
  ? T
  : Mode extends "shared"
    ? Shared<T>
    : Borrowed<T>;

/** Every object that needs more than `readonly`. */
type Special =
  | Marked
  | { [Symbol.iterator]: unknown }
  | { [Symbol.toPrimitive]: unknown }
  | { [Symbol.toStringTag]: unknown }
  | { [Symbol.dispose]: unknown }
  | { [Symbol.asyncDispose]: unknown };

type Member<T, Mode extends Access> = Mode extends "shared" ? marker.Shared<T> : marker.Borrowed<T>;

type Members<T, Mode extends Access> = { readonly [Key in keyof T]: Member<T[Key], Mode> };

type MembersExcept<T, Hidden, Mode extends Access> = {
  readonly [Key in keyof T as Exclude<Key, Hidden | OwnerOnly>]: Member<T[Key], Mode>;
};

type OwnerOnly = typeof Symbol.dispose | typeof Symbol.asyncDispose | marker.OwnershipKey;

type Shape<T, Mode extends Access> = T extends readonly unknown[]
  ? ArrayShape<T, Mode>
  : T extends ReadonlyMap<infer Key, infer Value>
    ? ReadonlyMap<Member<Key, Mode>, Member<Value, Mode>> & Extras<T, keyof Map<Key, Value>, Mode>
    : T extends ReadonlySet<infer Item>
      ? ReadonlySet<Member<Item, Mode>> & Extras<T, keyof Set<Item>, Mode>
      : T extends Promise<infer Value>
        ? Promise<Member<Value, Mode>> & Extras<T, keyof Promise<Value>, Mode>
        : T extends ArrayBufferView
          ? ReadonlyBytes<T, Mode>
          : T extends ArrayBufferLike
            ? BufferShape<T>
            : T extends WeakMap<infer Key, infer Value>
              ? {
                  get(key: marker.Borrowed<Key>): Member<Value, Mode> | undefined;
                  has(key: marker.Borrowed<Key>): boolean;
                } & Extras<T, keyof WeakMap<Key, Value>, Mode>
              : FailedKey extends keyof T
                ? Members<T, Mode> // With its destructors, or it would no longer be an `Err`.
                : ReadonlyObject<T, Mode>;

// The compiler prints these shapes when it refuses a view. Each is a mapped type of its own, because an alias of
// `MembersExcept` would be printed as that, with its list of hidden keys.
type ReadonlyObject<T, Mode extends Access> = {
  readonly [Key in keyof T as Exclude<Key, Mutators<T> | OwnerOnly>]: Member<T[Key], Mode>;
};

type Mutators<T> = T extends Date
  ? keyof Date & `set${string}`
  : T extends { readonly [Symbol.toStringTag]: string; add(item: never): unknown; has(item: never): boolean }
    ? "add" | "delete"
    : never;

/** The members that a subclass or an intersection adds to a built-in. */
type Extras<T, BuiltIn, Mode extends Access> = [keyof T] extends [BuiltIn]
  ? unknown
  : MembersExcept<T, BuiltIn, Mode>;

type ArrayShape<T extends readonly unknown[], Mode extends Access> = T[number][] extends T
  ? readonly Member<T[number], Mode>[]
  : IsMappableTuple<T> extends true
    ? Members<T, Mode>
    : readonly Member<T[number], Mode>[] & MembersExcept<T, Exclude<keyof unknown[], "length">, Mode>;

/** The compiler maps a tuple's elements at once, which would never end for one that contains itself. */
type IsMappableTuple<T extends readonly unknown[]> = keyof T extends keyof unknown[] | `${number}`
  ? unknown extends T[number]
    ? true
    : T extends T[number]
      ? false
      : true
  : false;

type ByteMutators =
  "copyWithin" | "fill" | "reverse" | "sort" | `${"set" | "swap" | "write"}${string}` | `${string}Write`;

type ReadonlyBytes<T, Mode extends Access> = {
  readonly [Key in keyof T as Exclude<Key, ByteMutators | "valueOf" | OwnerOnly>]: Key extends "subarray"
    ? (start?: number, end?: number) => Member<T, Mode> // A subarray is the same memory.
    : Member<T[Key], Mode>;
};

/** The mutators stay, uncallable, so that borrowed bytes still fit `TextDecoder` and other readers. */
type BufferShape<T> = {
  readonly [Key in keyof T]: Key extends "grow" | "resize" | `transfer${string}`
    ? T[Key] extends (...values: infer Values) => infer Result
      ? (this: marker.BorrowedMutMark, ...values: Values) => Result
      : T[Key]
    : T[Key];
};
