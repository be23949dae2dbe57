import type { RawNode } from "./backend.js";
import type { Node, SourceFile } from "./tree.js";

/** About how many questions in a batch cost as much as one on its own. */
const BATCHED_PER_SINGLE = 10;

interface Peers {
  readonly nodes: Node[];
  singles: number;
}

/**
 * Decides when to stop asking a remote compiler about one node at a time. Once the questions about a kind of
 * node in a file have cost what a batch of the rest would, the rest are asked together.
 */
export class Batches {
  readonly #files = new Map<SourceFile, Map<Node["kind"], Peers>>();

  /** `unasked` gives the questions that are still open about some nodes. */
  constructor(private readonly unasked: (nodes: Iterable<Node>) => RawNode[]) {}

  /** The questions to ask ahead of one about this node, if any. */
  dueAt({ file, kind }: Node): readonly RawNode[] {
    const peers = this.#peersIn(file).get(kind);
    // Counting what is open takes a pass over the peers, so it is done only as the count doubles.
    if (!peers || !Number.isInteger(Math.log2(++peers.singles))) return [];
    const open = this.unasked(peers.nodes);
    return open.length <= peers.singles * BATCHED_PER_SINGLE ? open : [];
  }

  #peersIn(file: SourceFile): Map<Node["kind"], Peers> {
    let byKind = this.#files.get(file);
    if (byKind) return byKind;
    this.#files.set(file, (byKind = new Map()));
    for (const { nodes } of file.functions)
      for (const node of nodes)
        if (!byKind.get(node.kind)?.nodes.push(node)) byKind.set(node.kind, { nodes: [node], singles: 0 });
    return byKind;
  }
}
