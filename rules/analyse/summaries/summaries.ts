/** The analysis of a function's ordinary values: its findings, and its contract. */
import type { FunctionNode, Variable } from "../../compiler/tree.js";
import { isPath, UNSEEN, type Contract, type Effect } from "../../contracts/contract.js";
import { perProject, type Project } from "../../contracts/project.js";
import { TooComplex } from "../../graph/limits.js";
import { graphOf } from "../graphs.js";
import type { Finding } from "../findings.js";
import { isWhole } from "../machine/points.js";
import { callBack, letRun } from "../ordinary/callbacks.js";
import { execute } from "../ordinary/execute.js";
import { nestingsOf, type Nesting } from "../ordinary/lock-order.js";
import { leaksOf } from "../ordinary/owed.js";
import { Run, type Engine } from "../ordinary/run.js";
import { depositsOf, type Deposit } from "./deposits.js";
import { isKnownAbsent } from "./invariants.js";
import { OnDemand } from "./on-demand.js";
import { summarise } from "./summarise.js";

export interface Analysis {
  readonly contract: Contract;
  readonly findings: readonly Finding[];
  readonly nestings: readonly Nesting[];
  readonly deposits: readonly Deposit[];
  /** The fields and variables whose content it releases, or passes on. */
  readonly emptied: ReadonlySet<string | Variable> | undefined;
}

const NOTHING = { findings: [], nestings: [], deposits: [], emptied: undefined } as const;

export const engineOf = perProject((project): Engine => ({
  summaryOf: (node) => analysisOf(project, node).contract,
  callBack,
  letRun,
  isKnownAbsent,
}));

const analysesOf = perProject(
  (project) =>
    new OnDemand<Analysis>({
      compute: (node) => analyse(project, node),
      initial: { ...NOTHING, contract: { effects: [], isComplete: true } },
      fingerprint: ({ contract }) => [...new Set(contract.effects.map(fingerprintOf))].sort().join(),
      widen: (analysis) => ({ ...analysis, contract: widened(analysis.contract) }),
    }),
);

export function analysisOf(project: Project, node: FunctionNode): Analysis {
  return analysesOf(project).resultOf(node);
}

function analyse(project: Project, node: FunctionNode): Analysis {
  try {
    const run = new Run(project, node, engineOf(project));
    const givesPromise = execute(run, graphOf(project, node));
    const contract = summarise(run, givesPromise);
    return {
      contract,
      findings: findingsOf(run),
      nestings: nestingsOf(run),
      deposits: depositsOf(run),
      emptied: run.emptied,
    };
  } catch (error) {
    return { ...NOTHING, contract: UNSEEN, findings: [refusal(node, error)] };
  }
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
      ((isPath(condition.subject) && condition.subject.length === 1 && condition.cuts.every(isWhole)) ||
        condition.branches.some(isOnCounter));
    const effects = contract.effects.map((effect): Effect =>
      isOnCounter(effect.when) ? { ...effect, when: ["#recursion"] } : effect,
    );
    widenings.set(contract, { ...contract, effects, returns: true, throws: contract.throws !== false });
  }
  return widenings.get(contract)!;
}
