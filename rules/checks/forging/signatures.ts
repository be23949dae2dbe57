/** Functions that take more, or give less, than the signature says under which their callers know them. */
import type { Signature } from "../../compiler/symbol.js";
import type { SourceFile } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { containsBorrow, isOwning, markerOf, type Marker } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { standingsIn, type Standing } from "../standings.js";
import { isOpen, pathText } from "../values/parts.js";
import { exposedView } from "../views/types.js";
import { hidesLoan } from "./loans.js";
import { forgeryIn } from "./minting.js";

export interface ForgingStanding {
  readonly how: "takes" | "gives" | "unlends";
  readonly standing: Standing;
  readonly marker?: Marker;
  readonly parameter?: string;
}

export function forgingStandingsIn(project: Project, file: SourceFile): ForgingStanding[] {
  const found = standingsIn(project, file).flatMap(
    (standing) => inOperands(project, standing) ?? inResult(project, standing) ?? [],
  );
  return [...new Map(found.map((each) => [each.standing.site.raw, each])).values()];
}

function inOperands(project: Project, standing: Standing): ForgingStanding | undefined {
  const { actual, promised } = standing;
  const isGivenUp = (subject: string | undefined): boolean =>
    !!promised.declaration?.tags.some(
      (tag) => /^(?:consumes|releases)$/.test(tag.name) && (tag.subject ?? "this") === subject,
    );
  const forgeryOf = (given: Type | undefined, taken: Type | undefined): ReturnType<typeof forgeryIn> =>
    given && taken && (!isOpen(given) || markerOf(project, given))
      ? forgeryIn(project, () => given, taken)
      : undefined;

  // The compiler holds a function, unlike a method, to the parameters of its overloads.
  const isCompared =
    standing.isOverload && standing.callee?.kind === "Function" && standing.callee.role === "function";
  for (const [at, { name }] of actual.parameters.entries()) {
    if (isCompared && promised.typeAt(at)?.isAssignableTo(actual.typeAt(at)!) === false) continue;
    const forgery = isGivenUp(promised.parameterAt(at)?.name)
      ? undefined
      : forgeryOf(promised.typeAt(at), actual.typeAt(at));
    if (forgery)
      return { how: "takes", standing, marker: forgery.marker, parameter: pathText(name, forgery.keys) };
  }
  const marker = actual.thisType && markerOf(project, actual.thisType);
  // With no `this` of its own a member may still write, but not take its receiver away.
  const takesMore = promised.thisType
    ? forgeryOf(promised.thisType, actual.thisType)
    : isOwning(marker) && standing.key;
  return takesMore && !isGivenUp("this") ? { how: "takes", standing, marker, parameter: "this" } : undefined;
}

const operandsOf = ({ parameters, thisType }: Signature): Type[] => [
  ...parameters.map(({ type }) => type),
  ...(thisType ? [thisType] : []),
];

function inResult(project: Project, standing: Standing): ForgingStanding | undefined {
  const { actual, promised, isOverload } = standing;
  if (operandsOf(promised).some((type) => containsBorrow(project, type)) && !actual.result.isPrimitive) {
    const [given, taken] = [actual.result.settled, promised.result.settled];
    // A view that becomes writable is left to `no-shared-mutation`, and a body may serve several overloads.
    const isLoan =
      given.present.every((each) => each.isPrimitive || containsBorrow(project, each)) &&
      containsBorrow(project, given);
    if (isLoan && hidesLoan(project, promised) && !exposedView(project, given, taken))
      return { how: "unlends", standing };
  }
  // Only for an overload does the compiler let a result gain a marker. It may be that of an argument.
  if (
    !isOverload ||
    isOpen(actual.result.settled) ||
    operandsOf(promised).some((type) => markerOf(project, type))
  )
    return undefined;
  const forgery = forgeryIn(project, () => actual.result.settled, promised.result.settled);
  return forgery && { how: "gives", standing, marker: forgery.marker };
}
