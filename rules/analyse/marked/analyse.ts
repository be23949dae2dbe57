/** The analysis of a function's marked values: its findings, and its footprint. */
import type { FunctionNode } from "../../compiler/tree.js";
import { perProject, type Project } from "../../contracts/project.js";
import type { Finding } from "../findings.js";
import { graphOf } from "../graphs.js";
import { timingOf } from "../queries.js";
import { OnDemand } from "../summaries/on-demand.js";
import { refusal } from "../summaries/summaries.js";
import { findEscapingBorrows } from "./escapes.js";
import { footprintOf, NO_FOOTPRINT, replayed, type Callees, type Footprint } from "./footprints.js";
import { findLoanErrors } from "./loans.js";
import { findMoveErrors } from "./moves.js";

interface Analysis {
  readonly findings: readonly Finding[];
  readonly footprint: Footprint;
}

const analysesOf = perProject(
  (project): OnDemand<Analysis> =>
    new OnDemand<Analysis>({
      compute: (node) => analyse(project, node),
      initial: { findings: [], footprint: NO_FOOTPRINT },
      fingerprint: ({ footprint }) => `${footprint.moves.length} ${footprint.flows.length}`,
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
  };
  try {
    const lowered = graphOf(project, node);
    const graph = replayed(lowered, callees);
    const moves = findMoveErrors(project, graph);
    return {
      findings: [...findLoanErrors(project, graph), ...moves.findings, ...findEscapingBorrows(graph)],
      footprint: footprintOf(lowered, graph, moves.lasting, callees),
    };
  } catch (error) {
    return { findings: [refusal(node, error)], footprint: NO_FOOTPRINT };
  }
}
