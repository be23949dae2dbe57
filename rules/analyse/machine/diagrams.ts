/** Where the nodes of guards are kept. A run makes and drops a great many, so they are rows of numbers and not objects. */
import type { Budget } from "../../graph/limits.js";
import { mixed } from "./memo.js";

/** The place of a node's row. It means something only to the `Logic` that made it. */
export type Guard = number & { readonly isGuard: true };

/** The level of `TRUE` and `FALSE`, below every unknown. */
const LEAF = -1;

// A row has these, and then a branch for each range.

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

export const FALSE = BRANCHES as Guard;
export const TRUE = (2 * BRANCHES) as Guard;

/** A node is kept to the end of the run, so this bounds memory more than time. */
const STEPS_PER_NODE = 20;
const HEAVIEST = 2 ** 20;
const FIRST_SIZE = 256;

export class Diagrams {
  protected rows: Int32Array = new Int32Array(FIRST_SIZE);
  /** Beside each branch, the value from which the next one takes over. */
  protected limits: Float64Array = new Float64Array(FIRST_SIZE);
  private used: number = TRUE + BRANCHES;
  /** The nodes by their hashes. */
  private index = new Int32Array(FIRST_SIZE / 2);
  /** The nodes that are being built, innermost last. Most exist already, and need no row of their own. */
  private readonly openBranches: Guard[] = [];
  private readonly openLimits: number[] = [];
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
    for (let at = guard + BRANCHES; at < this.rows[guard + END]! - 1; at++) cuts.push(this.limits[at]!);
    return cuts;
  }

  branchesOf(guard: Guard): Guard[] {
    const branches: Guard[] = [];
    for (let at = guard + BRANCHES; at < this.rows[guard + END]!; at++) branches.push(this.rows[at] as Guard);
    return branches;
  }

  /** Adds a range to the node that was begun at `start`, or extends the one before. */
  protected push(start: number, branch: Guard, limit: number): void {
    if (this.top === start || this.openBranches[this.top - 1] !== branch) this.openBranches[this.top++] = branch;
    this.openLimits[this.top - 1] = limit;
  }

  protected finish(level: number, start: number): Guard {
    const { openBranches, openLimits, index, top: end } = this;
    this.top = start;
    this.budget.spend(end - start);
    if (end - start === 1) return openBranches[start]!;
    let hash = level;
    for (let at = start; at < end; at++) hash = mixed(hash, openBranches[at]!, openLimits[at]! | 0);
    let slot = hash & (index.length - 1);
    for (; index[slot] !== 0; slot = (slot + 1) & (index.length - 1))
      if (this.isBuilt(index[slot]!, level, start, end)) return index[slot] as Guard;
    return this.add(slot, level, start, end);
  }

  private isBuilt(node: number, level: number, start: number, end: number): boolean {
    const { rows, limits, openBranches, openLimits } = this;
    if (rows[node + LEVEL] !== level || rows[node + END] !== node + BRANCHES + end - start) return false;
    for (let from = start, at = node + BRANCHES; from < end; from++, at++)
      if (rows[at] !== openBranches[from] || limits[at] !== openLimits[from]) return false;
    return true;
  }

  private add(slot: number, level: number, start: number, end: number): Guard {
    const node = this.used;
    const rowEnd = node + BRANCHES + end - start;
    if (rowEnd > this.rows.length) {
      this.grow(rowEnd);
      this.top = end;
      return this.finish(level, start);
    }
    this.budget.spend(STEPS_PER_NODE);
    const { rows, limits, openBranches, openLimits } = this;
    let weight = 1;
    for (let from = start, at = node + BRANCHES; from < end; from++, at++) {
      rows[at] = openBranches[from]!;
      limits[at] = openLimits[from]!;
      weight += rows[openBranches[from]! + WEIGHT]!;
    }
    rows[node + LEVEL] = level;
    rows[node + END] = this.used = rowEnd;
    rows[node + WEIGHT] = Math.min(weight, HEAVIEST);
    return (this.index[slot] = node) as Guard;
  }

  private grow(least: number): void {
    let size = this.rows.length;
    while (size < least) size *= 4;
    const [rows, limits, index] = [new Int32Array(size), new Float64Array(size), new Int32Array(size / 2)];
    rows.set(this.rows);
    limits.set(this.limits);
    for (let node = TRUE + BRANCHES; node < this.used; node = rows[node + END]!) {
      let hash = rows[node + LEVEL]!;
      for (let at = node + BRANCHES; at < rows[node + END]!; at++) hash = mixed(hash, rows[at]!, limits[at]! | 0);
      let slot = hash & (index.length - 1);
      while (index[slot] !== 0) slot = (slot + 1) & (index.length - 1);
      index[slot] = node;
    }
    [this.rows, this.limits, this.index] = [rows, limits, index];
  }
}
