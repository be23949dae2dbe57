import { guardOf, type MutexGuard, reportUncatchable } from "./guard.js";

/** The part of `AbortSignal` that is needed, so that neither the DOM's types nor Node's are. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** The half of a lock that other threads see. Acquiring it brings the lock's value up to date. */
export interface Bridge {
  /** What another thread needs to join. */
  readonly address: unknown;
  /**
   * Says whether it got the lock. If `patient` it blocks, unless it has a `retry` to call when the lock may
   * have become free.
   */
  acquire(patient?: boolean, retry?: () => void): boolean;
  stopWaiting(): void;
  /** Whether any thread has the lock. */
  isHeld(): boolean;
  /** Stores the value and frees the lock, which it does even if it throws. */
  release(): void;
  /** Brings the value up to date without the lock, for a last owner. */
  load(): unknown;
}

interface Waiter {
  /** Gone once the wait was aborted. */
  resolve: ((guard: MutexGuard<never>) => void) | undefined;
  reject(reason: unknown): void;
  next: Waiter | undefined;
}

/** The longest delay that timers take. */
export const FOREVER = 2 ** 31 - 1;

/** The state of a `Mutex` in one thread: its value, and the queue of this thread's tasks. */
export class Lock {
  value: unknown;
  held = false;
  bridge: Bridge | undefined;
  /** Destroys the value of a disposed mutex when the last guard and waiter are gone. */
  whenIdle: (() => Promise<void> | void) | undefined;
  #first: Waiter | undefined;
  #last: Waiter | undefined;

  constructor(value?: unknown) {
    this.value = value;
  }

  get isBusy(): boolean {
    return this.held || this.#first !== undefined;
  }

  /** Takes the lock unless this thread has it. Other threads are waited for only if `blocking`. */
  take(blocking?: boolean): boolean {
    return !this.held && (this.held = this.bridge?.acquire(blocking) ?? true);
  }

  acquire<T>(signal?: Signal): Promise<MutexGuard<T>> {
    if (signal) return this.#acquireUnlessAborted(signal);
    return new Promise((resolve, reject) => this.#enqueue({ resolve, reject, next: undefined }));
  }

  /** Returns the destruction that this set off, if it has to be awaited. */
  release(): Promise<void> | void {
    // The common case comes first, and outside the `try`, where it is measurably faster.
    if (this.bridge === undefined && this.#first === undefined && this.whenIdle === undefined) {
      this.held = false;
      return;
    }
    try {
      this.bridge?.release();
    } catch (error) {
      this.held = false;
      this.#serveUnwatched();
      throw error;
    }
    this.held = false;
    return this.#serve();
  }

  async #acquireUnlessAborted<T>(signal: Signal): Promise<MutexGuard<T>> {
    if (signal.aborted) throw signal.reason;
    // `AbortSignal.timeout` does not keep Node alive, and the process would end in the middle of the wait.
    const keepAlive = setInterval(() => {}, FOREVER);
    let abort!: () => void;
    try {
      return await new Promise<MutexGuard<T>>((resolve, reject) => {
        const waiter: Waiter = { resolve, reject, next: undefined };
        abort = () => {
          waiter.resolve = undefined;
          reject(signal.reason);
          this.#serveUnwatched();
        };
        signal.addEventListener("abort", abort);
        this.#enqueue(waiter);
      });
    } finally {
      clearInterval(keepAlive);
      signal.removeEventListener("abort", abort);
    }
  }

  #enqueue(waiter: Waiter): void {
    const isFirst = !this.#first;
    if (isFirst) this.#first = waiter;
    else this.#last!.next = waiter;
    this.#last = waiter;
    if (isFirst) this.#serve();
  }

  #serveUnwatched(): void {
    (async () => this.#serve())().catch(reportUncatchable);
  }

  /** Hands the lock to the first task that still wants it. */
  #serve(): Promise<void> | void {
    for (let waiter; (waiter = this.#first); this.#first = waiter.next) {
      if (!waiter.resolve) continue;
      if (this.held) break;
      try {
        if (this.bridge && !this.bridge.acquire(true, () => this.#serveUnwatched())) return;
        this.held = true;
        waiter.resolve(guardOf(this));
      } catch (error) {
        waiter.reject(error);
      }
    }
    this.bridge?.stopWaiting();
    if (this.isBusy) return;
    const { whenIdle } = this;
    this.#last = this.whenIdle = undefined;
    return whenIdle?.();
  }
}
