/// <reference lib="esnext.disposable" preserve="true" />
import type { BorrowedMut } from "../../types/markers.js";
import { Handle, live, slot } from "./handle.js";
import type { Lock } from "./lock.js";

/**
 * Holds a `Mutex`'s lock until it is disposed, and meanwhile gives access to the value.
 *
 * @example
 * using guard = await hits.lock();
 * guard.value += 1;
 *
 * @resource
 */
export class MutexGuard<T> extends Handle<T, MutexGuard<T>, Lock> {
  get [Symbol.toStringTag](): "MutexGuard" {
    return "MutexGuard";
  }

  /** The value. Assigning to it replaces the value without destroying the old one; `Mutex.set` does both. */
  get value(): BorrowedMut<T> {
    return live<Lock>(this).value as never;
  }

  set value(value: T) {
    live<Lock>(this).value = value;
  }

  /**
   * Unlocks; a second time does nothing. If other threads share the mutex and the value cannot be stored,
   * the previous value stays, the lock is freed all the same, and this throws.
   */
  [Symbol.dispose](): void {
    const lock = this[slot];
    if (typeof lock === "string") return;
    this[slot] = "dispose";
    lock.release();
  }

  /** Unlocks, at once. */
  async [Symbol.asyncDispose](): Promise<void> {
    this[Symbol.dispose]();
  }
}

const guardPrototype = MutexGuard.prototype;

/** The guard of a lock that was just taken. Not `adopt`: with one prototype to see, V8 makes this much faster. */
export function guardOf<T>(lock: Lock): MutexGuard<T> {
  const guard = Object.create(guardPrototype);
  guard[slot] = lock;
  return guard;
}
