/** What is known at one point of a run, and how two paths meet. */
import { FALSE, TRUE, type Guard, type Logic } from "./logic.js";
import type { Guarded, Happening, Value } from "./things.js";

const CHUNK = 32;

/** An array that is never changed in place. Two that differ little share most of their chunks. */
export type Table<Item> = readonly (readonly (Item | undefined)[] | undefined)[];

export function entryOf<Item>(table: Table<Item>, slot: number): Item | undefined {
  return table[Math.floor(slot / CHUNK)]?.[slot % CHUNK];
}

export function withEntry<Item>(table: Table<Item>, slot: number, item: Item | undefined): Table<Item> {
  if (entryOf(table, slot) === item) return table;
  const at = Math.floor(slot / CHUNK);
  const chunks = table.slice();
  const chunk = table[at]?.slice() ?? [];
  chunk[slot % CHUNK] = item;
  chunks[at] = chunk;
  return chunks;
}

/** Calls `merge` for each slot in which the tables differ. */
export function mergeTables<Item>(
  a: Table<Item>,
  b: Table<Item>,
  merge: (a: Item | undefined, b: Item | undefined, slot: number) => Item | undefined,
): Table<Item> {
  if (a === b) return a;
  const merged: (readonly (Item | undefined)[] | undefined)[] = [];
  for (let at = 0; at < a.length || at < b.length; at++) {
    const left = a[at];
    const right = b[at];
    merged[at] = left;
    if (left === right) continue;
    const chunk: (Item | undefined)[] = [];
    let isLeft = true;
    for (let next = 0; next < (left?.length ?? 0) || next < (right?.length ?? 0); next++) {
      const one = left?.[next];
      const other = right?.[next];
      chunk[next] = one === other ? one : merge(one, other, at * CHUNK + next);
      isLeft &&= chunk[next] === one;
    }
    if (!isLeft) merged[at] = chunk;
  }
  return merged.every((chunk, at) => chunk === a[at]) ? a : merged;
}

/** What a cell holds where paths have met. Most are not read again, so it is worked out only when one is. */
export class Undecided {
  value: Value | undefined = undefined;
  /** How many others have to be worked out first, one within another. */
  readonly depth: number;

  constructor(
    readonly selector: () => Guard,
    readonly ifTrue: Content,
    readonly ifFalse: Content,
  ) {
    this.depth = 1 + Math.max(depthOf(ifTrue), depthOf(ifFalse));
  }
}

export type Content = Value | Undecided;

function depthOf(content: Content): number {
  return content instanceof Undecided ? content.depth : 0;
}

/** Its value, if that has been worked out. */
export function soFar<Given extends Content | undefined>(content: Given): Given | Value {
  return (content instanceof Undecided && content.value) || content;
}

export interface State {
  /** What the tests on the way here have shown. No path arrives if it is false. */
  readonly path: Guard;
  readonly values: Table<Content>;
  readonly flags: Table<Guarded<Happening>>;
  /** The function may have suspended by now, or has on every path. */
  readonly isLate: boolean | "surely";
}

export const START: State = { path: TRUE, values: [], flags: [], isLate: false };
export const DEAD: State = { ...START, path: FALSE };

/** Those of `a` where the test holds, and those of `b` where it does not. */
export function select<Item>(logic: Logic, test: Guard, a: Guarded<Item>, b: Guarded<Item>): Guarded<Item> {
  if (test === TRUE || a === b) return a;
  if (test === FALSE) return b;
  const result: Guarded<Item>[number][] = [];
  for (const { guard, item } of a) {
    const both = logic.choose(test, guard, b.find((other) => other.item === item)?.guard ?? FALSE);
    if (both !== FALSE) result.push({ guard: both, item });
  }
  for (const { guard, item } of b) {
    const only = a.some((other) => other.item === item) ? FALSE : logic.without(guard, test);
    if (only !== FALSE) result.push({ guard: only, item });
  }
  return result;
}
