import { Budget } from "../../graph/limits.js";
import type { Block, Graph } from "../../graph/graph.js";

/** A dataflow problem over immutable states. */
export interface Problem<State> {
  readonly isBackward?: boolean;
  readonly start: State;
  /**
   * The state on the far side of a block; undefined if no run gets through it. In a forward problem
   * each block that is reached gets one call with `isFinal`, in order, which is the time to report.
   */
  transfer(state: State, block: Block, isFinal: boolean): State | undefined;
  /** Must return `known` itself when `arriving` adds nothing to it. */
  join(known: State, arriving: State): State;
  /** What one operation costs in this state, if more than one step. */
  weight?(state: State): number;
}

/**
 * The earliest waiting block always goes first, so a loop settles before the code after it is visited.
 * A backward problem gets the state in which each block is entered, by its order. A forward one has
 * heard all in `transfer`, and its states are let go as they settle, since each may be large.
 */
export function solve<State>({ blocks }: Graph, problem: Problem<State>): (State | undefined)[] {
  const { isBackward = false } = problem;
  const turnOf = (order: number): number => (isBackward ? blocks.length - 1 - order : order);
  const states = blocks.map((_, order) => (isBackward || order === 0 ? problem.start : undefined));
  const waiting = states.map((state) => state !== undefined);
  const loopEnds = isBackward ? [] : outermostLoopEnds(blocks);
  const budget = new Budget();
  let settled = 0;
  const settleUpTo = (end: number): void => {
    for (; settled < end; settled++) {
      const block = blocks[settled];
      const state = states[settled];
      if (block && state !== undefined && loopEnds[settled] !== undefined)
        problem.transfer(state, block, true);
      states[settled] = undefined;
    }
  };

  for (let turn = 0; turn < blocks.length; turn++) {
    const order = turnOf(turn);
    if (!isBackward && loopEnds[turn] === undefined) settleUpTo(turn);
    const block = blocks[order];
    const entry = states[order];
    if (!waiting[order] || !block || entry === undefined) continue;
    waiting[order] = false;
    budget.spend((block.ops.length + 1) * (problem.weight?.(entry) ?? 1));

    const exit = problem.transfer(entry, block, !isBackward && loopEnds[order] === undefined);
    if (exit === undefined) continue;
    for (const next of isBackward ? block.predecessors : block.successors) {
      const known = states[next.order];
      const isOnlyWayIn = !isBackward && next.predecessors.length === 1;
      const state = known === undefined || isOnlyWayIn ? exit : problem.join(known, exit);
      if (state === known) continue;
      states[next.order] = state;
      waiting[next.order] = true;
      turn = Math.min(turn, turnOf(next.order) - 1);
    }
  }
  if (!isBackward) settleUpTo(blocks.length);
  return states;
}

/** For each block inside a loop, the last block of the outermost loop around it. */
function outermostLoopEnds(blocks: readonly Block[]): (number | undefined)[] {
  let end = -1;
  return blocks.map(({ order, predecessors }) => {
    for (const source of predecessors) if (source.order >= order) end = Math.max(end, source.order);
    return order <= end ? end : undefined;
  });
}
