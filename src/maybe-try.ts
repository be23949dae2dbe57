import type { Err, ErrorOf, MaybeTry, SuccessOf } from "../types/effects.js";
import type { Failure } from "../types/failure.js";
import type { Staged, WhenKnown } from "../types/generic.js";

// Most helpers have two signatures. The first takes a known union apart, however many kinds of `Err` it
// has; the second serves generic code, where only inference can tell `T` from `E`.

const Failed = class Err {
  declare readonly error: unknown;
  constructor(error: unknown) {
    this.error = error;
  }
};

/**
 * Makes a failure.
 *
 * @example
 * const parse = (text: string): MaybeTry<number, "empty"> => (text ? Number(text) : err("empty"));
 *
 * @borrowck err
 */
export function err<E>(error: E): Err<E> {
  return new Failed(error) as never;
}

/**
 * Tells a failure from a success, and narrows both ways.
 *
 * @example
 * const port = parse(text);
 * if (isErr(port)) return port;
 * listen(port);
 *
 * @borrowck isErr
 * @borrows result
 */
export function isErr<Result>(this: WhenKnown<Result>, result: Result): result is FailuresOf<Result>;
/**
 * Tells a failure from a success, in generic code.
 *
 * @borrowck isErr
 * @borrows result
 */
export function isErr<T, E = never>(result: MaybeTry<T, E>): result is Err<E>;
export function isErr(result: unknown): boolean {
  return result instanceof Failed;
}

type FailuresOf<Result> = unknown extends Result
  ? Result & Failure<unknown>
  : Extract<Result, Failure<unknown>>;

/**
 * Returns the success, or throws: the error itself if it is an `Error`, else an `Error` with it as `cause`.
 *
 * @example
 * const port = unwrap(parse("8080"));
 *
 * @borrowck unwrap
 * @forwards result
 */
export function unwrap<Result>(this: WhenKnown<Result>, result: Result): SuccessOf<Result>;
/**
 * Returns the success or throws, in generic code.
 *
 * @borrowck unwrap
 * @forwards result
 */
export function unwrap<T, E = never>(result: MaybeTry<T, E>): T;
export function unwrap(result: unknown): unknown {
  if (!(result instanceof Failed)) return result;
  const cause = result.error;
  if (cause instanceof Error) throw cause;
  throw new Error(`unwrap() met an Err: ${Object(cause) === cause ? "see `cause`" : String(cause)}`, {
    cause,
  });
}

/**
 * Returns the success, or else `fallback`.
 *
 * @example
 * const port = unwrapOr(parse(text), 8080);
 *
 * @forwards result
 */
export function unwrapOr<Result, Fallback>(
  this: WhenKnown<Result>,
  result: Result,
  fallback: Fallback,
): SuccessOf<Result> | Fallback;
/**
 * Returns the success or else `fallback`, in generic code.
 *
 * @forwards result
 */
export function unwrapOr<T, E = never, Fallback = T>(
  result: MaybeTry<T, E>,
  fallback: Fallback,
): T | Fallback;
export function unwrapOr(result: unknown, fallback: unknown): unknown {
  return result instanceof Failed ? fallback : result;
}

/**
 * Changes the success, and passes a failure on.
 *
 * @example
 * const address = map(parse(text), (port) => `localhost:${port}`);
 */
export function map<Result, U>(
  this: WhenKnown<Result>,
  result: Result,
  change: (value: SuccessOf<Result>) => U,
): MaybeTry<U, ErrorOf<Result>>;
/** Changes the success, in generic code. */
export function map<T, U, E = never>(result: MaybeTry<T, E>, change: (value: T) => U): MaybeTry<U, E>;
export function map(result: unknown, change: (value: unknown) => unknown): unknown {
  return result instanceof Failed ? result : change(result);
}

/**
 * Changes the error, and passes a success on. What could not fail still cannot.
 *
 * @example
 * const port = mapErr(parse(text), (reason) => new RangeError(reason));
 */
export function mapErr<Result, F>(
  this: WhenKnown<Result>,
  result: Result,
  change: (error: ErrorOf<Result>) => F,
): MaybeTry<SuccessOf<Result>, [ErrorOf<Result>] extends [never] ? never : F>;
/** Changes the error, in generic code. */
export function mapErr<T, F, E = never>(result: MaybeTry<T, E>, change: (error: E) => F): MaybeTry<T, F>;
export function mapErr(result: unknown, change: (error: never) => unknown): unknown {
  return result instanceof Failed ? new Failed(change(result.error as never)) : result;
}

/**
 * Goes on with a step that can fail too. The errors add up.
 *
 * @example
 * const port = andThen(parse(text), (n) => (n < 1024 ? err("reserved") : n));
 */
export function andThen<Result, Next>(
  this: WhenKnown<Result | Next>,
  result: Result,
  step: (value: SuccessOf<Result>) => Next,
): MaybeTry<SuccessOf<Next>, ErrorOf<Result> | ErrorOf<Next>>;
/** Goes on with a step that can fail too, in generic code. */
export function andThen<T, Next, E = never>(
  result: MaybeTry<T, E>,
  step: (value: T) => Next,
): MaybeTry<Next, E>;
export function andThen(result: unknown, step: (value: unknown) => unknown): unknown {
  return result instanceof Failed ? result : step(result);
}

/**
 * Gathers successes into an array, or returns the first failure and reads no further. A tuple stays a tuple.
 *
 * @example
 * const ports = all(["80", "443"].map(parse));
 */
export function all<Results extends readonly unknown[] | []>(
  this: WhenKnown<Results[number]>,
  results: Results,
): MaybeTry<{ -readonly [At in keyof Results]: SuccessOf<Results[At]> }, ErrorOf<Results[number]>>;
/** Gathers successes from any iterable, or in generic code. */
export function all<T, E = never>(results: Iterable<MaybeTry<T, E>>): MaybeTry<T[], E>;
export function all(results: Iterable<unknown>): unknown {
  const values: unknown[] = [];
  for (const result of results) {
    if (result instanceof Failed) return result;
    values.push(result);
  }
  return values;
}

/**
 * Runs `action`, and turns a throw into a failure. If it returns a promise, a rejection becomes one too.
 *
 * @example
 * const settings = attempt((): unknown => JSON.parse(text));
 * const reply = await attempt(() => fetch(url));
 *
 * @borrowck attempt
 */
export function attempt<T>(action: () => T): Attempted<T>;
export function attempt(action: () => unknown): unknown {
  try {
    const value = action();
    return value instanceof Promise ? value.catch(err) : value;
  } catch (error) {
    return new Failed(error);
  }
}

type Attempted<T> = Staged<T, MaybeTry<T, unknown>, Settled<T>>;

// An async function never throws, it only rejects.
type Settled<T> = 0 extends 1 & T
  ? T
  : [T] extends [never]
    ? Err<unknown>
    : [T] extends [Promise<infer Value>]
      ? Promise<MaybeTry<Value, unknown>>
      : MaybeTry<T, unknown>;
