import type { CloneError, WhereAsyncCloneable } from "../../types/clone.js";
import type { MaybeTry } from "../../types/effects.js";
import type { BorrowedMut } from "../../types/markers.js";
import { tryCloneAsync } from "../cloning/clone-async.js";
import { destroyAsync, destroySomehow } from "../destroy.js";
import { err } from "../err.js";
import { guardOf, type MutexGuard } from "./guard.js";
import { consume, live, shown, slot } from "./handle.js";
import { Lock, type Signal } from "./lock.js";
import { letGo, Owner, type Vet } from "./owner.js";

/**
 * The failure of `tryLock`: somebody holds the lock.
 *
 * @example
 * const guard = mutex.tryLock();
 * if (isErr(guard)) console.log(guard.error instanceof WouldBlock); // true
 */
export class WouldBlock extends Error {
  override readonly name = "WouldBlock";

  constructor() {
    super("The Mutex is locked");
  }
}

/**
 * How to wait for a lock.
 *
 * @example
 * await mutex.lock({ signal: AbortSignal.timeout(1000) });
 */
export interface LockOptions {
  /** Ends the wait, which then rejects with the signal's reason. */
  signal?: Signal | undefined;
}

/**
 * Gives its value to one task at a time and, once packed, to one thread at a time. A holder that throws does
 * not poison it.
 *
 * @example
 * const queue = new Mutex<string[]>([]);
 * using guard = await queue.lock();
 * guard.value.push("job");
 *
 * @resource T
 */
export class Mutex<out T> extends Owner<T, Mutex<T>, Lock> {
  /** @consumes value */
  constructor(value: T) {
    super(new Lock(value));
  }

  get [Symbol.toStringTag](): "Mutex" {
    return "Mutex";
  }

  /** Whether some task or thread holds the lock. Another thread may change that at any moment. */
  get isLocked(): boolean {
    const lock = live<Lock>(this);
    return lock.held || !!lock.bridge?.isHeld();
  }

  /**
   * Waits for the lock without blocking. The tasks of one thread get it in the order in which they asked.
   *
   * @example
   * using guard = await mutex.lock({ signal: AbortSignal.timeout(1000) });
   *
   * @lends this
   * @locks this
   * @waits this
   */
  lock(options?: LockOptions): Promise<MutexGuard<T>> {
    // The common case comes first: free, so nobody is queued, and not shared with other threads.
    const lock = this[slot] as Lock;
    if (options === undefined && lock.held === false && lock.bridge === undefined) {
      lock.held = true;
      return Promise.resolve(guardOf(lock));
    }
    try {
      return live<Lock>(this).acquire(options?.signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Blocks the thread until it has the lock. Throws if this thread holds it, as nobody could release it.
   * A browser's main thread may not block, and gets an error if it would have to.
   *
   * @example
   * using guard = mutex.lockSync();
   *
   * @lends this
   * @locks this
   * @waits this
   */
  lockSync(): MutexGuard<T> {
    const lock = live<Lock>(this);
    if (!lock.take(true)) throw new Error("lockSync() would deadlock: this thread already holds the lock");
    return guardOf(lock);
  }

  /**
   * Takes the lock if it is free.
   *
   * @example
   * const attempt = mutex.tryLock();
   * if (isErr(attempt)) return;
   * using guard = attempt;
   *
   * @lends this
   * @locks this
   */
  tryLock(): MaybeTry<MutexGuard<T>, WouldBlock> {
    const lock = live<Lock>(this);
    return lock.take() ? guardOf(lock) : err(new WouldBlock());
  }

  /**
   * Waits for the lock, and lends its guard to `action` until that has returned or its promise has settled.
   *
   * @example
   * const ticket = await counter.withLock((guard) => ++guard.value);
   *
   * @borrowck withLock
   * @waits this
   */
  async withLock<Result>(
    action: (guard: BorrowedMut<MutexGuard<T>>) => Result,
    options?: LockOptions,
  ): Promise<Awaited<Result>> {
    const guard = await this.lock(options);
    try {
      return await action(guard);
    } finally {
      await guard[Symbol.asyncDispose]();
    }
  }

  /**
   * Waits for the lock, and clones the value, as `tryCloneAsync` does.
   *
   * @example
   * const snapshot = await mutex.getCloned();
   *
   * @waits this
   */
  getCloned(this: WhereAsyncCloneable<T>): Promise<MaybeTry<T, CloneError<T>>> {
    return (this as Mutex<unknown>).withLock((guard) => tryCloneAsync(guard.value)) as never;
  }

  /**
   * Waits for the lock, stores `value`, and destroys the old value, but for the parts that the new one keeps.
   *
   * @example
   * await mutex.set([]);
   *
   * @consumes value
   * @waits this
   */
  async set(value: T): Promise<void> {
    await destroyAsync(exchange(await this.lock(), value), value);
  }

  /**
   * Waits for the lock, stores `value`, and returns the old value.
   *
   * @example
   * const jobs = await mutex.replace([]);
   *
   * @consumes value
   * @waits this
   */
  async replace(value: T): Promise<T> {
    return exchange(await this.lock(), value);
  }

  /**
   * The value, with no locking, for whoever holds the mutex exclusively. Throws if a guard is still out.
   *
   * @example
   * mutex.getMut().push("job");
   */
  getMut(this: BorrowedMut<Mutex<T>>): BorrowedMut<T> {
    return exclusiveValue(live(this), "getMut");
  }

  /**
   * Unwraps the value. Throws, and stays usable, if a guard is still out.
   *
   * @example
   * const jobs = mutex.intoInner();
   *
   * @consumes this
   */
  intoInner(this: BorrowedMut<Mutex<T>>): T {
    const value = exclusiveValue<T>(live(this), "intoInner");
    consume(this, "intoInner");
    return value;
  }

  protected override [shown](): [unknown] | undefined {
    const lock = live<Lock>(this);
    if (!lock.take()) return undefined;
    const { value } = lock;
    lock.release();
    return [value];
  }

  protected [letGo](lock: Lock, vet?: Vet): unknown {
    // A terminated thread may hold the lock for ever, so the last owner does not ask for it.
    const lastValue = (): unknown => (lock.bridge?.load(), lock.value);
    if (lock.isBusy) {
      vet?.(lock.value);
      lock.whenIdle = () => (vet ? destroySomehow : destroyAsync)(lastValue());
      return undefined;
    }
    vet?.(lastValue());
    return lastValue();
  }
}

function exchange<T>(guard: MutexGuard<T>, value: T): T {
  const old = guard.value as T;
  guard.value = value;
  guard[Symbol.dispose]();
  return old;
}

function exclusiveValue<Value>(lock: Lock, operation: string): Value {
  if (lock.isBusy || !lock.take()) throw new Error(`${operation}() needs a Mutex that is not locked`);
  lock.release();
  // Writes that bypass the lock are not stored, so the mutex is local again until it is next packed.
  lock.bridge = undefined;
  return lock.value as Value;
}
