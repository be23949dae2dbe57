import type { ErrorOf, MaybeTry } from "./effects.js";
import type { InferredAs, Named, Primitive, Staged } from "./generic.js";
import type { Borrowed, BorrowedMutMark, OwnedMark, Viewed, Without } from "./markers.js";
import type { ClonedContent, ClonesContent, Contents, Reach } from "./reach.js";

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

type SelfCloning = { tryClone(): unknown } | { try_clone(): unknown } | { clone(): unknown };

type MethodError<T> = T extends { tryClone(): infer Result }
  ? ErrorOf<Result>
  : T extends { try_clone(): infer Result }
    ? ErrorOf<Result>
    : T extends { clone(): infer Result }
      ? ErrorOf<Result>
      : never;

/** Goes through a container: to ask its `clone` would be circular for a type that holds itself. */
type DeepError<T> = MethodError<Reach<T, SelfCloning, ClonesContent>>;

/**
 * What cloning a `T` can fail with, through fields and collections; `never` if nothing.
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

/** A lent `T`, if cloning it cannot fail. A type parameter has to promise that by its bound. */
export type Infallible<T> = InferredAs<
  T,
  Borrowed<T>,
  Staged<
    T,
    Borrowed<T & InfallibleBound<T>>,
    [CloneError<T>] extends [never] ? T | Borrowed<T> : T & UseTryClone<CloneError<T>>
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
export type OwnedFormOf<T> = T extends { toOwned(): infer Result }
  ? Result
  : MaybeTry<Cloned<T>, CloneError<T>>;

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
