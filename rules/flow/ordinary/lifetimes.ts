import { placesRead, type Graph, type Op } from "../graph.js";
import type { Place } from "../places.js";

/**
 * For each variable, the block after which nothing can mention it. Forgetting a variable
 * there keeps the states small however long the function is.
 */
export function lastBlocks(
  { blocks }: Graph,
  slices: readonly (readonly Op[])[],
): ReadonlyMap<Place, number> {
  const spans = new Map<Place, { first: number; last: number }>();
  const loops: { head: number; tail: number }[] = [];
  for (const { order, successors } of blocks) {
    for (const next of successors) if (next.order <= order) loops.push({ head: next.order, tail: order });
    for (const op of slices[order] ?? []) {
      for (const place of [...placesRead(op), op.op === "assign" ? op.target : undefined]) {
        if (!place) continue;
        const startsHere =
          op.op === "assign" && op.target === place && (place.isTemporary || isBlockScoped(place));
        spans.set(place.root, {
          first: spans.get(place.root)?.first ?? (startsHere ? order : -1),
          last: order,
        });
      }
    }
  }

  // The loops around each block, innermost first.
  const around = new Map<number, { head: number; tail: number }[]>();
  for (const loop of loops) {
    for (let order = loop.head; order <= loop.tail; order++) {
      if (!around.has(order)) around.set(order, []);
      around.get(order)?.push(loop);
    }
  }
  const lastOf = ({ first, last }: { first: number; last: number }): number =>
    (around.get(last) ?? []).reduce(
      (latest, { head, tail }) => (first < head ? Math.max(latest, tail + 1) : latest),
      last,
    );
  return new Map([...spans].map(([root, span]) => [root, lastOf(span)]));
}

function isBlockScoped({ about: { storage, variable } }: Place): boolean {
  const definition = variable?.defs[0];
  return storage === "local" && definition?.type === "Variable" && definition.parent.kind !== "var";
}
