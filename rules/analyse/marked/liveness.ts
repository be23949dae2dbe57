/**
 * Which variables are still to be used, worked out backwards:
 *
 *     r = borrow(a);       {}
 *     read(r);             {r}
 *     r = borrow(b);       {}          the old value is dead
 *     read(r);             {r}
 */
import type { Block, Graph, Op } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { maskOf, noBits, union, withBit, type Bits, type Mask } from "./bits.js";
import { flowOf } from "./holders.js";
import { solve } from "./solver.js";

/** Copying this many words of a set takes about as long as one step of another analysis. */
const WORDS_PER_STEP = 8;

export interface Liveness {
  maskOf(roots: Iterable<Place>): Mask;
  /** What is live before each operation of a block and, last, after them all. */
  within(block: Block): Bits[];
}

/** The variable whose loans an operation needs. */
export function rootUsedBy(op: Op, { result }: Graph): Place | undefined {
  switch (op.op) {
    case "exit":
      return op.threw ? undefined : result;
    case "assign":
      // Rust evaluates the right side of `borrowMut(a).n = a.n` first, so a temporary target holds nothing up.
      if (op.written && op.target.parent && !op.target.isTemporary) return op.target.root;
      return op.carriesLoans ? op.source?.root : undefined;
    case "use":
    case "move":
    case "borrow":
    case "hold":
    case "outlive":
    case "release":
    case "duplicate":
    case "vacate":
    case "await":
      return op.place.root;
    default:
      return undefined;
  }
}

/** The variable that an operation gives a new value. */
function overwrittenBy(op: Op): Place | undefined {
  return op.op === "call" ? op.result : "target" in op && op.op !== "spread" ? op.target : undefined;
}

/** A literal holds no loan before its first member that may have one, so it counts as being made there. */
function firstMembersIn({ ops }: Graph): ReadonlyMap<Op, Place> {
  const empty = new Set<Place | undefined>();
  const firsts = new Map<Op, Place>();
  for (const op of ops) {
    if (op.op === "create") empty.add(op.target);
    const filled = empty.size > 0 ? flowOf(op)?.[1].root : undefined;
    if (filled && empty.delete(filled)) firsts.set(op, filled);
  }
  return firsts;
}

export function livenessOf(graph: Graph, roots: ReadonlySet<Place>): Liveness {
  const numbers = new Map<Place | undefined, number>();
  for (const root of roots) numbers.set(root, numbers.size);
  const unfinished = numbers.get(graph.unfinished);
  const atExit = withBit(noBits(roots.size), unfinished ?? 0, unfinished !== undefined);
  const firstMembers = firstMembersIn(graph);
  const before = (after: Bits, op: Op): Bits => {
    const overwritten = numbers.get(firstMembers.get(op) ?? overwrittenBy(op));
    const live = overwritten === undefined ? after : withBit(after, overwritten, false);
    const used = numbers.get(rootUsedBy(op, graph));
    return used === undefined ? live : withBit(live, used, true);
  };
  const atEnd = solve<Bits>(graph, {
    isBackward: true,
    start: atExit,
    transfer: (live, { ops }) => ops.reduceRight(before, live),
    join: union,
    weight: ({ length }) => 1 + length / WORDS_PER_STEP,
  });
  return {
    maskOf: (some) => maskOf([...some].map((root) => numbers.get(root) ?? roots.size)),
    within({ ops, order }) {
      let live = atEnd[order] ?? atExit;
      const all = [live];
      for (const op of ops.toReversed()) all.push((live = before(live, op)));
      return all.reverse();
    },
  };
}
