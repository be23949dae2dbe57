/**
 * How often a function is run for one inquiry, and when that is given up. A run depends on nothing but what it is
 * told of its calls, so one that would be told the same again stands in for the next.
 */
import type { FunctionNode } from "../../compiler/tree.js";
import { perProject, type Project } from "../../contracts/project.js";
import {
  FOLLOWING_STEPS,
  MOST_RUNS_FOR_CALLERS,
  STEPS_FOR_CALLERS,
  TooMuchToFollow,
} from "../../graph/limits.js";
import { graphOf } from "../graphs.js";
import { FALSE } from "../machine/logic.js";
import { contractAt } from "../ordinary/calls/following.js";
import { execute } from "../ordinary/execute.js";
import { argumentsWantedBy, type Engine, type Inquiry } from "../ordinary/inquiry.js";
import { Run } from "../ordinary/run.js";
import { Stakes } from "./stakes.js";

/** A function is run again at most this often for what its calls turn out to have been given. */
const MOST_RUNS = 5;
/** The latest runs are kept, up to this many steps in all, which bounds their memory. */
const KEPT_STEPS = 2_000_000;
/** The smallest run takes about as much memory as this many steps do. */
const STEPS_PER_RUN = 2_000;

export interface Attempt {
  readonly run: Run;
  /** False if following its calls was too much work. */
  readonly isFinished: boolean;
  readonly givesPromise: boolean;
  readonly steps: number;
}

const effortsOf = perProject(() => new Map<FunctionNode, number>());

/** The functions that could not follow even the fewest of their calls. */
const hopelessOf = perProject(() => new Set<FunctionNode>());

const keptOf = perProject(() => ({ steps: 0, attempts: new Map<FunctionNode, Attempt[]>() }));

/** Whether its other callers have had all the work that one function gets. */
export function isWornOut(project: Project, { node, wanted }: Inquiry): boolean {
  return wanted.length > 0 && (effortsOf(project).get(node) ?? 0) > STEPS_FOR_CALLERS;
}

/** Runs a function until it has followed every call that is given something at stake. */
export function lastAttemptOf(project: Project, inquiry: Inquiry, engine: Engine): [Attempt, Stakes] {
  const hopeless = hopelessOf(project);
  let isAlone = hopeless.has(inquiry.node);
  for (let runs = 1; ; runs++) {
    const attempt =
      earlierAttempt(project, inquiry, isAlone) ?? newAttempt(project, inquiry, engine, isAlone);
    if (attempt.isFinished) {
      const stakes = new Stakes(attempt.run, inquiry);
      if (runs >= MOST_RUNS || !stakes.raise()) return [attempt, stakes];
    } else {
      isAlone = true;
      if (inquiry.depth === 0 && inquiry.wanted.length === 0) hopeless.add(inquiry.node);
    }
  }
}

function earlierAttempt(project: Project, inquiry: Inquiry, isAlone: boolean): Attempt | undefined {
  return keptOf(project)
    .attempts.get(inquiry.node)
    ?.find(
      ({ run }) =>
        run.inquiry.depth === inquiry.depth &&
        run.inquiry.self === inquiry.self &&
        run.inquiry.setUp === inquiry.setUp &&
        (run.patience === 0) === isAlone &&
        argumentsWantedBy(run.inquiry).join() === argumentsWantedBy(inquiry).join() &&
        run.visits.every((visit) => contractAt(run, inquiry, visit) === visit.contract),
    );
}

function newAttempt(project: Project, inquiry: Inquiry, engine: Engine, isAlone: boolean): Attempt {
  const { node, wanted } = inquiry;
  const graph = graphOf(project, node);
  const patience = isAlone ? 0 : FOLLOWING_STEPS.base + FOLLOWING_STEPS.perOperation * graph.ops.length;
  const run = new Run(project, inquiry, engine, patience);
  try {
    inquiry.setUp?.(run);
    const givesPromise = execute(run, graph);
    run.budget.patience = Infinity;
    run.resume(run.returned.path === FALSE ? run.thrown : run.returned);
    return kept({ run, givesPromise, isFinished: true, steps: run.budget.spent });
  } catch (error) {
    if (!(error instanceof TooMuchToFollow)) throw error;
    return kept({ run, givesPromise: false, isFinished: false, steps: run.budget.spent });
  } finally {
    const efforts = effortsOf(project);
    const effort = run.budget.spent + STEPS_FOR_CALLERS / MOST_RUNS_FOR_CALLERS;
    if (wanted.length > 0) efforts.set(node, (efforts.get(node) ?? 0) + effort);
  }
}

function kept(attempt: Attempt): Attempt {
  const { project, node } = attempt.run;
  const store = keptOf(project);
  const own = store.attempts.get(node) ?? [];
  store.attempts.delete(node);
  store.attempts.set(node, [...own, attempt]);
  store.steps += attempt.steps + STEPS_PER_RUN;
  for (const [oldest, attempts] of store.attempts) {
    if (store.steps <= KEPT_STEPS) break;
    store.attempts.delete(oldest);
    for (const { steps } of attempts) store.steps -= steps + STEPS_PER_RUN;
  }
  return attempt;
}
