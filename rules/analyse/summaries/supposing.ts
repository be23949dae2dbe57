/** A run that tries a guess: that a function has to release what it did not make. No caller hears of it. */
import type { FunctionNode } from "../../compiler/tree.js";
import type { Project } from "../../contracts/project.js";
import { TooComplex } from "../../graph/limits.js";
import { isWeakLeak, type FindingOf } from "../findings.js";
import { leaksOf } from "../ordinary/questions/owed.js";
import type { Run } from "../ordinary/run.js";
import { lastAttemptOf } from "./attempts.js";
import { engineOf } from "./summaries.js";

export function leaksSupposing(
  project: Project,
  node: FunctionNode,
  setUp: (run: Run) => void,
): FindingOf<"leak">[] {
  const leaksAt = (depth: number): FindingOf<"leak">[] => {
    const inquiry = { node, wanted: [], depth, followed: new Map(), setUp };
    const [{ run }] = lastAttemptOf(project, inquiry, engineOf(project));
    return leaksOf(run).filter(
      (each): each is FindingOf<"leak"> => each.kind === "leak" && each.isEverReleased && !isWeakLeak(each),
    );
  };
  try {
    return leaksAt(0).length > 0 ? leaksAt(1) : [];
  } catch (error) {
    // The function's own analysis meets the same limit, and reports it.
    if (error instanceof TooComplex || error instanceof RangeError) return [];
    throw error;
  }
}
