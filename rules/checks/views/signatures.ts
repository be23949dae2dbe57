/** Functions that are known to their callers under a signature which protects a view better than they do. */
import { writesOfFunction } from "../../analyse/queries.js";
import type { SourceFile } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { markerOf, type Marker } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { standingsIn, type Standing } from "../standings.js";
import { exposedView, holdsView, viewAlong } from "./types.js";

export interface BrokenView {
  readonly standing: Standing;
  readonly marker: Marker;
  /** The parameter that is written. Absent if it is the result that becomes writable. */
  readonly parameter?: string;
}

export function brokenViewsIn(project: Project, file: SourceFile): BrokenView[] {
  return standingsIn(project, file).flatMap(
    (standing) => writtenBy(project, standing) ?? exposedBy(project, standing) ?? [],
  );
}

/** The body behind an overload may serve several, so its writes are reported at each call that passes a view. */
function writtenBy(project: Project, standing: Standing): BrokenView | undefined {
  const { actual, promised, callee, isOverload } = standing;
  const operands = actual.parameters.map(
    ({ name }, at): [string, "this" | number, Type | undefined, Type | undefined] => [
      name,
      at,
      promised.typeAt(at),
      actual.typeAt(at),
    ],
  );
  for (const [parameter, operand, given, taken] of [
    ...operands,
    ["this", "this", promised.thisType, actual.thisType] as const,
  ]) {
    if (!callee || isOverload || !given || !holdsView(project, given)) continue;
    if (taken && (markerOf(project, taken) || !exposedView(project, given, taken))) continue;
    const view = writesOfFunction(project, callee, operand)
      .map((keys) => viewAlong(project, given, keys))
      .find(Boolean);
    if (view) return { standing, marker: view.marker, parameter };
  }
  return undefined;
}

function exposedBy(project: Project, standing: Standing): BrokenView | undefined {
  const { actual, promised, isOverload } = standing;
  // An overload for plain values may share its body with one for views.
  if (isOverload && !promised.parameters.some(({ type }) => holdsView(project, type))) return undefined;
  const view = promised.isGeneric
    ? undefined
    : exposedView(project, actual.result.settled, promised.result.settled);
  return view && { standing, marker: view.marker };
}
