import type { RawNode } from "./backend.js";
import { nodesIn } from "./syntax.js";
import type { Node, SourceFile } from "./tree.js";

/** About how many questions in a batch cost as much as one on its own. */
const BATCHED_PER_SINGLE = 6;
const FEWEST_SINGLES = 4;

/**
 * Decides when to stop asking a remote compiler about one node at a time. Once the questions about a kind of
 * node in a file have cost what a batch of the rest would, the rest are asked together.
 */
export class Batches {
  readonly #singles = new Map<SourceFile, Map<Node["kind"], number>>();

  /** `unasked` gives the questions that are still open about some nodes. */
  constructor(private readonly unasked: (nodes: Iterable<Node>) => RawNode[]) {}

  /** The questions to ask ahead of one about this node, if any. */
  dueAt({ file, kind }: Node): readonly RawNode[] {
    let counts = this.#singles.get(file);
    if (!counts) this.#singles.set(file, (counts = new Map()));
    const singles = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, singles);
    // Counting what is open takes a pass over the file, so it is done only as the count doubles.
    if (singles < FEWEST_SINGLES || !Number.isInteger(Math.log2(singles))) return [];
    const open = this.unasked(nodesIn(file, kind));
    return open.length <= singles * BATCHED_PER_SINGLE ? open : [];
  }
}
