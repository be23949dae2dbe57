import type { Graph } from "../../graph/graph.js";
import { Budget } from "../../graph/limits.js";
import type { Place } from "../../graph/places.js";

/** Each holder is kept for as long as the analysis runs, so this bounds memory more than time. */
const STEPS_PER_HOLDER = 10;

/**
 * For a variable, all those that a loan in it may reach. Like rustc's regions, this ignores where in
 * the function each step is made; liveness supplies the precision.
 */
export function holdersIn(graph: Graph): (first: Place) => ReadonlySet<Place> {
  const flows = new Map<Place, Place[]>();
  const add = (from: Place, to: Place): void => {
    if (!flows.get(from.root)?.push(to.root)) flows.set(from.root, [to.root]);
  };
  for (const op of graph.ops) {
    if (op.op === "assign" && op.source && op.carriesLoans) add(op.source, op.target);
    else if (op.op === "hold" && op.holder) add(op.place, op.holder);
  }
  const budget = new Budget();
  return (first) => {
    const holders = new Set([first]);
    for (const holder of holders) for (const next of flows.get(holder) ?? []) holders.add(next);
    budget.spend(holders.size * STEPS_PER_HOLDER);
    return holders;
  };
}
