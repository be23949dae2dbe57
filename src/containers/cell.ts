import type { Vet } from "./owner.js";

const STRONG = 0;
/** Handles of every kind. One number, so that "this is the only handle" is a single atomic read. */
const HANDLES = 1;

/** How the threads of a cell that was packed before it had content get that content. */
export interface LateContent {
  publish(): void;
  fetch(): void;
}

/** The allocation behind counted handles. Its counts are plain numbers until it is packed. */
export class Cell {
  value: unknown;
  /** Whether this thread has the content: not yet, for a `UniqueArc`; no longer, after the last handle. */
  filled = false;
  /** The prototype of strong handles: `Rc`'s or `Arc`'s. */
  readonly strongPrototype: object;
  #counts: number[] | Int32Array = [0, 1];
  #late: LateContent | undefined;
  #raw: number | undefined;

  /** Starts with one handle, which becomes strong on `open`. */
  constructor(strongPrototype: object) {
    this.strongPrototype = strongPrototype;
  }

  get strongCount(): number {
    return this.#add(STRONG, 0);
  }

  get weakCount(): number {
    const strong = this.strongCount;
    return strong && Math.max(0, this.#add(HANDLES, 0) - strong);
  }

  get isUnique(): boolean {
    return this.#add(HANDLES, 0) === 1;
  }

  /** The counts, if they are in shared memory. */
  get sharedCounts(): Int32Array | undefined {
    return Array.isArray(this.#counts) ? undefined : this.#counts;
  }

  /** The integer that stands for this cell in `intoRaw`. */
  get raw(): number | undefined {
    return this.#raw;
  }

  set raw(raw: number | undefined) {
    this.#raw = raw;
  }

  /** Gives the cell its content and makes its first handle strong. */
  open(value: unknown): this {
    this.fill(value);
    if (!this.isUnique) this.#late?.publish();
    this.#add(STRONG, 1);
    return this;
  }

  fill(value: unknown): void {
    this.value = value;
    this.filled = true;
  }

  /** Moves to counts in shared memory, which take over this thread's numbers if they are `fresh`. */
  share(counts: Int32Array, fresh: boolean, late?: LateContent): void {
    if (fresh) counts.set(this.#counts);
    this.#counts = counts;
    this.#late = late;
  }

  /** For the only handle, before it writes: copies in other threads must not pass for this content again. */
  unshare(): void {
    if (this.sharedCounts) this.#counts = [1, 1];
    this.#late = undefined;
  }

  addStrong(): this {
    this.#add(HANDLES, 1);
    this.#add(STRONG, 1);
    return this;
  }

  addWeak(by: 1 | -1): this {
    this.#add(HANDLES, by);
    return this;
  }

  /** Adds a strong handle unless there is none left, or none yet. */
  upgrade(): boolean {
    if (!this.filled && this.strongCount) this.#late?.fetch();
    this.#add(HANDLES, 1);
    for (let strong; this.filled && (strong = this.strongCount);) {
      if (this.#swapStrong(strong, strong + 1)) return true;
    }
    this.#add(HANDLES, -1);
    return false;
  }

  /** Gives up a strong handle if it is the last, and leaves the content to be taken. */
  claim(): boolean {
    return this.#swapStrong(1, 0);
  }

  /** Gives up a strong handle. Returns the content if it was the last, in whatever thread. */
  release(vet?: Vet): unknown {
    for (;;) {
      const strong = this.strongCount;
      if (strong === 1) vet?.(this.value);
      if (!this.#swapStrong(strong, strong - 1)) continue;
      if (strong === 1) return this.take();
      this.#add(HANDLES, -1);
      return undefined;
    }
  }

  /** Empties a cell whose last strong handle was just given up. */
  take(): unknown {
    const value = this.value;
    this.value = undefined;
    this.filled = false;
    this.#add(HANDLES, -1);
    if (this.#raw) rawCells.delete(this.#raw);
    return value;
  }

  #add(index: number, amount: number): number {
    const counts = this.#counts;
    return Array.isArray(counts) ? (counts[index]! += amount) : Atomics.add(counts, index, amount) + amount;
  }

  #swapStrong(expected: number, next: number): boolean {
    const counts = this.#counts;
    if (!Array.isArray(counts)) return Atomics.compareExchange(counts, STRONG, expected, next) === expected;
    if (counts[STRONG] !== expected) return false;
    counts[STRONG] = next;
    return true;
  }
}

/** The cells that have an integer handle, each with the number of strong counts that the integer holds. */
export const rawCells = new Map<number, { cell: Cell; held: number }>();
