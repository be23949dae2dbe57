/** The analysis of a function's ordinary values: its findings, and its contract. */
import type { FunctionNode, Variable } from "../../compiler/tree.js";
import { isPath, UNSEEN, type Contract, type Effect, type Path, LOCKED } from "../../contracts/contract.js";
import { perProject, type Project } from "../../contracts/project.js";
import {
  TooComplex,
  FOLLOWING_STEPS,
  TooMuchToFollow,
  STEPS_FOR_CALLERS,
  MOST_RUNS_FOR_CALLERS,
} from "../../graph/limits.js";
import { graphOf } from "../graphs.js";
import { type Finding, isWeakLeak } from "../findings.js";
import { isWhole } from "../machine/points.js";
import { callBack, letRun } from "../ordinary/callbacks.js";
import { execute } from "../ordinary/execute.js";
import { nestingsOf, type Nesting } from "../ordinary/lock-order.js";
import { leaksOf } from "../ordinary/owed.js";
import { Run, type Engine, type Inquiry } from "../ordinary/run.js";
import { depositsOf, type Deposit } from "./deposits.js";
import { isKnownAbsent } from "./invariants.js";
import { OnDemand } from "./on-demand.js";
import { summarise } from "./summarise.js";
import { causesOf, isEventful, startsSomething } from "../filter.js";
import { inquiryOf, THOROUGH, SURVEY } from "./inquiries.js";
import { Stakes } from "./stakes.js";

export interface Analysis {
  readonly contract: Contract;
  /** It may use up, lock or acquire something that its caller has too. */
  readonly isLoud: boolean;
  readonly findings: readonly Finding[];
  readonly nestings: readonly Nesting[];
  readonly deposits: readonly Deposit[];
  /** The fields and variables whose content it releases, or passes on. */
  readonly emptied: ReadonlySet<string | Variable> | undefined;
}

const NOTHING = { isLoud: false, findings: [], nestings: [], deposits: [], emptied: undefined } as const;

/** A function is run again at most this often for what its calls turn out to have been given. */
const MOST_RUNS = 5;

export const engineOf = perProject((project): Engine => ({
  summaryOf: (node, depth, wanted) => analysisOf(project, node, depth, wanted).contract,
  isLoud: (node) => isLoud(project, node),
  callBack,
  letRun,
  isKnownAbsent,
}));

const effortsOf = perProject(() => new Map<FunctionNode, number>());

/** The functions that could not follow even the fewest of their calls. */
const hopelessOf = perProject(() => new Set<FunctionNode>());

const analysesOf = perProject(
  (project) =>
    new OnDemand<Analysis, Inquiry>({
      compute: (inquiry) => analyse(project, inquiry),
      initial: { ...NOTHING, contract: { effects: [], isComplete: true } },
      fingerprint: ({ contract, isLoud }) =>
        [isLoud, ...new Set(contract.effects.map(fingerprintOf))].sort().join(),
      widen: (analysis) => ({ ...analysis, contract: widened(analysis.contract) }),
    }),
);

export function analysisOf(
  project: Project,
  node: FunctionNode,
  depth = 0,
  wanted: readonly Path[] = [],
): Analysis {
  return analysesOf(project).resultOf(inquiryOf(project, node, depth, wanted));
}

/**
 * The analysis whose findings stand. A skipped call may have thrown, or set the flag that rules a path out, so
 * while there is a finding, more are followed.
 */
export function verdictOn(project: Project, node: FunctionNode): Analysis {
  const sketch = analysisOf(project, node, SURVEY);
  if (sketch.findings.length === 0 || sketch.findings[0]!.kind === "tooComplex") return sketch;
  const closer = analysisOf(project, node, 1);
  return closer.findings.every(isWeakLeak) ? closer : analysisOf(project, node, THOROUGH);
}

function isLoud(project: Project, node: FunctionNode): boolean {
  return isEventful(project, node) && analysisOf(project, node, SURVEY).isLoud;
}

/** It has no event of its own, and nothing that it mentions has one to show a caller. */
function isIdle(project: Project, node: FunctionNode): boolean {
  return !!causesOf(project, node)?.every((cause) => !isLoud(project, cause));
}

function analyse(project: Project, inquiry: Inquiry): Analysis {
  const { node, depth } = inquiry;
  if (depth === SURVEY)
    return isIdle(project, node) ? { ...NOTHING, contract: UNSEEN } : analysisOf(project, node);
  if (inquiry.wanted.length > 0 && (effortsOf(project).get(node) ?? 0) > STEPS_FOR_CALLERS)
    return { ...NOTHING, contract: UNSEEN };
  try {
    const [run, givesPromise, stakes] = lastRunOf(project, inquiry);
    const contract = summarise(run, givesPromise, stakes);
    return {
      contract,
      isLoud:
        contract.defers === "generator" || contract.effects.some((effect) => isLoudEffect(project, effect)),
      findings: findingsOf(run),
      nestings: nestingsOf(run),
      deposits: depositsOf(run),
      emptied: run.emptied,
    };
  } catch (error) {
    return { ...NOTHING, contract: UNSEEN, findings: [refusal(node, error)] };
  }
}

/** Runs a function until it has followed every call that is given something at stake. */
function lastRunOf(project: Project, inquiry: Inquiry): [Run, givesPromise: boolean, Stakes] {
  const graph = graphOf(project, inquiry.node);
  const efforts = effortsOf(project);
  const hopeless = hopelessOf(project);
  let patience = hopeless.has(inquiry.node)
    ? 0
    : FOLLOWING_STEPS.base + FOLLOWING_STEPS.perOperation * graph.ops.length;
  for (let runs = 1; ; runs++) {
    const run = new Run(project, inquiry, engineOf(project), patience);
    try {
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

function isLoudEffect(project: Project, effect: Effect): boolean {
  if (effect.does === "use") return effect.access === "wait";
  // Only whoever has locked a stream can tell that its reader is read, and has it at stake already.
  if (effect.on.at(-1) === LOCKED) return false;
  const { runsOnce = false, closure } = effect.does === "make" ? effect.shape : {};
  return startsSomething(effect) || runsOnce || (!!closure && isLoud(project, closure.node));
}

export function findingsOf(run: Run): Finding[] {
  return [
    ...run.findings,
    ...run.provisional.filter((each) => each.stands()).map(({ finding }) => finding),
    ...leaksOf(run),
  ];
}

/** The finding for a function that passed a limit, or overflowed the stack. Any other error is thrown on. */
export function refusal(node: FunctionNode, error: unknown): Finding {
  if (!(error instanceof TooComplex || error instanceof RangeError)) throw error;
  return {
    kind: "tooComplex",
    node,
    name: node.name,
    reason: error instanceof TooComplex ? error.message : undefined,
  };
}

/** Only what can start or end a finding makes a cycle go round again. */
function fingerprintOf(effect: Effect): string {
  const [root, ...keys] = effect.on;
  const isTelling =
    effect.does === "use"
      ? typeof root === "number" && keys.length <= 1
      : effect.does !== "store" &&
        effect.does !== "make" &&
        (typeof root === "number" || effect.does !== "keep");
  const name =
    typeof root === "object" ? root.name : typeof root === "string" && root[0] === "#" ? "#" : root;
  return isTelling && keys.length <= 2
    ? `${effect.does} ${effect.does === "use" ? effect.access : ""} ${name} ${keys.join(".")}`
    : "";
}

const widenings = new WeakMap<Contract, Contract>();

/** A recursive call's conditions on its counters would differ in every round, so they become one choice. */
function widened(contract: Contract): Contract {
  if (!widenings.has(contract)) {
    const isOnCounter = (condition: Effect["when"]): boolean =>
      typeof condition === "object" &&
      "cuts" in condition &&
      ((isPath(condition.subject) &&
        condition.subject.length === 1 &&
        typeof condition.subject[0] === "number" &&
        condition.cuts.every(isWhole)) ||
        condition.branches.some(isOnCounter));
    const effects = contract.effects.map((effect): Effect =>
      isOnCounter(effect.when) ? { ...effect, when: ["#recursion"] } : effect,
    );
    widenings.set(contract, { ...contract, effects, returns: true, throws: contract.throws !== false });
  }
  return widenings.get(contract)!;
}
