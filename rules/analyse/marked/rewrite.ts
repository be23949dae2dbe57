import type { Node } from "../../compiler/tree.js";
import type { Trail } from "../../contracts/contract.js";
import type { Graph, Op, Operation } from "../../graph/graph.js";
import { MAX_OPERATIONS, TooComplex } from "../../graph/limits.js";

/** An operation that stands for one inside a function that runs here. */
export interface Replay {
  readonly run: Op<"run">;
  readonly turn: number;
  /** The steps inside the function, unless it is written right here. */
  readonly inner: Trail | undefined;
  /** It is on a variable that the function captures, and not on an argument. */
  readonly isCaptured: boolean;
}

export type Emit = (op: Operation, node: Node, replay?: Replay) => void;

export function replayOf(op: Op): Replay | undefined {
  return (op as { replay?: Replay }).replay;
}

/** False when both lie in one run of a function, whose own check reports them. */
export function isCallersFault(effect: Op, cause: Op): boolean {
  const [one, other] = [replayOf(effect), replayOf(cause)];
  return !one || !other || one.run !== other.run || one.turn !== other.turn || cause.id >= effect.id;
}

/** The same blocks, with each operation replaced by those that `rewrite` emits for it. */
export function rewritten(graph: Graph, rewrite: (op: Op, emit: Emit) => void): Graph {
  const ops: Op[] = [];
  const blocks = graph.blocks.map((block) => ({ ...block, ops: [] as Op[] }));
  for (const block of blocks) {
    const emit: Emit = (op, node, replay) => {
      if (ops.length >= MAX_OPERATIONS) throw new TooComplex("its functions share too many variables");
      const placed = { ...op, id: ops.length, node, replay };
      ops.push(placed);
      block.ops.push(placed);
    };
    for (const op of graph.blocks[block.order]!.ops) rewrite(op, emit);
  }
  for (const block of blocks) {
    const [successors, predecessors] = [block.successors, block.predecessors].map((list) =>
      list.map(({ order }) => blocks[order]!),
    );
    Object.assign(block, { successors, predecessors });
  }
  return { ...graph, blocks, ops };
}
