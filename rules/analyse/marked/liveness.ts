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

export function livenessOf(graph: Graph, roots: ReadonlySet<Place>): Liveness {
  const numbers = new Map<Place | undefined, number>();
  for (const root of roots) numbers.set(root, numbers.size);
  const unfinished = numbers.get(graph.unfinished);
  const atExit = withBit(noBits(roots.size), unfinished ?? 0, unfinished !== undefined);
  const before = (after: Bits, op: Op): Bits => {
    const overwritten = numbers.get(overwrittenBy(op));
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
