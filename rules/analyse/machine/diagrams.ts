/** Where the nodes of guards are kept. A run makes and drops a great many, so they are rows of numbers and not objects. */
import type { Budget } from "../../graph/limits.js";
import { mixed } from "./memo.js";

/** The place of a node's row. It means something only to the `Logic` that made it. */
export type Guard = number & { readonly isGuard: true };

/** The level of `TRUE` and `FALSE`, below every unknown. */
const LEAF = -1;

// A row has these and then, for each range, its branch and the value from which the next one takes over.

/** The unknown that it asks about. Newer ones are asked first, so a further test costs one node. */
export const LEVEL = 0;
/** Where the row ends. */
export const END = 1;
/** A bound on the number of its nodes. */
export const WEIGHT = 2;
/** The last walk that met it, and what that made of it. */
export const MARK = 3;
export const MADE = 4;
export const BRANCHES = 5;

/** The limit of a node's last range. */
export const UNLIMITED = 2 ** 31 - 1;

export const FALSE = BRANCHES as Guard;
export const TRUE = (2 * BRANCHES) as Guard;

/** A node is kept to the end of the run, so this bounds memory more than time. */
const STEPS_PER_NODE = 20;
const HEAVIEST = 2 ** 20;
const FIRST_SIZE = 512;
const LARGE_SIZE = 2 ** 15;

export class Diagrams {
  protected rows: Int32Array = new Int32Array(FIRST_SIZE);
  private used: number = TRUE + BRANCHES;
  /** The nodes by their hashes. */
  private index = new Int32Array(FIRST_SIZE / 4);
  /** The nodes that are being built, innermost last. Most exist already, and need no row of their own. */
  private readonly open: number[] = [];
  protected top = 0;

  constructor(protected readonly budget: Budget) {
    this.rows[FALSE + LEVEL] = this.rows[TRUE + LEVEL] = LEAF;
  }

  levelOf(guard: Guard): number {
    return this.rows[guard + LEVEL]!;
  }

  /** A value below the first cut takes the first branch, and so on. */
  cutsOf(guard: Guard): number[] {
    const cuts: number[] = [];
    for (let at = guard + BRANCHES; at < this.rows[guard + END]! - 2; at += 2) cuts.push(this.rows[at + 1]!);
    return cuts;
  }

  branchesOf(guard: Guard): Guard[] {
    const branches: Guard[] = [];
    for (let at = guard + BRANCHES; at < this.rows[guard + END]!; at += 2)
      branches.push(this.rows[at] as Guard);
    return branches;
  }

  /** Adds a range to the node that was begun at `start`, or extends the one before. */
  protected push(start: number, branch: Guard, limit: number): void {
    const { open } = this;
    if (this.top === start || open[this.top - 2] !== branch) {
      open[this.top] = branch;
      this.top += 2;
    }
    open[this.top - 1] = limit;
  }

  protected finish(level: number, start: number): Guard {
    const { open, top: end } = this;
    this.top = start;
    this.budget.spend((end - start) >> 1);
    if (end - start === 2) return open[start] as Guard;
    if (this.used + BRANCHES + end - start > this.rows.length) this.grow(this.used + BRANCHES + end - start);
    const { index } = this;
    let hash = level;
    for (let at = start; at < end; at += 2) hash = mixed(hash, open[at]!, open[at + 1]!);
    let slot = hash & (index.length - 1);
    for (; index[slot] !== 0; slot = (slot + 1) & (index.length - 1))
      if (this.isBuilt(index[slot]!, level, start, end)) return index[slot] as Guard;
    return (index[slot] = this.add(level, start, end));
  }

  private isBuilt(node: number, level: number, start: number, end: number): boolean {
    const { rows, open } = this;
    if (rows[node + LEVEL] !== level || rows[node + END] !== node + BRANCHES + end - start) return false;
    for (let from = start; from < end; from++)
      if (rows[node + BRANCHES + from - start] !== open[from]) return false;
    return true;
  }

  private add(level: number, start: number, end: number): Guard {
    this.budget.spend(STEPS_PER_NODE);
    const { rows, open, used: node } = this;
    let weight = 1;
    for (let from = start; from < end; from++) rows[node + BRANCHES + from - start] = open[from]!;
    for (let from = start; from < end; from += 2) weight += rows[open[from]! + WEIGHT]!;
    rows[node + LEVEL] = level;
    rows[node + END] = this.used = node + BRANCHES + end - start;
    rows[node + WEIGHT] = Math.min(weight, HEAVIEST);
    return node as Guard;
  }

  private grow(least: number): void {
    let size = this.rows.length;
    while (size < least) size *= size < LARGE_SIZE ? 4 : 2;
    const rows = new Int32Array(size);
    const index = new Int32Array(size / 4);
    rows.set(this.rows);
    for (let node = TRUE + BRANCHES; node < this.used; node = rows[node + END]!) {
      let hash = rows[node + LEVEL]!;
      for (let at = node + BRANCHES; at < rows[node + END]!; at += 2)
        hash = mixed(hash, rows[at]!, rows[at + 1]!);
      let slot = hash & (index.length - 1);
      while (index[slot] !== 0) slot = (slot + 1) & (index.length - 1);
      index[slot] = node;
    }
    this.rows = rows;
    this.index = index;
  }
}
