// The memory of one shared value. It has two shelves: a new version is written to the spare one and published by
// a single store, so a thread that is killed while it writes leaves the previous version whole.
import { allocate, openArena } from "./arena.js";
import { sharedMemory } from "./shared-memory.js";
import { refuse } from "./wire.js";

/** A value's own memory, which holds the version, two labels and two first shelves; and where larger ones go. */
export type StoreMemory = [own: SharedArrayBuffer, arena: SharedArrayBuffer];

// A shelf's label is four doubles.
export const TEXT_LENGTH = 0;
/** A value that is a number, as a counter is, lives here and has no text. */
export const NUMBER = 1;
/** In the arena; zero while the shelf is the first one. */
const OFFSET = 2;
const CAPACITY = 3;
const LABEL_BYTES = 32;
const VERSION_BYTES = 8;
const HEADER_BYTES = VERSION_BYTES + 2 * LABEL_BYTES;

const MAX_BYTES = 2 ** 30;
const LEAST_FIRST_SHELF = 128;
/** A value larger than this starts in the arena. */
const LARGEST_FIRST_SHELF = 2 ** 17;

/** Memory whose first shelves let a value of `bytes` double. */
export function storeMemory(bytes: number): StoreMemory {
  const shelf = 2 * bytes > LARGEST_FIRST_SHELF ? 0 : Math.max(2 * bytes, LEAST_FIRST_SHELF);
  return [sharedMemory(HEADER_BYTES + 2 * shelf), openArena()];
}

export class Shelf {
  readonly label: Float64Array;
  readonly #arena: SharedArrayBuffer;
  #characters: Uint16Array;
  #offset = 0;

  constructor([own, arena]: StoreMemory, index: 0 | 1) {
    const bytes = (own.byteLength - HEADER_BYTES) / 2;
    this.label = new Float64Array(own, VERSION_BYTES + index * LABEL_BYTES, 4);
    this.#arena = arena;
    this.#characters = new Uint16Array(own, HEADER_BYTES + index * bytes, bytes / 2);
  }

  /** The whole shelf. A view costs more than a small value does, so it is kept until the shelf moves. */
  get characters(): Uint16Array {
    const offset = this.label[OFFSET]!;
    if (offset !== this.#offset) {
      this.#characters = new Uint16Array(this.#arena, offset, this.label[CAPACITY]! / 2);
      this.#offset = offset;
    }
    return this.#characters;
  }

  bytes(start: number, length: number): Uint8Array {
    const { buffer, byteOffset } = this.characters;
    return new Uint8Array(buffer, byteOffset + start, length);
  }

  /** Moves to a larger block if `bytes` do not fit. What the shelf held is not kept. */
  makeRoom(bytes: number): void {
    if (bytes <= this.characters.byteLength) return;
    if (bytes > MAX_BYTES) refuse("Cannot store value: it takes more than 1 GiB");
    const capacity = Math.min(2 * bytes, MAX_BYTES);
    const offset =
      allocate(this.#arena, capacity) ??
      refuse("Cannot store value: the memory that it shares with other mutexes is full");
    // In this order, a thread that is killed in between leaves a smaller shelf, and no overlap.
    this.label[OFFSET] = offset;
    this.label[CAPACITY] = capacity;
  }
}
