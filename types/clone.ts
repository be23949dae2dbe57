import type { ErrorOf, MaybeTry } from "./effects.js";
import type { Staged } from "./generic.js";
import type { Viewed } from "./markers.js";
import type { Reach } from "./reach.js";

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

type DeepError<T> = MethodError<Reach<T, SelfCloning>>;

/**
 * What cloning a `T` can fail with, through fields and collections; `never` if nothing.
 *
 * @example
 * type Plain = CloneError<{ names: string[] }>; // never
 * type Pool = CloneError<{ ports: Port[] }>; // "busy"
 *
 * @borrowck CloneError
 */
export type CloneError<T> = DeepError<T>;

/**
 * The type of a clone of `T`: `T` itself, but writable if `T` is a borrow or a shared value.
 *
 * @example
 * type Copy = Cloned<Borrowed<Doc>>; // Doc
 */
export type Cloned<T> = Staged<T, T, Unborrowed<T>>;

type Unborrowed<T> = T extends unknown ? ([Viewed<T>] extends [never] ? T : Viewed<T>) : never;
