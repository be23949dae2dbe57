import type { Err, ErrorOf, SuccessOf } from "./effects.js";
import type { Staged } from "./generic.js";

/** What a step tells its block. Inside generic code a type parameter counts as a plain value, until it is known. */
export interface AnyStep {
  readonly failures: unknown;
  readonly waits: "waits";
}

/** Invariant, because the compiler drops a yielded type that is a subtype of another. */
interface Step<in out Result, in out E, in out Waiting extends "waits"> {
  readonly failures: Err<E> | StepFailures<Result>;
  readonly waits: Waiting | StepWaits<Result>;
}

/** What `step` returns for a `Result`, or for a failure with `E` beside it. */
export type Stepping<Result, E = never, Waiting extends "waits" = never> = Generator<
  Step<Result, E, Waiting>,
  Stepped<Result>,
  unknown
>;

/** What `yield* step(result)` evaluates to. */
export type Stepped<Result> = Staged<Result, Result, SuccessOf<Awaited<Result>>>;

/** The failures with which a step on a `Result` may leave its block. */
export type StepFailures<Result> = Staged<Result, never, FailuresOf<Awaited<Result>>>;

// `MaybeTry<unknown, E>` is `unknown`, so that has to count as fallible.
type FailuresOf<Result> = unknown extends Result
  ? Err<unknown>
  : Result extends unknown
    ? Err<ErrorOf<Result>>
    : never;

/** `"waits"` if a `Result` may be a promise, and otherwise `never`. */
export type StepWaits<Result> = Staged<
  Result,
  never,
  unknown extends Result ? never : Result extends PromiseLike<unknown> ? "waits" : never
>;

/** What `tryBlock` returns: the body's value or a step's failure, and a promise of either if a step may wait. */
export type TryBlock<Value, Failures, Waiting extends "waits"> =
  Value | Failures | { waits: Promise<Awaited<Value> | Failures> }[Waiting];
