/// <reference lib="esnext.disposable" preserve="true" />
import type { Callable, Primitive } from "./generic.js";

/** Types that neither `clone` nor `drop` looks into. */
type Opaque =
  | Primitive
  | Callable
  | Date
  | RegExp
  | { readonly [Symbol.toStringTag]: string }
  | { dispatchEvent(event: never): boolean };

/** The types of the values directly inside a `T`. */
export type Contents<T> = T extends readonly (infer Item)[]
  ? Known<Item>
  : T extends ReadonlyMap<infer Key, infer Value>
    ? Known<Key> | Known<Value>
    : T extends ReadonlySet<infer Item>
      ? Known<Item>
      : T extends Opaque
        ? never
        : Pick<T, keyof T> extends T // Private state gives a class away, and a class is not looked into.
          ? { [Key in keyof T]-?: Known<T[Key]> }[keyof T & (string | number)]
          : never;

/** `any` and `unknown` would swallow the other members of a union. */
type Known<T> = unknown extends T ? never : T extends Primitive ? never : T;

/**
 * The types matching `Stop` that are reached from `T` through fields and collections. The search goes level
 * by level and remembers what it saw, so a recursive type ends and a long chain does not nest.
 */
export type Reach<T, Stop> = Extract<Search<Known<T>, Stop, never, []>, Stop>;

type Search<Level, Stop, Seen, Depth extends 0[]> =
  // Identity, not assignability: a subtype of a type that was seen may have more fields.
  (<Probe>() => Probe extends Seen | Level ? 1 : 0) extends <Probe>() => Probe extends Seen ? 1 : 0
    ? Seen
    : Depth["length"] extends MaxDepth
      ? Seen
      : Search<Below<Level, Stop>, Stop, Seen | Level, [...Depth, 0]>;

/** Asks for each type's contents apart, so that the compiler can reuse the answer. */
type Below<T, Stop> = T extends Stop ? never : Unpacked<Contents<T>, Stop>;

/** Steps through a collection at once, which keeps the levels few and small. */
type Unpacked<T, Stop> = T extends Stop ? T : T extends Opaque | readonly unknown[] ? Contents<T> : T;

/** Only a generic type that expands without end gets this deep. */
type MaxDepth = 256;
