import { type Bridge, FOREVER, Lock } from "../containers/lock.js";
import { identify, newId } from "./identities.js";
import { sharedMemory } from "./shared-memory.js";
import { Store } from "./store.js";
import type { Codecs } from "./wire.js";

/** What a thread needs to join a lock. */
export type LockAddress = [id: string, state: SharedArrayBuffer, store: SharedArrayBuffer];

const FREE = 0;
const HELD = 1;
/** Held, and somebody may be asleep: only then does a release pay for a notification. */
const CONTENDED = 2;

/** A thread that relocks at once would always beat a sleeper, so after this long it pauses to let one in. */
const TURN_MS = 8;
/** The length of that pause, and of the polling interval where `Atomics.waitAsync` is missing. */
const PAUSE_MS = 1;

const heldLocks = new Set<SharedLock>();
let watchingExit = false;

/** A futex, with a store for the value that it guards. */
class SharedLock implements Bridge {
  readonly address: LockAddress;
  readonly #lock: Lock;
  readonly #state: Int32Array;
  readonly #store: Store;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #parked = false;
  #turnStart = 0;
  #owesPause = false;

  constructor(lock: Lock, id: string, state: SharedArrayBuffer, store: Store) {
    this.address = [id, state, store.memory];
    this.#lock = lock;
    this.#state = new Int32Array(state);
    this.#store = store;
    if (lock.held) {
      this.#state[0] = HELD;
      heldLocks.add(this);
    }
    releaseOnExit();
  }

  tryAcquire(): boolean {
    return Atomics.compareExchange(this.#state, 0, FREE, HELD) === FREE && this.#enter();
  }

  acquireSync(): void {
    // The second word is always zero, so waiting on it is a sleep. A browser's main thread has no need to.
    if (this.#takePause() && !("document" in globalThis)) Atomics.wait(this.#state, 1, 0, PAUSE_MS);
    if (this.tryAcquire()) return;
    while (!this.#contend()) Atomics.wait(this.#state, 0, CONTENDED);
  }

  acquireOrWait(retry: () => void): boolean {
    if (this.#takePause()) return this.#retryAfter(PAUSE_MS, retry);
    if (this.tryAcquire()) return true;
    while (!this.#contend()) {
      if (!Atomics.waitAsync) return this.#retryAfter(PAUSE_MS, retry);
      if (!this.#parked) {
        const wait = Atomics.waitAsync(this.#state, 0, CONTENDED);
        if (!wait.async) continue;
        this.#parked = true;
        void wait.value.then(() => {
          this.#parked = false;
          retry();
        });
      }
      // A pending `waitAsync` does not keep Node alive, but a timer does.
      return this.#retryAfter(FOREVER, retry);
    }
    return true;
  }

  stopWaiting(): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  release(): void {
    try {
      if (heldLocks.has(this)) this.#store.write(this.#lock.value);
    } finally {
      this.#leave();
    }
  }

  refresh(): void {
    if (this.#store.isAhead) this.#lock.value = this.#store.read();
  }

  #contend(): boolean {
    return Atomics.exchange(this.#state, 0, CONTENDED) === FREE && this.#enter();
  }

  #enter(): true {
    heldLocks.add(this);
    try {
      this.refresh();
    } catch (error) {
      this.#leave();
      throw error;
    }
    return true;
  }

  #leave(): void {
    if (!heldLocks.delete(this)) return;
    // Every sleeper is woken, since any one of them may have been aborted or terminated.
    if (Atomics.exchange(this.#state, 0, FREE) === CONTENDED && Atomics.notify(this.#state, 0)) {
      this.#owesPause = performance.now() - this.#turnStart > TURN_MS;
    }
  }

  #takePause(): boolean {
    if (!this.#owesPause) return false;
    this.#owesPause = false;
    this.#turnStart = performance.now();
    return true;
  }

  #retryAfter(delay: number, retry: () => void): false {
    this.stopWaiting();
    this.#timer = setTimeout(retry, delay);
    return false;
  }
}

/** Moves a lock to shared memory, unless it is there. A value that cannot be stored leaves it local. */
export function shareLock(lock: Lock, codecs: Codecs): LockAddress {
  if (!lock.bridge) {
    const store = new Store(codecs);
    store.write(lock.value);
    const id = newId();
    lock.bridge = new SharedLock(lock, id, sharedMemory(8), store);
    identify(id, () => lock);
  }
  return (lock.bridge as SharedLock).address;
}

export function joinLock([id, state, memory]: LockAddress, codecs: Codecs): Lock {
  return identify(id, () => {
    const lock = new Lock();
    lock.bridge = new SharedLock(lock, id, state, new Store(codecs, memory));
    return lock;
  });
}

/** A Node thread that dies of an exception or `process.exit()` may have guards that no `using` covers. */
function releaseOnExit(): void {
  if (watchingExit) return;
  watchingExit = true;
  globalThis.process?.on?.("exit", () => {
    for (const lock of heldLocks) {
      try {
        lock.release();
      } catch {
        // The previous value stays, and nobody is left to tell.
      }
    }
  });
}
