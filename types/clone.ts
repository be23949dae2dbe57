import type {
  BodyUnusable,
  CloneParts,
  IsAsyncCloning,
  MethodError,
  MethodResult,
  SelfCloning,
} from "./clone-parts.js";
import type { ClonedContent, ClonesContent, Contents, Known } from "./contents.js";
import type { MaybeTry } from "./effects.js";
import type { InferredAs, Named, Primitive, Staged } from "./generic.js";
import type { Borrowed, BorrowedMutMark, Lent, OwnedMark, Viewed, Without } from "./markers.js";
import type { Search } from "./search.js";

/**
 * A type that copies itself. With an `E` the copy can fail; without one, `clone()` returns `Self`.
 *
 * @example
 * class Cat implements Clone<Cat> {
 *   constructor(readonly name: string) {}
 *   clone(): Cat {
 *     return new Cat(this.name);
 *   }
 * }
 *
 * @borrowck Clone
 */
export interface Clone<Self, E = never> {
  clone(): MaybeTry<Self, E>;
}

/**
 * A type whose copy can fail, for those who want the name to say so. `try_clone()` is honoured too.
 *
 * @example
 * class Port implements TryClone<Port, "busy"> {
 *   tryClone(): MaybeTry<Port, "busy"> {
 *     return err("busy");
 *   }
 * }
 *
 * @borrowck TryClone
 */
export interface TryClone<Self, E> {
  tryClone(): MaybeTry<Self, E>;
}

/**
 * A borrowed form that makes an owned form of another type, as Rust's `str` makes a `String`.
 *
 * @example
 * class Span implements ToOwned<number[]> {
 *   constructor(readonly all: number[], readonly end: number) {}
 *   toOwned(): number[] {
 *     return this.all.slice(0, this.end);
 *   }
 * }
 */
export interface ToOwned<OwnedForm, E = never> {
  toOwned(): MaybeTry<OwnedForm, E>;
}

/** The `infer` makes this the same for any two type parameters, so that containers stay covariant. */
type Found<T, Key extends string> = [T] extends [infer Root]
  ? Search<Root, CloneParts<Known<Root>>, Key>
  : never;

type DeepError<T> = Found<T, "error">;

/**
 * What cloning a `T` can fail with, through fields, collections and promises; `never` if nothing.
 *
 * @example
 * type Plain = CloneError<{ names: string[] }>; // never
 * type Pool = CloneError<{ ports: Port[] }>; // "busy"
 *
 * @borrowck CloneError
 */
export type CloneError<T> = Staged<T, DeepError<T>, MemberErrors<T>>;

/** Takes the first step by itself, so that in generic code `CloneError<Item[]>` fits `CloneError<Item>`. */
type MemberErrors<T> = T extends ClonesContent
  ? DeepError<ClonedContent<T>>
  : T extends SelfCloning
    ? MethodError<T>
    : DeepError<Contents<T>>;

/** `unknown`, or the `Reason` if there is one. Generic code is let through, and checked at run time. */
type Unless<Reason> = Staged<Reason, unknown, [Reason] extends [never] ? unknown : Reason>;

/** Part of the `this` of a method that clones a `T` without waiting. */
export type WhereCloneable<T> = Unless<Found<T, "refusal" | "wait">>;

/** Part of the `this` of a method that clones a `T`, and may wait. */
export type WhereAsyncCloneable<T> = Unless<Found<T, "refusal">>;

/** Only the value's own method may be asynchronous, for then the result's type can say so. */
type WhereCloneableNow<T> = WhereCloneable<SyncCloning<T>>;

/** A lent `T`, if `tryClone` can copy it. */
export type Cloneable<T> = Lent<T, WhereCloneableNow<T>>;

/** A lent `T`, if `tryCloneAsync` can copy it. */
export type AsyncCloneable<T> = Lent<T, WhereAsyncCloneable<T>>;

/**
 * What `tryClone` returns for a `T`: the copy or a failure, or a promise of that if the clone method of `T` is
 * asynchronous.
 *
 * @example
 * type Spare = TryCloned<Port>; // MaybeTry<Port, "busy">
 */
export type TryCloned<T> = MaybeTry<ClonedNow<T, CloneError<T>>, CloneErrorNow<T>>;

/** What a clone gives without waiting: the copy, or a promise that may fail with `E`. */
export type ClonedNow<T, E = never> = Staged<MethodResult<T>, Cloned<T>, Promising<T, E>>;

/** What a clone can fail with before any waiting. */
export type CloneErrorNow<T> = Staged<MethodResult<T>, CloneError<T>, CloneError<SyncCloning<T>>>;

type Promising<T, E> = T extends unknown
  ? IsAsyncCloning<T> extends true
    ? Promise<MaybeTry<Unborrowed<T>, E>>
    : Unborrowed<T>
  : never;

type SyncCloning<T> = T extends unknown ? (IsAsyncCloning<T> extends true ? never : T) : never;

/**
 * A lent `T`, if cloning it cannot fail. A type parameter has to promise that by its bound. A used body does not
 * count: `clone` throws for it, as the platform's own method does.
 */
export type Infallible<T> = InferredAs<
  T,
  Borrowed<T>,
  Staged<
    T,
    Borrowed<T & InfallibleBound<T>>,
    [CloneError<T>] extends [BodyUnusable]
      ? (T | Borrowed<T>) & WhereCloneableNow<T>
      : T & UseTryClone<CloneError<T>>
  >
>;

type InfallibleBound<T> = Primitive | { clone(): T; tryClone?: never; try_clone?: never };

interface UseTryClone<E> {
  "cloning this can fail: use tryClone": E;
}

/** Marks a clone as owned where the context wants an owned value: nobody else has it. */
export type Claimed<Wanted> = Named<Wanted> & ([Wanted] extends [OwnedMark] ? OwnedMark : unknown);

/**
 * What `toOwned` returns for a `T`.
 *
 * @example
 * type Numbers = OwnedFormOf<Span>; // number[]
 */
export type OwnedFormOf<T> = T extends { toOwned(): infer Result } ? Result : TryCloned<T>;

/**
 * The type of a clone of `T`: `T` itself, but writable if `T` is a borrow or a shared value.
 *
 * @example
 * type Copy = Cloned<Borrowed<Doc>>; // Doc
 */
export type Cloned<T> = Staged<T, T, Unborrowed<T>>;

type Unborrowed<T> = T extends unknown
  ? [Viewed<T>] extends [never]
    ? T extends (infer Item)[]
      ? Staged<
          Item,
          T,
          [Viewed<Item>] extends [never]
            ? Without<T, BorrowedMutMark>
            : { [At in keyof T]: Unborrowed<T[At]> }
        >
      : Without<T, BorrowedMutMark>
    : Viewed<T>
  : never;
