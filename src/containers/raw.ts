import type { Cell } from "./cell.js";

/** Like a pointer, an integer is the same for every handle of a cell. None is used twice. */
const integers = new WeakMap<Cell, number>();
let lastInteger = 0;

/** The cell once for each strong count that an integer holds. */
const held = new Map<number, Cell[]>();

/** Hands a strong count over to the cell's integer. */
export function toRaw(cell: Cell): number {
  const raw = integers.get(cell) ?? ++lastInteger;
  const counts = held.get(raw) ?? [];
  counts.push(cell);
  integers.set(cell, raw);
  held.set(raw, counts);
  return raw;
}

export function cellOf(raw: number, prototype: object): Cell {
  const cell = held.get(raw)?.[0];
  if (cell?.prototype !== prototype) throw new RangeError(`${raw} is not a live raw handle of this class`);
  return cell;
}

/** Takes a strong count back from an integer. */
export function fromRaw(raw: number, prototype: object): Cell {
  const cell = cellOf(raw, prototype);
  const counts = held.get(raw)!;
  if (!--counts.length) held.delete(raw);
  return cell;
}
