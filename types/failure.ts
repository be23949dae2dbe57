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
}

export type { Err as Failure };
