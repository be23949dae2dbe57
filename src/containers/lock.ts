import { guardOf, type MutexGuard } from "./guard.js";

/** The part of `AbortSignal` that is needed, so that neither the DOM's types nor Node's are. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** The half of a lock that other threads see. Acquiring it brings the lock's value up to date. */
export interface Bridge {
  tryAcquire(): boolean;
  acquireSync(): void;
  /** Acquires, or else arranges for `retry` to be called when that may have become possible. */
  acquireOrWait(retry: () => void): boolean;
  stopWaiting(): void;
  /** Stores the value and frees the lock, which it does even if it throws. */
  release(): void;
  /** Brings the value up to date without the lock, for a last owner. */
  refresh(): void;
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
  bridge: Bridge | undefined = undefined;
  /** Runs when the last guard and waiter are gone. */
  whenIdle: (() => void) | undefined = undefined;
  #first: Waiter | undefined;
  #last: Waiter | undefined;

  constructor(value?: unknown) {
    this.value = value;
  }

  get isBusy(): boolean {
    return this.held || this.#first !== undefined;
  }

  tryAcquire(): boolean {
    return !this.held && (this.held = this.bridge?.tryAcquire() ?? true);
  }

  acquireSync(): void {
    if (this.held) throw new Error("lockSync() would wait forever: this thread already holds the lock");
    this.bridge?.acquireSync();
    this.held = true;
  }

  acquire<T>(signal?: Signal): Promise<MutexGuard<T>> {
    if (signal) return this.#acquireUnlessAborted(signal);
    if (!this.isBusy && !this.bridge) {
      this.held = true;
      return Promise.resolve(guardOf(this));
    }
    return new Promise((resolve, reject) => this.#enqueue({ resolve, reject, next: undefined }));
  }

  release(): void {
    try {
      this.bridge?.release();
    } finally {
      this.held = false;
      if (this.#first || this.whenIdle) this.#serve();
    }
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
          this.#serve();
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

  /** Hands the lock to the first task that still wants it. */
  #serve(): void {
    for (let waiter; (waiter = this.#first); this.#first = waiter.next) {
      if (!waiter.resolve) continue;
      if (this.held) break;
      try {
        if (this.bridge && !this.bridge.acquireOrWait(() => this.#serve())) return;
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
    whenIdle?.();
  }
}
