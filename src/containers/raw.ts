import { assertSyncDestroyable, destroy } from "../destroy.js";
import { type Cell, rawCells } from "./cell.js";
import { adopt } from "./handle.js";

/** Integers fit WebAssembly's `i32`. They are reused as late as possible, so that a stale one is noticed. */
const MAX_RAW = 2 ** 31 - 1;
let lastRaw = 0;

/** Hands a strong count over to the cell's integer. Like a pointer, it is the same for every handle. */
export function toRaw(cell: Cell): number {
  if (!cell.raw) {
    do lastRaw = (lastRaw % MAX_RAW) + 1;
    while (rawCells.has(lastRaw));
    rawCells.set((cell.raw = lastRaw), { cell, held: 0 });
  }
  rawCells.get(cell.raw)!.held++;
  return cell.raw;
}

export function rawEntry(raw: number, prototype: object, needed: number): { cell: Cell; held: number } {
  const entry = rawCells.get(raw);
  if (entry?.cell.strongPrototype === prototype && entry.held >= needed) return entry;
  const name = (prototype as { [Symbol.toStringTag]: string })[Symbol.toStringTag];
  throw new RangeError(`${raw} is not a raw ${name} handle of this thread, or its count was already taken`);
}

export function fromRaw<Made>(raw: number, prototype: object): Made {
  return adopt(prototype, takeCount(rawEntry(raw, prototype, 1)));
}

export function releaseRaw(raw: number, prototype: object): void {
  const entry = rawEntry(raw, prototype, 1);
  const content = entry.cell.release(assertSyncDestroyable);
  takeCount(entry);
  destroy(content);
}

function takeCount(entry: { cell: Cell; held: number }): Cell {
  const { cell } = entry;
  // A shared cell may end in another thread, which could not remove the entry.
  if (!--entry.held && cell.sharedCounts) {
    rawCells.delete(cell.raw!);
    cell.raw = undefined;
  }
  return cell;
}
