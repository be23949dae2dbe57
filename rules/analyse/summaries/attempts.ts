/** How often a function is run for one inquiry, and when that is given up. */
import type { FunctionNode } from "../../compiler/tree.js";
import { perProject, type Project } from "../../contracts/project.js";
import {
  FOLLOWING_STEPS,
  MOST_RUNS_FOR_CALLERS,
  STEPS_FOR_CALLERS,
  TooMuchToFollow,
} from "../../graph/limits.js";
import { graphOf } from "../graphs.js";
import { execute } from "../ordinary/execute.js";
import { Run, type Engine, type Inquiry } from "../ordinary/run.js";
import { Stakes } from "./stakes.js";

/** A function is run again at most this often for what its calls turn out to have been given. */
const MOST_RUNS = 5;

const effortsOf = perProject(() => new Map<FunctionNode, number>());

/** The functions that could not follow even the fewest of their calls. */
const hopelessOf = perProject(() => new Set<FunctionNode>());

/** Whether its other callers have had all the work that one function gets. */
export function isWornOut(project: Project, { node, wanted }: Inquiry): boolean {
  return wanted.length > 0 && (effortsOf(project).get(node) ?? 0) > STEPS_FOR_CALLERS;
}

/** Runs a function until it has followed every call that is given something at stake. */
export function lastRunOf(
  project: Project,
  inquiry: Inquiry,
  engine: Engine,
): [Run, givesPromise: boolean, Stakes] {
  const graph = graphOf(project, inquiry.node);
  const efforts = effortsOf(project);
  const hopeless = hopelessOf(project);
  let patience = hopeless.has(inquiry.node)
    ? 0
    : FOLLOWING_STEPS.base + FOLLOWING_STEPS.perOperation * graph.ops.length;
  for (let runs = 1; ; runs++) {
    const run = new Run(project, inquiry, engine, patience);
    try {
      inquiry.setUp?.(run);
      const givesPromise = execute(run, graph);
      run.budget.patience = Infinity;
      const stakes = new Stakes(run);
      if (runs >= MOST_RUNS || !stakes.raise()) return [run, givesPromise, stakes];
    } catch (error) {
      if (!(error instanceof TooMuchToFollow)) throw error;
      patience = 0;
      if (inquiry.depth === 0 && inquiry.wanted.length === 0) hopeless.add(inquiry.node);
    } finally {
      if (inquiry.wanted.length > 0)
        efforts.set(
          inquiry.node,
          (efforts.get(inquiry.node) ?? 0) + run.budget.spent + STEPS_FOR_CALLERS / MOST_RUNS_FOR_CALLERS,
        );
    }
  }
}
