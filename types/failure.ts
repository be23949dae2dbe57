/// <reference lib="esnext.disposable" preserve="true" />
declare const failed: unique symbol;

/**
 * The failure object. The public `Err` wraps it so that `Err<never>` is `never`; it has the same name
 * because hovers and errors show this one.
 *
 * @borrowck Err
 */
interface Err<out E> {
  readonly [failed]: true;
  readonly error: E;
  /** Destroys `error`, as `drop` would. A second time does nothing. */
  [Symbol.dispose](): void;
  /** Destroys `error`, as `dropAsync` would. A second time does nothing. */
  [Symbol.asyncDispose](): Promise<void>;
}

export type FailedKey = typeof failed;

export type { Err as Failure };
