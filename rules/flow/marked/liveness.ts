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
import { maskOf, noBits, union, withBit, type Bits, type Mask } from "./bits.js";

/** Copying this many words of a set takes about as long as one step of another analysis. */
const WORDS_PER_STEP = 8;

export interface Liveness {
  maskOf(roots: Iterable<Place>): Mask;
  /** What is live before each operation of a block and, last, after them all. */
  within(block: Block): Bits[];
}

/** The variable whose loans an operation needs. */
export function rootUsedBy(op: Op): Place | undefined {
  if (op.op === "exit") return op.result;
  if (op.op !== "assign") return "place" in op ? op.place.root : undefined;
  // Rust evaluates the right side of `borrowMut(a).n = a.n` first, so a temporary target holds nothing up.
  if (op.written && op.target.parent && !op.target.isTemporary) return op.target.root;
  return op.carriesLoans ? op.source?.root : undefined;
}

export function livenessOf(facts: FileFacts, graph: Graph, roots: ReadonlySet<Place>): Liveness {
  const numbers = new Map<Place, number>();
  for (const root of roots) numbers.set(root, numbers.size);
  const none = noBits(roots.size);
  // A number that was read through a borrow is a copy, and needs the borrow no longer.
  const passesNumber = (op: Op): boolean =>
    (op.op === "escape" || op.op === "hold") &&
    op.node.type === Syntax.MemberExpression &&
    op.place.depth > 0 &&
    isPrimitiveAt(facts, op.node);
  const before = (after: Bits, op: Op): Bits => {
    const overwritten = op.op === "assign" ? numbers.get(op.target) : undefined;
    const live = overwritten === undefined ? after : withBit(after, overwritten, false);
    const root = rootUsedBy(op);
    const used = root && numbers.get(root);
    return used === undefined || passesNumber(op) ? live : withBit(live, used, true);
  };
  const atEnd = solve<Bits>(graph, {
    isBackward: true,
    start: none,
    transfer: (live, { ops }) => ops.reduceRight(before, live),
    join: union,
    weight: ({ length }) => 1 + length / WORDS_PER_STEP,
  });

  return {
    maskOf: (some) => maskOf([...some].map((root) => numbers.get(root) ?? roots.size)),
    within({ ops, order }) {
      let live = atEnd[order] ?? none;
      const all = [live];
      for (const op of ops.toReversed()) all.push((live = before(live, op)));
      return all.reverse();
    },
  };
}
