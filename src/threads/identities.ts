import { sharedMemory } from "./shared-memory.js";
import type { StoreMemory } from "./shelves.js";

/** Two `SharedArrayBuffer`s over the same memory cannot be compared, so shared things carry an id. */
export type Address = [id: string, words: Int32Array, store?: StoreMemory | undefined];

/** This thread's cells and locks that other threads share. */
export const known = new Map<string, WeakRef<object>>();
let cleanup: FinalizationRegistry<string> | undefined;

export function newAddress(words: number, store?: StoreMemory): Address {
  return [`${crypto.getRandomValues(new Int32Array(4))}`, new Int32Array(sharedMemory(4 * words)), store];
}

/** This thread's one object for an address, made on first sight. */
export function identify<Local extends object>([id]: Address, make: () => Local): Local {
  let local = known.get(id)?.deref() as Local | undefined;
  if (!local) {
    known.set(id, new WeakRef((local = make())));
    cleanup ??= new FinalizationRegistry((gone) => known.get(gone)?.deref() ?? known.delete(gone));
    cleanup.register(local, id);
  }
  return local;
}
