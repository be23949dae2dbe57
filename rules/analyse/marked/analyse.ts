/** The analysis of a function's marked values: its findings, and its footprint. */
import type { FunctionNode } from "../../compiler/tree.js";
import { RESULT } from "../../contracts/contract.js";
import { keepingOf } from "../../contracts/effects.js";
import { perProject, type Project } from "../../contracts/project.js";
import type { Finding } from "../findings.js";
import { graphOf } from "../graphs.js";
import { contractOf, timingOf } from "../queries.js";
import { OnDemand } from "../summaries/on-demand.js";
import { refusal } from "../summaries/summaries.js";
import { givenBackIn } from "./results.js";
import { findEscapingBorrows } from "./escapes.js";
import { footprintOf, NO_FOOTPRINT, type Footprint } from "./footprints.js";
import { findLoanErrors } from "./loans.js";
import { findMoveErrors } from "./moves.js";
import { replayed, type Callees } from "./replay.js";
import { replayOf, rewritten } from "./rewrite.js";

interface Analysis {
  readonly findings: readonly Finding[];
  readonly footprint: Footprint;
}

const analysesOf = perProject(
  (project): OnDemand<Analysis> =>
    new OnDemand<Analysis>({
      compute: (node) => analyse(project, node),
      initial: { findings: [], footprint: NO_FOOTPRINT },
      fingerprint: ({ footprint }) =>
        `${footprint.moves.length} ${footprint.loans.length} ${footprint.flows.length}`,
      widen: (analysis) => analysis,
    }),
);

export function markedFindingsOf(project: Project, node: FunctionNode): readonly Finding[] {
  return analysesOf(project).resultOf(node).findings;
}

function analyse(project: Project, node: FunctionNode): Analysis {
  const callees: Callees = {
    footprintOf: (callee) => analysesOf(project).resultOf(callee).footprint,
    timingOf: ({ call, position, timing }) =>
      !call ? timing : position === undefined ? "now" : timingOf(project, call, position),
    givenBack: (call, operand) =>
      givenBackIn(contractOf(project, call, [operand, call.isNew ? "this" : RESULT]), operand, call.isNew),
    keeperOf: (call, position) => keepingOf(contractOf(project, call, [position]), position)?.on[0],
  };
  try {
    const lowered = graphOf(project, node);
    const graph = replayed(lowered, callees);
    const { findings, implied } = findLoanErrors(project, graph);
    const whole =
      implied.size === 0
        ? graph
        : rewritten(graph, (op, emit) => {
            emit(op, op.node, replayOf(op));
            // The closure that moved the alias did not know what is behind it.
            const replay = replayOf(op) && { ...replayOf(op)!, isCaptured: false };
            for (const more of implied.get(op) ?? []) emit(more, op.node, replay);
          });
    const moves = findMoveErrors(project, whole);
    return {
      findings: [...findings, ...moves.findings, ...findEscapingBorrows(whole)],
      footprint: footprintOf(lowered, whole, moves.lasting, ({ callee }) => callees.footprintOf(callee)),
    };
  } catch (error) {
    return { findings: [refusal(node, error)], footprint: NO_FOOTPRINT };
  }
}
