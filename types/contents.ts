import type { Callable, Primitive } from "./generic.js";

/** Types that neither `clone` nor `drop` looks into. */
export type Opaque =
  | Primitive
  | Callable
  | Date
  | RegExp
  | { readonly [Symbol.toStringTag]: string }
  | { dispatchEvent(event: never): boolean };

/** The types of the values directly inside a `T`. */
export type Contents<T> = T extends readonly (infer Item)[]
  ? Known<Item> | (Item[] extends T ? never : Fields<Omit<T, keyof unknown[] | `${number}`>>)
  : T extends ReadonlyMap<infer Key, infer Value>
    ? Known<Key> | Known<Value>
    : T extends ReadonlySet<infer Item>
      ? Known<Item>
      : T extends Opaque
        ? never
        : Pick<T, keyof T> extends T // Private state gives a class away, and a class is not looked into.
          ? Fields<T>
          : never;

type Fields<T> = { [Key in keyof T]-?: Known<T[Key]> }[keyof T & (string | number)];

/** `any` and `unknown` would swallow the other members of a union. */
export type Known<T> = unknown extends T ? never : T extends Primitive ? never : T;

/** The phantom key under which a container names the content that its `clone` clones. */
export declare const clones: unique symbol;

export interface ClonesContent<Content = unknown> {
  readonly [clones]: () => Content;
}

export type ClonedContent<T> = T extends ClonesContent<infer Content> ? Known<Content> : never;

/** Steps through a collection at once, unless it matches `Stop`. That keeps a search's levels few and small. */
export type Unpacked<T, Stop> = T extends Collection ? (T extends Stop ? T : Contents<T>) : T;

interface Collection {
  [Symbol.iterator]: unknown;
}
