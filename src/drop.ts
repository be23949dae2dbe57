import type { SyncDroppable } from "../types/drop.js";
import type { Movable } from "../types/markers.js";
import { destroy, destroyAsync } from "./destroy.js";

/**
 * Moves a value and destroys it: by its `Symbol.dispose`, or else, for a plain object, array, `Map`, `Set` or
 * `Err`, member by member. A destructor that throws does not stop the others. A value with content that only
 * has `Symbol.asyncDispose` is refused.
 *
 * @example
 * drop({ input, output }); // disposes `input`, then `output`
 *
 * @borrowck drop
 * @consumes value
 */
export function drop<T>(value: Movable<T> & SyncDroppable<T>): void {
  destroy(value);
}

/**
 * Like `drop`, but prefers `Symbol.asyncDispose`, and awaits each destructor before it starts the next.
 *
 * @example
 * await dropAsync([await open("a.log"), await open("b.log")]);
 *
 * @borrowck dropAsync
 * @consumes value
 */
export function dropAsync<T>(value: Movable<T>): Promise<void> {
  return destroyAsync(value);
}

/**
 * Moves a value without destroying it: a leak on purpose.
 *
 * @example
 * forget(connection); // stays open until the process ends
 *
 * @borrowck forget
 * @consumes value
 */
export function forget<T>(value: Movable<T>): void;
export function forget(): void {}
