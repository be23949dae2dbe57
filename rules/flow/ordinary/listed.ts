/**
 * Values that are in a transfer list on some paths only, which aliases alone would forget:
 *
 *     const list = [];
 *     if (fast) list.push(bytes);     listed {bytes, list's item} given fast
 *     post(bytes, list);              transferred {bytes} given fast
 */
import { opsOf, type Graph, type Op } from "../graph.js";
import type { Place } from "../places.js";
import { isElement, isItem } from "./spent.js";
import type { Scene, Trace, Tracker } from "./trace.js";

export class ListedTracker implements Tracker<Op<"assign">> {
  private readonly lists: ReadonlySet<Place>;

  constructor(private readonly graph: Graph) {
    this.lists = new Set(
      opsOf(graph, "spend").flatMap(({ each, place }) => (each ? [graph.kinship.of(place)] : [])),
    );
  }

  start({ target, source }: Op<"assign">, { aliases }: Scene): Place[][] {
    const isListed = source && isElement(target.key ?? "") && this.lists.has(this.graph.kinship.of(target));
    return isListed ? [aliases.of(target)] : [];
  }

  follow(trace: Trace<Op<"assign">>, op: Op): Trace | undefined {
    const isIn = (list: Place): boolean =>
      trace.paths.some(({ parent, key = "" }) => parent === list && isElement(key));
    if (op.op === "spend" && op.each && isIn(op.place)) {
      return {
        ...trace,
        cause: op,
        since: trace.cause,
        paths: trace.paths.filter((path) => !path.hasKey(isItem)),
      };
    }
    // Any other change to the list may take it out again.
    if (op.op === "use" && op.access === "call" && op.member !== "push" && isIn(op.place)) return undefined;
    return op.op === "assign" && op.written && op.target.parent && isIn(op.target.parent) ? undefined : trace;
  }
}
