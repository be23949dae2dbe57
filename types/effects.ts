import type { Failure } from "./failure.js";
import type { Staged } from "./generic.js";

/**
 * A failure that carries `error`. `Err<never>` is `never`: what cannot fail has no failure case.
 *
 * @example
 * const failure: Err<string> = err("disk full");
 * failure.error; // "disk full"
 */
export type Err<E> =
  // A pair, because `[E] extends [never]` would narrow `E` to `never` in the branch that generic code sees.
  [E, E] extends [never, never] ? Staged<E, Failure<E>, never> : Failure<E>;

/**
 * A `T`, or a failure with `E`. Success is not boxed, so `MaybeTry<T>` is `T` itself. Rust's `Result<T, E>`.
 *
 * @example
 * function half(n: number): MaybeTry<number, "odd"> {
 *   return n % 2 ? err("odd") : n / 2;
 * }
 *
 * @borrowck MaybeTry
 */
export type MaybeTry<T, E = never> = T | Err<E>;

/**
 * The success part of a `MaybeTry`.
 *
 * @example
 * type Value = SuccessOf<MaybeTry<number, Error>>; // number
 */
export type SuccessOf<Result> = Result extends Failure<unknown> ? never : Result;

/**
 * What a `MaybeTry` can fail with; `never` for any other type. A `maybe try` trait computes its error with it.
 *
 * @example
 * type ParseError<P extends { parse(): unknown }> = ErrorOf<ReturnType<P["parse"]>>;
 */
export type ErrorOf<Result> = 0 extends 1 & Result ? never : Result extends Failure<infer E> ? E : never;

/**
 * `F` if there is an `E` to make it from, and otherwise `never`: what could not fail still cannot.
 *
 * @example
 * function explain<T, E>(result: MaybeTry<T, E>): MaybeTry<T, MappedError<E, string>> {
 *   return mapErr(result, String);
 * }
 */
export type MappedError<E, F> = Staged<E, F, [E] extends [never] ? never : F>;
