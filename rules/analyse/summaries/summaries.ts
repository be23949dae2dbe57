/** The analysis of a function's ordinary values: its findings, and its contract. */
import { isInTry } from "../../compiler/syntax.js";
import type { Class, FunctionNode, Variable } from "../../compiler/tree.js";
import { LOCKED, UNSEEN, type Contract, type Effect, type Path } from "../../contracts/contract.js";
import { perProject, type Project } from "../../contracts/project.js";
import { TooComplex } from "../../graph/limits.js";
import { causesOf, isEventful, startsSomething } from "../filter.js";
import { isWeakLeak, type Finding } from "../findings.js";
import { callBack, letRun } from "../ordinary/calls/callbacks.js";
import { isClosedSomewhere } from "../ordinary/calls/disposal.js";
import type { Engine, Inquiry } from "../ordinary/inquiry.js";
import { nestingsOf, type Nesting } from "../ordinary/questions/lock-order.js";
import { leaksOf } from "../ordinary/questions/owed.js";
import { Run } from "../ordinary/run.js";
import { isWornOut, lastAttemptOf, type Attempt } from "./attempts.js";
import { depositsOf, type Deposit } from "./deposits.js";
import { inquiryOf, SURVEY, THOROUGH } from "./inquiries.js";
import { settingOf } from "./invariants.js";
import { OnDemand } from "./on-demand.js";
import { fingerprintOf, widened } from "./recursion.js";
import type { Stakes } from "./stakes.js";
import { summarise } from "./summarise.js";

export interface Analysis {
  readonly contract: Contract;
  /** It may use up, lock or acquire something that its caller has too. */
  readonly isLoud: boolean;
  /** Following its calls was too much work, so they were taken for unseen code. */
  readonly isAlone?: boolean;
  readonly findings: readonly Finding[];
  readonly nestings: readonly Nesting[];
  readonly deposits: readonly Deposit[];
  /** The fields and variables whose content it releases, or passes on. */
  readonly emptied: ReadonlyMap<string | Variable, boolean> | undefined;
}

const NOTHING = { isLoud: false, findings: [], nestings: [], deposits: [], emptied: undefined } as const;

export const engineOf = perProject((project): Engine => ({
  summaryOf: (node, depth, wanted, self) => analysisOf(project, node, depth, wanted, self).contract,
  isLoud: (node) => isLoud(project, node),
  callBack,
  letRun,
  settingOf,
}));

const analysesOf = perProject(
  (project) =>
    new OnDemand<Analysis, Inquiry>({
      compute: (inquiry) => analyse(project, inquiry),
      initial: { ...NOTHING, contract: { effects: [], isComplete: true, isQuiet: true } },
      fingerprint: ({ contract, isLoud }) =>
        [isLoud, ...new Set(contract.effects.map(fingerprintOf))].sort().join(),
      widen: (analysis) => ({ ...analysis, contract: widened(analysis.contract) }),
    }),
);

/** The functions that were, so far, too much work to follow every call into or out of. */
export const unfollowedOf = perProject(() => new Set<FunctionNode>());

export function analysisOf(
  project: Project,
  node: FunctionNode,
  depth = 0,
  wanted: readonly Path[] = [],
  self?: Class,
): Analysis {
  return analysesOf(project).resultOf(inquiryOf(project, node, depth, wanted, self));
}

/**
 * The analysis whose findings stand. A skipped call may have thrown, or set the flag that rules a path out, so
 * while there is a finding, more are followed.
 */
export function verdictOn(project: Project, node: FunctionNode): Analysis {
  const sketch = analysisOf(project, node, SURVEY);
  if (sketch.findings.length === 0 || sketch.findings[0]!.kind === "tooComplex") return sketch;
  const closer = analysisOf(project, node, 1);
  const last = closer.findings.every(isWeakLeak) ? closer : analysisOf(project, node, THOROUGH);
  // Where looking closer was too much work, the leaks that no flag can mend are there all the same.
  const lasting = last.isAlone
    ? [...sketch.findings.filter(isNeverReleased), ...closer.findings.filter(isUnguardedLeak)]
    : [];
  return lasting.length > 0 ? { ...last, findings: [...last.findings, ...lasting] } : last;
}

function isNeverReleased(finding: Finding): boolean {
  return finding.kind === "leak" && !finding.isEverReleased && !isClosedSomewhere(finding.node);
}

/** It is left by a rejection that no `try` is around. */
function isUnguardedLeak(finding: Finding): boolean {
  const exit = finding.kind === "leak" ? finding.exit : undefined;
  return exit?.how === "await" && !isInTry(exit.node);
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
  if (isWornOut(project, inquiry)) {
    unfollowedOf(project).add(node);
    return { ...NOTHING, contract: UNSEEN };
  }
  try {
    return conclusionOf(...lastAttemptOf(project, inquiry, engineOf(project)));
  } catch (error) {
    return { ...NOTHING, contract: UNSEEN, findings: [refusal(node, error)] };
  }
}

const conclusions = new WeakMap<Run, readonly (readonly [Stakes["asked"], Analysis])[]>();

/** Inquiries that share a run, and agree on what in it is at stake, get one contract. Their callers can then share too. */
function conclusionOf({ run, givesPromise }: Attempt, stakes: Stakes): Analysis {
  const earlier = conclusions.get(run) ?? [];
  const same = earlier.find(([asked]) => stakes.agreesWith(asked));
  if (same) return same[1];
  const contract = summarise(run, givesPromise, stakes);
  const analysis = {
    ...(earlier[0]?.[1] ?? {
      isAlone: run.patience === 0,
      findings: findingsOf(run),
      nestings: nestingsOf(run),
      deposits: depositsOf(run),
      emptied: run.emptied,
    }),
    contract,
    isLoud: contract.effects.some((effect) => isLoudEffect(run.project, effect)),
  };
  conclusions.set(run, [...earlier, [stakes.asked, analysis]]);
  return analysis;
}

function isLoudEffect(project: Project, effect: Effect): boolean {
  if (effect.does === "use")
    return effect.access === "wait" || (effect.access === "body" && typeof effect.on[0] === "object");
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
