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
export class MutexGuard<out T> extends Handle<T, MutexGuard<T>, Lock> {
  get [Symbol.toStringTag](): "MutexGuard" {
    return "MutexGuard";
  }

  /** The value. Assigning to it replaces the value without destroying the old one; `Mutex.set` does both. */
  get value(): BorrowedMut<T> {
    // Not through `live` alone, which sees the shapes of all containers and is slower for it.
    const lock = this[slot];
    return (typeof lock === "string" ? live<Lock>(this) : lock).value as never;
  }

  set value(value: T) {
    const lock = this[slot];
    (typeof lock === "string" ? live<Lock>(this) : lock).value = value;
  }

  /**
   * Unlocks; a second time does nothing. If other threads share the mutex and the value cannot be stored,
   * the previous value stays, the lock is freed all the same, and this throws.
   */
  [Symbol.dispose](): void {
    unlock(this)?.catch(reportUncatchable);
  }

  /** Unlocks, at once. The last guard of a disposed mutex then awaits the value's destructors. */
  async [Symbol.asyncDispose](): Promise<void> {
    const destruction = unlock(this);
    if (destruction) await destruction;
  }
}

function unlock(guard: object): Promise<void> | undefined {
  const slotted = guard as { [slot]: Lock | string };
  const lock = slotted[slot];
  if (typeof lock === "string") return;
  slotted[slot] = "dispose";
  return lock.release() as Promise<void> | undefined;
}

/** For a destructor's error that has no caller to go to. Left unhandled, it would end a Node process. */
export function reportUncatchable(error: unknown): void {
  console.error("A destructor threw after its Mutex was disposed:", error);
}

/** V8 sizes a constructor's objects to fit, which makes them half as large as those of `Object.create`. */
const BlankGuard = Object.assign(function () {}, { prototype: MutexGuard.prototype });

/**
 * The guard of a lock that was just taken. The slot is set here and not in a constructor: V8 then knows the
 * guard's shape, and resolves a promise with it without looking for `then`.
 */
export function guardOf<T>(lock: Lock): MutexGuard<T> {
  const guard = new (BlankGuard as unknown as new () => { [slot]: Lock })();
  guard[slot] = lock;
  return guard as never;
}
