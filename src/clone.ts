import type { Cloned, CloneError } from "../types/clone.js";
import type { MaybeTry } from "../types/effects.js";
import type { Borrowed } from "../types/markers.js";
import { deepCopy } from "./deep-copy.js";
import { unwrap } from "./maybe-try.js";

/**
 * @borrowck tryClone
 * @borrows value
 */
export function tryClone<T>(value: Borrowed<T>): MaybeTry<Cloned<T>, CloneError<T>> {
  return deepCopy(value) as never;
}

/**
 * @borrowck clone
 * @borrows value
 */
export function clone<T>(
  value: Borrowed<T> & ([CloneError<T>] extends [never] ? unknown : never),
): Cloned<T> {
  return unwrap(deepCopy(value)) as never;
}
