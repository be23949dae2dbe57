/// <reference lib="esnext.disposable" preserve="true" />
import type { Callable, Primitive } from "./generic.js";
import type {
  Borrowed,
  BorrowedMark,
  BorrowedMutMark,
  OwnershipKey,
  Shared,
  SharedMark,
  Stripped,
  ViewedKey,
} from "./markers.js";

type Access = "borrowed" | "shared";

/** The deep read-only view behind `Borrowed` and `Shared`. Members are computed when they are looked at. */
export type View<T, Mode extends Access> = T extends unknown
  ? OwnershipKey extends keyof T
    ? ViewedKey extends keyof T
      ? T
      : UnmarkedView<Stripped<T>, Mode>
    : UnmarkedView<T, Mode>
  : never;

type UnmarkedView<T, Mode extends Access> = T extends Primitive | Callable
  ? T
  : T extends object
    ? Shape<T, Mode> & (Mode extends "shared" ? SharedMark<T> : BorrowedMark<T>)
    : T;

type Member<T, Mode extends Access> = Mode extends "shared" ? Shared<T> : Borrowed<T>;

type Members<T, Mode extends Access> = { readonly [Key in keyof T]: Member<T[Key], Mode> };

type MembersExcept<T, Hidden, Mode extends Access> = {
  readonly [Key in keyof T as Exclude<Key, Hidden | OwnerOnly>]: Member<T[Key], Mode>;
};

type OwnerOnly = typeof Symbol.dispose | typeof Symbol.asyncDispose | OwnershipKey;

/** Every type that needs more than `readonly` has one of these keys, so plain data pays for one test. */
type SpecialKey = OwnerOnly | typeof Symbol.iterator | typeof Symbol.toStringTag | typeof Symbol.toPrimitive;

type Shape<T, Mode extends Access> = [keyof T & SpecialKey] extends [never]
  ? Members<T, Mode>
  : T extends readonly unknown[]
    ? ArrayShape<T, Mode>
    : T extends ReadonlyMap<infer Key, infer Value>
      ? ReadonlyMap<Member<Key, Mode>, Member<Value, Mode>> & Extras<T, keyof Map<Key, Value>, Mode>
      : T extends ReadonlySet<infer Item>
        ? ReadonlySet<Member<Item, Mode>> & Extras<T, keyof Set<Item>, Mode>
        : T extends Promise<infer Value>
          ? Promise<Member<Value, Mode>> & Extras<T, keyof Promise<Value>, Mode>
          : T extends ArrayBufferView
            ? BytesShape<T, Mode>
            : T extends ArrayBufferLike
              ? BufferShape<T>
              : T extends WeakMap<infer Key, infer Value>
                ? {
                    get(key: Borrowed<Key>): Member<Value, Mode> | undefined;
                    has(key: Borrowed<Key>): boolean;
                  } & Extras<T, keyof WeakMap<Key, Value>, Mode>
                : MembersExcept<T, Mutators<T>, Mode>;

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

/** Methods whose result is the same memory. Node's `Buffer`, known by `readUInt8`, does not copy in `slice`. */
type ByteAliases<T> = keyof T & ("subarray" | "valueOf" | ("readUInt8" extends keyof T ? "slice" : never));

type BytesShape<T, Mode extends Access> = MembersExcept<T, ByteMutators | ByteAliases<T>, Mode> & {
  readonly [Key in ByteAliases<T>]: Key extends "valueOf"
    ? () => unknown
    : (start?: number, end?: number) => Member<T, Mode>;
};

/** The mutators stay, uncallable, so that borrowed bytes still fit `TextDecoder` and other readers. */
type BufferShape<T> = {
  readonly [Key in keyof T]: Key extends "grow" | "resize" | `transfer${string}`
    ? T[Key] extends (...values: infer Values) => infer Result
      ? (this: BorrowedMutMark, ...values: Values) => Result
      : T[Key]
    : T[Key];
};
