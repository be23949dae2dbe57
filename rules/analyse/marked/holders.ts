import type { Graph, Op } from "../../graph/graph.js";
import { Budget } from "../../graph/limits.js";
import type { Place } from "../../graph/places.js";

/** Each holder is kept for as long as the analysis runs, so this bounds memory more than time. */
const STEPS_PER_HOLDER = 10;

/** The place whose loans an operation passes on, and the one that gets them. */
export function flowOf(op: Op): readonly [source: Place, target: Place] | undefined {
  if (op.op === "assign") return op.source && op.carriesLoans ? [op.source, op.target] : undefined;
  return op.op === "hold" && op.holder ? [op.place, op.holder] : undefined;
}

/**
 * For a variable, all those that a loan in it may reach. Like rustc's regions, this ignores where in
 * the function each step is made; liveness supplies the precision. An alias holds the loans of what it leads into.
 */
export function holdersIn(graph: Graph, followsAliases = true): (first: Place) => ReadonlySet<Place> {
  const flows = new Map<Place, Place[]>();
  for (const op of graph.ops) {
    const isAlias = followsAliases && op.op === "borrow" && op.alias;
    const [from, to] = isAlias ? [op.place, op.holder] : (flowOf(op) ?? []);
    if (from && to && !flows.get(from.root)?.push(to.root)) flows.set(from.root, [to.root]);
  }
  const budget = new Budget();
  return (first) => {
    const holders = new Set([first]);
    for (const holder of holders) for (const next of flows.get(holder) ?? []) holders.add(next);
    budget.spend(holders.size * STEPS_PER_HOLDER);
    return holders;
  };
}
