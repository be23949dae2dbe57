// A thread cannot hand new memory to another without a message, so a shared value needs room to grow from the
// start. Reserving that for each would use up the address space: many values share one arena instead.
import { sharedMemory } from "./shared-memory.js";

/** Address space that an arena reserves; pages are only paid for as they are written. */
const RESERVED_BYTES = 2 ** 32;
/** Where that much cannot be had, less is tried, down to this. */
const LEAST_RESERVED_BYTES = 2 ** 24;
/** Blocks are never given back. An arena this full gets no new tenants, and is collected after its last one. */
const RETIREMENT_BYTES = 2 ** 26;
/** The first word counts the units that are taken. */
const UNIT = 8;

let current: WeakRef<SharedArrayBuffer> | undefined;

/** The arena for a value that this thread is about to share. */
export function openArena(): SharedArrayBuffer {
  const arena = current?.deref();
  if (arena && arena.byteLength < RETIREMENT_BYTES) return arena;
  for (let reserved = RESERVED_BYTES; ; reserved /= 2) {
    try {
      return (current = new WeakRef(sharedMemory(UNIT, reserved))).deref()!;
    } catch (error) {
      if (reserved === LEAST_RESERVED_BYTES) throw error;
    }
  }
}

/** Takes a block and returns its offset, or `undefined` if it does not fit. No thread ever waits for another. */
export function allocate(arena: SharedArrayBuffer, bytes: number): number | undefined {
  const taken = new Int32Array(arena, 0, 1);
  for (;;) {
    const before = Atomics.load(taken, 0);
    const after = before + Math.ceil(bytes / UNIT);
    if (UNIT * (after + 1) > arena.maxByteLength) return undefined;
    if (Atomics.compareExchange(taken, 0, before, after) !== before) continue;
    growTo(arena, UNIT * (after + 1));
    return UNIT * (before + 1);
  }
}

function growTo(arena: SharedArrayBuffer, bytes: number): void {
  try {
    if (arena.byteLength < bytes) arena.grow(bytes);
  } catch (error) {
    // Another thread may have grown it further meanwhile.
    if (arena.byteLength < bytes) throw error;
  }
}
