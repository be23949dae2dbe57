/**
 * Which variables are still to be used, worked out backwards:
 *
 *     r = borrow(a);       {}
 *     read(r);             {r}
 *     r = borrow(b);       {}          the old value is dead
 *     read(r);             {r}
 */
import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import type { FileFacts } from "../../facts/file.js";
import { isPrimitiveAt } from "../../facts/values.js";
import type { Block, Graph, Op } from "../graph.js";
import type { Place } from "../places.js";
import { solve } from "../solver.js";

export interface Liveness {
  maskOf(roots: Iterable<Place>): bigint;
  /** What is live before each operation of a block and, last, after them all. */
  within(block: Block): bigint[];
}

/** The variable whose loans an operation needs. */
export function rootUsedBy(op: Op): Place | undefined {
  if (op.op === "exit") return op.result;
  if (op.op !== "assign") return "place" in op ? op.place.root : undefined;
  // Rust evaluates the right side of `borrowMut(a).n = a.n` first, so a temporary target holds nothing up.
  if (op.written && op.target.parent && !op.target.isTemporary) return op.target.root;
  return op.carriesLoans ? op.source?.root : undefined;
}

export function livenessOf(facts: FileFacts, graph: Graph, roots: Iterable<Place>): Liveness {
  const bits = new Map([...roots].map((root, at) => [root, 1n << BigInt(at)]));
  // A number that was read through a borrow is a copy, and needs the borrow no longer.
  const passesNumber = (op: Op): boolean =>
    (op.op === "escape" || op.op === "hold") &&
    op.node.type === Syntax.MemberExpression &&
    op.place.depth > 0 &&
    isPrimitiveAt(facts, op.node);
  const before = (after: bigint, op: Op): bigint => {
    const overwritten = op.op === "assign" ? bits.get(op.target) : undefined;
    let live = overwritten === undefined ? after : after & ~overwritten;
    const root = rootUsedBy(op);
    const bit = root && bits.get(root);
    if (bit !== undefined && !passesNumber(op)) live |= bit;
    return live;
  };
  const atEnd = solve<bigint>(graph, {
    isBackward: true,
    start: 0n,
    transfer: (live, { ops }) => ops.reduceRight(before, live),
    join: (known, arriving) => known | arriving,
  });

  return {
    maskOf: (some) => [...some].reduce((mask, root) => mask | (bits.get(root) ?? 0n), 0n),
    within({ ops, order }) {
      const live = [atEnd[order] ?? 0n];
      for (const op of ops.toReversed()) live.push(before(live.at(-1) ?? 0n, op));
      return live.reverse();
    },
  };
}
