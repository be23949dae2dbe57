import { type Bridge, FOREVER, Lock } from "../containers/lock.js";
import { type Address, identify, newAddress } from "./identities.js";
import { memoryFor, openStore, type Store } from "./store.js";
import { threadId } from "./thread-id.js";
import type { Codec } from "./wire.js";

// A lock's first word names its holder, so that taking it and saying who did are one step.
const FREE = 0;
/** Set if somebody may be asleep: only then does a release pay for a notification. */
const CONTENDED = 1;
const heldBy = (thread: number): number => 2 * (thread + 1);

/** A thread that relocks at once would always beat a sleeper, so after this long it pauses to let one in. */
const TURN_MS = 8;
/** The length of that pause, and of the polling interval where `Atomics.waitAsync` is missing. */
const PAUSE_MS = 1;

/** The locks that this thread holds. Their guards and handles may have been collected by the time it dies. */
const holding = new Set<Lock>();
let watchingExit = false;

/** Moves a lock to shared memory, unless it is there. A value that cannot be stored leaves it local. */
export function shareLock(lock: Lock, codec: Codec): Address {
  if (!lock.bridge) joinLock(newAddress(2, memoryFor(lock.value, codec)), codec, lock);
  return lock.bridge!.address as Address;
}

export function joinLock(address: Address, codec: Codec, first?: Lock): Lock {
  return identify(address, () => {
    const lock = first ?? new Lock();
    const store = openStore(address[2]!, lock, codec);
    if (first) store.save();
    if (lock.held) {
      address[1][0] = heldBy(threadId());
      holding.add(lock);
    }
    lock.bridge = futex(address, lock, store);
    if (!watchingExit) globalThis.process?.on?.("exit", releaseAll);
    watchingExit = true;
    return lock;
  });
}

/** Frees a lock if a dead thread holds it. */
export function freeFor([, state]: Address, thread: number): void {
  // A waiter may set the flag at any moment, but only the holder clears it.
  Atomics.compareExchange(state, 0, heldBy(thread), FREE);
  Atomics.compareExchange(state, 0, heldBy(thread) | CONTENDED, FREE);
  // In any case, for it may have died between freeing the lock and waking the sleepers.
  Atomics.notify(state, 0);
}

function futex(address: Address, lock: Lock, { load, save }: Store): Bridge {
  const [, state] = address;
  const mine = heldBy(threadId());
  let timer: ReturnType<typeof setTimeout> | undefined;
  let parked = false;
  let owesPause = false;
  let turnStart = 0;

  function free(): void {
    holding.delete(lock);
    // Every sleeper is woken, since any one of them may have been aborted or terminated.
    if (Atomics.exchange(state, 0, FREE) & CONTENDED && Atomics.notify(state, 0)) {
      const now = performance.now();
      owesPause = now - turnStart > TURN_MS;
      if (owesPause) turnStart = now;
    }
  }

  function stopWaiting(): void {
    timer &&= void clearTimeout(timer);
  }

  /**
   * Waits until the word is no longer `seen`, or else for a pause. Says whether to try again now; if not, `retry`
   * will be called.
   */
  function wait(retry: (() => void) | undefined, seen?: number): boolean {
    const pausing = seen === undefined;
    // The second word is always zero, so waiting on it is a sleep.
    if (!retry) return !!(pausing ? Atomics.wait(state, 1, 0, PAUSE_MS) : Atomics.wait(state, 0, seen));
    if (!pausing && !parked && Atomics.waitAsync) {
      const waiting = Atomics.waitAsync(state, 0, seen);
      if (!waiting.async) return true;
      parked = true;
      void waiting.value.then(() => {
        parked = false;
        retry();
      });
    }
    // A pending `waitAsync` does not keep Node alive, but a timer does.
    stopWaiting();
    timer = setTimeout(retry, parked && !pausing ? FOREVER : PAUSE_MS);
    return false;
  }

  return {
    address,
    load,
    stopWaiting,
    isHeld: () => Atomics.load(state, 0) !== FREE,

    acquire(patient, retry) {
      // A browser's main thread may not sleep, even for courtesy.
      if (patient && owesPause && (retry || !globalThis.document)) {
        owesPause = false;
        if (!wait(retry)) return false;
      }
      for (let seen; (seen = Atomics.compareExchange(state, 0, FREE, mine)) !== FREE;) {
        if (!patient) return false;
        const isFlagged = Atomics.compareExchange(state, 0, seen, seen | CONTENDED) === seen;
        if (isFlagged && !wait(retry, seen | CONTENDED)) return false;
      }
      holding.add(lock);
      try {
        load();
      } catch (error) {
        free();
        throw error;
      }
      return true;
    },

    release() {
      try {
        save();
      } finally {
        free();
      }
    },
  };
}

/** A Node thread that dies of an exception or `process.exit()` may have guards that no `using` covers. */
function releaseAll(): void {
  for (const lock of holding) {
    try {
      lock.bridge?.release();
    } catch {
      // The previous value stays, and nobody is left to tell.
    }
    lock.bridge = undefined;
  }
}
