import type { Cloned } from "../types/clone.js";
import type {
  Borrowed,
  BorrowedMut,
  Lent,
  Movable,
  OrOwned,
  Owned,
  Shared,
  Unique,
  Unmarked,
} from "../types/markers.js";

/**
 * Claims a value: from here on it moves, as in Rust. Returns its argument.
 *
 * @example
 * const doc = own({ title: "Notes" });
 *
 * @borrowck own
 * @consumes value
 */
export function own<T>(value: Movable<T>): Owned<T> {
  return value as Owned<T>;
}

/**
 * Claims a fresh value, to which nothing else refers. Returns its argument.
 *
 * @example
 * const names = unique<string[]>([]);
 *
 * @borrowck unique
 * @consumes fresh
 */
export function unique<T>(fresh: Movable<T>): Unique<T> {
  return fresh as Unique<T>;
}

/**
 * Gives up a unique value for a read-only one that anybody may keep. Returns its argument, unfrozen.
 *
 * @example
 * const limits = share(unique({ retries: 3 }));
 *
 * @borrowck share
 * @consumes value
 */
export function share<T>(value: Unique<T>): Shared<Unmarked<T>> {
  return value as never;
}

/**
 * Lends a value for reading, until the result's last use. Returns its argument.
 *
 * @example
 * const view = borrow(doc);
 * console.log(view.title);
 *
 * @borrowck borrow
 */
export function borrow<T>(value: OrOwned<T, Lent<T>>): Borrowed<Unmarked<T>> {
  return value as never;
}

/**
 * Lends a value for writing, to one borrower, until the result's last use. Returns its argument.
 *
 * @example
 * const editor = borrowMut(doc);
 * editor.title = "New";
 *
 * @borrowck borrowMut
 */
export function borrowMut<T>(value: OrOwned<T, BorrowedMut<T>>): BorrowedMut<Unmarked<T>> {
  return value as never;
}

/**
 * Gives a view its plain type, for code that only reads but was not written to take a view. Returns its
 * argument, which the lint rules still treat as the view.
 *
 * @example
 * hash.update(lend(bytes));
 *
 * @borrowck lend
 * @forwards view
 */
export function lend<T>(view: Lent<T>): Unmarked<Cloned<T>> {
  return view as never;
}
