/// <reference lib="esnext.disposable" preserve="true" />
import type { Callable, IsSame, Primitive } from "./generic.js";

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

/** The phantom key under which a container names the content that its `clone` clones. */
export declare const clones: unique symbol;

export interface ClonesContent<Content = unknown> {
  readonly [clones]: () => Content;
}

export type ClonedContent<T> = T extends ClonesContent<infer Content> ? Known<Content> : never;

/**
 * The types matching `Stop` that are reached from `T` through fields, collections and the containers that match
 * `Through`. The search goes level by level and remembers what it saw, so a recursive type ends and a long chain
 * does not nest.
 */
export type Reach<T, Stop, Through = never> = Stops<Search<Known<T>, Stop, Through, Watch<T>>, Stop, Through>;

type Stops<T, Stop, Through> = T extends Through ? never : T extends Stop ? T : never;

type Search<Level, Stop, Through, Stale, Seen = never, Depth extends 0[] = []> =
  // Identity, not assignability: a subtype of a type that was seen may have more fields.
  IsSame<Seen | Level, Seen> extends true
    ? Seen
    : Depth["length"] extends MaxDepth
      ? Seen
      : IsFanningOut<Level, Staler<Stale, Level, Seen>> extends true
        ? Seen | Level
        : Search<
            Below<Level, Stop, Through>,
            Stop,
            Through,
            Staler<Stale, Level, Seen>,
            Seen | Level,
            [...Depth, 0]
          >;

/** Asks for each type's contents apart, so that the compiler can reuse the answer. */
type Below<T, Stop, Through> = T extends Through
  ? ClonedContent<T>
  : T extends Stop
    ? never
    : Unpacked<Contents<T>, Stop>;

/** Steps through a collection at once, which keeps the levels few and small. */
type Unpacked<T, Stop> = T extends Collection ? (T extends Stop ? T : Contents<T>) : T;

interface Collection {
  [Symbol.iterator]: unknown;
}

/** Only a generic type that expands without end gets this deep. */
type MaxDepth = 256;

// A generic type that expands in k directions has k ** depth parts, so a search has to notice it early. Its sign
// is level after level of new record types without a new member name.

/** How many such levels there have been since the last new name, `Level` included. */
export type Staler<Stale, Level, Seen> = Stale extends number
  ? [Names<Level>] extends [Names<Seen>]
    ? IsSame<Seen | Records<Level>, Seen> extends true
      ? Stale
      : [1, 2, 3, 4, 4][Stale]
    : 0
  : Stale;

type Records<T> = T extends Opaque | readonly unknown[] ? never : string extends keyof T ? never : T;

type Names<T> = T extends unknown ? ([Records<T>] extends [never] ? never : keyof T) : never;

/** Whether a search should stop. A single chain costs little, so it is followed. */
export type IsFanningOut<Level, Stale> = Stale extends 4
  ? false extends IsSingle<Records<Level>>
    ? true
    : false
  : false;

type IsSingle<T, Whole = T> = T extends unknown ? IsSame<T, Whole> : never;

/**
 * The count to start with, if every path from `T` soon ends or meets one declaration again and again. A long way
 * through different declarations is searched to its end. Only the compiler knows declarations: it takes a
 * comparison for true once both sides have nested in themselves three times.
 */
export type Watch<T> = [Outline<Known<T>>] extends [EndsWithin<[]>] ? 0 : "unwatched";

type Outline<T> = T extends Opaque | readonly unknown[]
  ? { items: Outline<Contents<T>> }
  : { [Key in keyof T]-?: Outline<Unpacked<Known<T[Key]>, never>> };

type EndsWithin<Depth extends 0[]> = Depth["length"] extends 16
  ? never
  : { [key: string]: EndsWithin<[...Depth, 0]> };
