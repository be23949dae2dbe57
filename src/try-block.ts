import type { MaybeTry } from "../types/effects.js";
import type { WhenKnown } from "../types/generic.js";
import type { AnyStep, Stepping, TryBlock } from "../types/try-block.js";
import { discard } from "./destroy.js";
import { isFailure } from "./failed.js";
import { isThenable } from "./plain.js";

/** A result that `step` hands to its block. Boxed, because an async generator would await a bare promise. */
type Paused = [result: unknown];
type State = IteratorResult<Paused, unknown>;
type Body = Generator<Paused, unknown> | AsyncGenerator<Paused, unknown>;

/**
 * Rust's `?`, written `yield* step(result)` inside a `tryBlock`. It awaits a promise, and then gives the
 * success, or leaves the block with the failure.
 *
 * @example
 * const port = yield* step(parse(text));
 *
 * @borrowck step
 */
export function step<Result>(this: WhenKnown<Result | Awaited<Result>>, result: Result): Stepping<Result>;
/**
 * Awaits a promise and gives the success or leaves the block, in generic code.
 *
 * @borrowck step
 */
export function step<T, E = never>(result: PromiseLike<MaybeTry<T, E>>): Stepping<T, E, "waits">;
/**
 * Gives the success or leaves the block, in generic code.
 *
 * @borrowck step
 */
export function step<T, E = never>(result: MaybeTry<T, E>): Stepping<T, E>;
export function step(result: unknown): Iterable<unknown> {
  return isThenable(result) || isFailure(result) ? pause(result) : new Finished(result);
}

function* pause(result: unknown): Generator<Paused, unknown, unknown> {
  return yield [result];
}

/** An iterator that returns `value` at once, and is its own last result. It costs far less than a generator. */
class Finished {
  readonly done = true;
  constructor(readonly value: unknown) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): this {
    return this;
  }
}

/**
 * Runs a body in which `yield* step(result)` returns early on a failure, through `finally` and `using`. The
 * block can fail only if a step can, and stays synchronous until a step meets a promise.
 *
 * @example
 * const address = tryBlock(function* () {
 *   const host = yield* step(parseHost(text));
 *   const port = yield* step(parsePort(text));
 *   return { host, port };
 * });
 *
 * @borrowck tryBlock
 */
export function tryBlock<Value, Steps extends AnyStep = never>(
  body: () => Generator<Steps, Value, unknown>,
): TryBlock<Value, Steps["failures"], Steps["waits"]>;
/**
 * Runs a body that may also `await`, and always gives a promise.
 *
 * @borrowck tryBlock
 */
export function tryBlock<Value, Steps extends AnyStep = never>(
  body: () => AsyncGenerator<Steps, Value, unknown>,
): Promise<Awaited<Value> | Steps["failures"]>;
export function tryBlock(start: () => unknown): unknown {
  const body = start() as Body;
  if (typeof body?.next !== "function") throw new TypeError("tryBlock() needs a `function*` as its body");
  const failures: unknown[] = [];
  let outcome: unknown;
  try {
    let state = body.next();
    while (!isThenable(state)) {
      if (state.done) return (outcome = outcomeOf(state.value, failures));
      if (isThenable(state.value?.[0])) break;
      state = resume(body, state.value, failures);
    }
    return finishAsync(body, state, failures.splice(0));
  } finally {
    discardReplaced(failures, outcome);
  }
}

async function finishAsync(body: Body, first: State | Promise<State>, failures: unknown[]): Promise<unknown> {
  let outcome: unknown;
  try {
    let state = await first;
    while (!state.done) {
      const paused = state.value;
      state = await (isThenable(paused?.[0])
        ? Promise.resolve(paused[0]).then(
            (result) => resume(body, [result], failures),
            (reason) => body.throw(reason),
          )
        : resume(body, paused, failures));
    }
    return (outcome = outcomeOf(state.value, failures));
  } finally {
    discardReplaced(failures, outcome);
  }
}

/** Gives the body a success, or makes it return a failure. Its `finally` blocks may take further steps. */
function resume(body: Body, paused: Paused, failures: unknown[]): State | Promise<State> {
  if (!Array.isArray(paused))
    return body.throw(new TypeError("In a tryBlock(), write `yield* step(result)`"));
  const [result] = paused;
  if (!isFailure(result)) return body.next(result);
  failures.push(result);
  return body.return(result);
}

/** Once a step has failed, the block has: no later `return`, as in a `finally`, makes a success of it. */
function outcomeOf(returned: unknown, failures: unknown[]): unknown {
  const last = failures.at(-1);
  if (!last || returned === last) return returned;
  discard(returned, last);
  return last;
}

/** A `finally` or a destructor may throw or fail in its turn. Nobody then gets the earlier failure. */
function discardReplaced(failures: unknown[], outcome: unknown): void {
  if (failures.length && failures[0] !== outcome) discard(failures, outcome);
}
