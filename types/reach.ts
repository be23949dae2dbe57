/// <reference lib="esnext.disposable" preserve="true" />
import type { Callable, Primitive } from "./generic.js";
import type { OwnershipKey, ViewedKey } from "./markers.js";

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
        : { [Key in keyof T]-?: Known<T[Key]> }[Exclude<keyof T, OwnershipKey | ViewedKey>];

/** `any` and `unknown` would swallow the other members of a union. */
type Known<T> = unknown extends T ? never : T extends Primitive ? never : T;

/**
 * The types matching `Stop` that are reached from `T` through fields and collections. The search goes level
 * by level and remembers what it saw, so a recursive type ends and a long chain does not nest.
 */
export type Reach<T, Stop> = Extract<Search<Known<T>, Stop, never, []>, Stop>;

type Search<Level, Stop, Seen, Depth extends 0[]> = [Level] extends [never]
  ? Seen
  : Depth["length"] extends MaxDepth
    ? Seen
    : Search<Unseen<Contents<Exclude<Level, Stop>>, Seen | Level>, Stop, Seen | Level, [...Depth, 0]>;

/** Only a generic type that expands without end gets this deep. */
type MaxDepth = 256;

/** Compares by identity: a subtype of a type that was seen may have more fields. */
type Unseen<T, Seen> = T extends Seen ? (Identical<T, Seen> extends never ? T : never) : T;

type Identical<T, Candidates> = Candidates extends unknown
  ? (<Probe>() => Probe extends T ? 1 : 0) extends <Probe>() => Probe extends Candidates ? 1 : 0
    ? true
    : never
  : never;
