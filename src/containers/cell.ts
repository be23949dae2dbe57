import type { Vet } from "./owner.js";

const STRONG = 0;
/** Handles of every kind. One number, so that "this is the only handle" is a single atomic read. */
const HANDLES = 1;

type Counts = number[] | Int32Array;

/**
 * The allocation behind counted handles. Its counts are plain numbers until it is packed, and private, so
 * that deep equality sees only the content.
 */
export class Cell {
  value: unknown;
  /** Whether this thread has the content: not yet, for a `UniqueArc`; no longer, after the last handle. */
  filled = false;
  /** The prototype of strong handles: `Rc`'s or `Arc`'s. */
  declare readonly prototype: object;
  #counts: Counts = [0, 1];
  /** Once packed: notes that this thread gained or lost a strong handle. Called after a gain, before a loss. */
  declare tally: ((change: number) => void) | undefined;
  /** For a cell that was packed before it had content: sends the content if it is here, else fetches it. */
  #exchange: (() => void) | undefined;

  /** Starts with one handle, which becomes strong on `open`. */
  constructor(prototype: object) {
    this.prototype = prototype;
  }

  get counts(): Counts {
    return this.#counts;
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

  /** Gives the cell its content and makes its first handle strong. */
  open(value: unknown): this {
    this.fill(value);
    this.#exchange?.();
    this.#add(STRONG, 1);
    this.tally?.(1);
    return this;
  }

  fill(value: unknown): void {
    this.value = value;
    this.filled = true;
  }

  share(counts: Counts, tally?: Cell["tally"], exchange?: () => void): void {
    this.tally = tally;
    this.#counts = counts;
    this.#exchange = exchange;
  }

  addWeak(amount: 1 | -1): this {
    this.#add(HANDLES, amount);
    return this;
  }

  /** Adds a strong handle unless there is none left, or none yet. */
  upgrade(): boolean {
    for (let strong; (strong = this.strongCount); this.addWeak(-1)) {
      if (!this.filled) this.#exchange?.();
      if (!this.addWeak(1).#swapStrong(strong, strong + 1)) continue;
      this.tally?.(1);
      return true;
    }
    return false;
  }

  /** Gives up a strong handle if it is the last, and leaves the content to be taken. */
  claim(): boolean {
    return this.#swapStrong(1, 0);
  }

  /** Gives up a strong handle. Returns the content if it was the last, in whatever thread. */
  release(vet?: Vet): unknown {
    this.tally?.(-1);
    for (;;) {
      const strong = this.strongCount;
      if (strong === 1) vet?.(this.value);
      if (this.#swapStrong(strong, strong - 1)) return strong === 1 ? this.take() : void this.addWeak(-1);
    }
  }

  /** Empties a cell whose last strong handle was just given up. */
  take(): unknown {
    const { value } = this.addWeak(-1);
    this.value = undefined;
    this.filled = false;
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
