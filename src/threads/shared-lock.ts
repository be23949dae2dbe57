import { type Bridge, FOREVER, Lock } from "../containers/lock.js";
import { type Address, identify, known, newAddress } from "./identities.js";
import { openStore, storeMemory } from "./store.js";
import type { Codec } from "./wire.js";

const FREE = 0;
const HELD = 1;
/** Held, and somebody may be asleep: only then does a release pay for a notification. */
const CONTENDED = 2;

/** A thread that relocks at once would always beat a sleeper, so after this long it pauses to let one in. */
const TURN_MS = 8;
/** The length of that pause, and of the polling interval where `Atomics.waitAsync` is missing. */
const PAUSE_MS = 1;

let watchingExit = false;

/** Moves a lock to shared memory, unless it is there. A value that cannot be stored leaves it local. */
export function shareLock(lock: Lock, codec: Codec): Address {
  if (!lock.bridge) joinLock(newAddress(storeMemory()), codec, lock);
  return lock.bridge!.address as Address;
}

export function joinLock(address: Address, codec: Codec, first?: Lock): Lock {
  return identify(address, () => {
    const lock = first ?? new Lock();
    const store = openStore(address[2]!, lock, codec);
    if (first) store.save();
    if (lock.held) address[1][0] = HELD;
    lock.bridge = futex(address, store.load, store.save);
    if (!watchingExit) globalThis.process?.on?.("exit", releaseAll);
    watchingExit = true;
    return lock;
  });
}

function futex(address: Address, load: () => unknown, save: () => void): Bridge {
  const [, state] = address;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let parked = false;
  let owesPause = false;
  let turnStart = 0;

  function free(): void {
    // Every sleeper is woken, since any one of them may have been aborted or terminated.
    if (Atomics.exchange(state, 0, FREE) === CONTENDED && Atomics.notify(state, 0)) {
      const now = performance.now();
      owesPause = now - turnStart > TURN_MS;
      if (owesPause) turnStart = now;
    }
  }

  function stopWaiting(): void {
    timer &&= void clearTimeout(timer);
  }

  /** Waits for a change. Says whether to try again now; if not, `retry` will be called. */
  function wait(retry: (() => void) | undefined, pausing: boolean): boolean {
    // The second word is always zero, so waiting on it is a sleep.
    if (!retry) return !!(pausing ? Atomics.wait(state, 1, 0, PAUSE_MS) : Atomics.wait(state, 0, CONTENDED));
    if (!pausing && !parked && Atomics.waitAsync) {
      const waiting = Atomics.waitAsync(state, 0, CONTENDED);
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

    acquire(patient, retry) {
      // A browser's main thread may not sleep, even for courtesy.
      if (patient && owesPause && (retry || !globalThis.document)) {
        owesPause = false;
        if (!wait(retry, true)) return false;
      }
      if (Atomics.compareExchange(state, 0, FREE, HELD) !== FREE) {
        if (!patient) return false;
        while (Atomics.exchange(state, 0, CONTENDED) !== FREE) if (!wait(retry, false)) return false;
      }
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
  for (const reference of known.values()) {
    const lock = reference.deref() as Partial<Lock> | undefined;
    if (!lock?.held) continue;
    try {
      lock.bridge?.release();
    } catch {
      // The previous value stays, and nobody is left to tell.
    }
    lock.bridge = undefined;
  }
}
