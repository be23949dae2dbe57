import type { Err, ErrorOf, MappedError, MaybeTry, SuccessOf } from "../types/effects.js";
import type { Failure } from "../types/failure.js";
import type { Staged, WhenKnown } from "../types/generic.js";
import { discard } from "./destroy.js";
import { err } from "./err.js";
import { isFailure } from "./failed.js";
import { isError, isSet, isThenable } from "./plain.js";

// Most helpers have two signatures. The first takes a known union apart, however many kinds of `Err` it
// has; the second serves generic code, where only inference can tell `T` from `E`.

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
  return isFailure(result);
}

/**
 * Tells a success from a failure, and narrows both ways.
 *
 * @example
 * const ports = texts.map(parse).filter((port) => isOk(port));
 *
 * @borrowck isOk
 * @borrows result
 */
export function isOk<Result>(
  this: WhenKnown<Result>,
  result: Result,
): result is Exclude<Result, Failure<unknown>>;
/**
 * Tells a success from a failure, in generic code.
 *
 * @borrowck isOk
 * @borrows result
 */
export function isOk<T, E = never>(result: MaybeTry<T, E>): result is T;
export function isOk(result: unknown): boolean {
  return !isFailure(result);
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
  if (!isFailure(result)) return result;
  const cause = result.error;
  if (isError(cause)) throw cause;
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
  return isFailure(result) ? fallback : result;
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
  return isFailure(result) ? result : change(result);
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
): MaybeTry<SuccessOf<Result>, MappedError<ErrorOf<Result>, F>>;
/** Changes the error, in generic code. */
export function mapErr<T, F, E = never>(
  result: MaybeTry<T, E>,
  change: (error: E) => F,
): MaybeTry<T, MappedError<E, F>>;
export function mapErr(result: unknown, change: (error: never) => unknown): unknown {
  return isFailure(result) ? err(change(result.error as never)) : result;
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
  return isFailure(result) ? result : step(result);
}

/**
 * Passes a success on, and hands the error to `recover`, which can fail too.
 *
 * @example
 * const port = orElse(parse(text), () => parse(fallbackText));
 *
 * @borrowck orElse
 * @forwards result
 */
export function orElse<Result, Next>(
  this: WhenKnown<Result | Next>,
  result: Result,
  recover: (error: ErrorOf<Result>) => Next,
): SuccessOf<Result> | MappedError<ErrorOf<Result>, Next>;
/**
 * Recovers from a failure, in generic code.
 *
 * @borrowck orElse
 * @forwards result
 */
export function orElse<T, Next, E = never>(
  result: MaybeTry<T, E>,
  recover: (error: E) => Next,
): T | MappedError<E, Next>;
export function orElse(result: unknown, recover: (error: never) => unknown): unknown {
  return isFailure(result) ? recover(result.error as never) : result;
}

/**
 * Hands the success to one function or the error to the other, and returns what that returns.
 *
 * @example
 * const line = match(parse(text), (port) => `port ${port}`, (reason) => `no port: ${reason}`);
 *
 * @borrowck match
 */
export function match<Result, Succeeded, Failed>(
  this: WhenKnown<Result>,
  result: Result,
  onSuccess: (value: SuccessOf<Result>) => Succeeded,
  onError: (error: ErrorOf<Result>) => Failed,
): Succeeded | Failed;
/**
 * Handles both outcomes, in generic code.
 *
 * @borrowck match
 */
export function match<T, Succeeded, Failed, E = never>(
  result: MaybeTry<T, E>,
  onSuccess: (value: T) => Succeeded,
  onError: (error: E) => Failed,
): Succeeded | Failed;
export function match(
  result: unknown,
  onSuccess: (value: unknown) => unknown,
  onError: (error: never) => unknown,
): unknown {
  return isFailure(result) ? onError(result.error as never) : onSuccess(result);
}

/**
 * Gathers successes into an array; a tuple stays a tuple. At the first failure it destroys every other result,
 * as `drop` would, and returns that failure. An iterator is read no further.
 *
 * @example
 * const ports = all(["80", "443"].map(parse));
 *
 * @borrowck all
 */
export function all<Results extends readonly unknown[] | []>(
  this: WhenKnown<Results[number]>,
  results: Results,
): MaybeTry<{ -readonly [At in keyof Results]: SuccessOf<Results[At]> }, ErrorOf<Results[number]>>;
/**
 * Gathers successes from any iterable, or in generic code.
 *
 * @borrowck all
 */
export function all<T, E = never>(results: Iterable<MaybeTry<T, E>>): MaybeTry<T[], E>;
export function all(results: Iterable<unknown>): unknown {
  const values: unknown[] = [];
  try {
    for (const result of results) {
      if (isFailure(result)) {
        // The rest of a collection exists already, while an iterator has yet to make its own.
        discard(Array.isArray(results) || isSet(results) ? results : values, result);
        return result;
      }
      values.push(result);
    }
  } catch (error) {
    discard(values);
    throw error;
  }
  return values;
}

/**
 * Runs `action`, and turns a throw into a failure. If it returns a promise or any thenable, a rejection becomes one too.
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
    return isThenable(value) ? Promise.resolve(value).catch(err) : value;
  } catch (error) {
    return err(error);
  }
}

type Attempted<T> = Staged<T, MaybeTry<T, unknown>, Settled<T>>;

// An async function never throws, it only rejects.
type Settled<T> = 0 extends 1 & T
  ? T
  : [T] extends [never]
    ? Err<unknown>
    : [T] extends [PromiseLike<unknown>]
      ? Promise<MaybeTry<Awaited<T>, unknown>>
      : MaybeTry<T, unknown>;
