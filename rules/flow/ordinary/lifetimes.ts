import { placesRead, type Block, type Graph, type Op } from "../graph.js";
import type { Place } from "../places.js";

interface Span {
  first: number;
  last: number;
}

/**
 * For each variable, the block after which nothing can mention it. Forgetting a variable
 * there keeps the states small however long the function is.
 */
export function lastBlocks(
  { blocks }: Graph,
  slices: readonly (readonly Op[])[],
): ReadonlyMap<Place, number> {
  const loopsAround = loopsByBlock(blocks);
  const lasts = new Map<Place, number>();
  spansOf(slices).forEach(({ first, last }, root) => {
    // What was declared before a loop may be met again on its next turn.
    const outlived = loopsAround.get(last)?.filter((loop) => first < loop.first) ?? [];
    lasts.set(root, Math.max(last, ...outlived.map((loop) => loop.last + 1)));
  });
  return lasts;
}

function spansOf(slices: readonly (readonly Op[])[]): Map<Place, Span> {
  const spans = new Map<Place, Span>();
  const mention = (place: Place | undefined, order: number, isDeclared: boolean): void => {
    const span = place && spans.get(place.root);
    if (span) span.last = order;
    else if (place) spans.set(place.root, { first: isDeclared ? order : -1, last: order });
  };
  slices.forEach((ops, order) => {
    for (const op of ops) {
      for (const place of placesRead(op)) mention(place, order, false);
      if (op.op === "assign") mention(op.target, order, op.target.isTemporary || isBlockScoped(op.target));
    }
  });
  return spans;
}

function loopsByBlock(blocks: readonly Block[]): Map<number, Span[]> {
  const around = new Map<number, Span[]>();
  blocks.forEach(({ order: last, successors }) => {
    for (const { order: first } of successors) {
      for (let order = first; order <= last; order++)
        around.set(order, [...(around.get(order) ?? []), { first, last }]);
    }
  });
  return around;
}

function isBlockScoped({ about: { storage, variable } }: Place): boolean {
  const definition = variable?.defs[0];
  return storage === "local" && definition?.type === "Variable" && definition.parent.kind !== "var";
}
