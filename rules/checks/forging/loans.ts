/** A caller keeps an argument lent only while a result with a borrow in its type lives. These results have none. */
import type { Signature } from "../../compiler/symbol.js";
import { resultsOf } from "../../compiler/syntax.js";
import type { Expression, FunctionNode, SourceFile, TypeNode, Variable } from "../../compiler/tree.js";
import { hasIdentity } from "../../contracts/holding.js";
import { containsBorrow, isBorrow, markerAt, markerOf, type Marker } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { inheritedBy } from "../../contracts/signatures.js";
import { givesPrimitive } from "../values/conversions.js";
import { objectTypeOf, piecesOf } from "../values/expressions.js";
import { isOpen, objectMembers, partsOf, startsWith, type Keys } from "../values/parts.js";
import { endsOf, type Lead } from "../values/trace.js";
import { changesOf } from "../values/variables.js";
import { launderedInto } from "../views/laundering.js";

export interface EndedLoan {
  readonly node: Expression;
  readonly parameter: string;
  readonly marker: Marker;
}

/** Whether a signature's result is an object, and neither its type nor a tag says that it may be a borrow. */
export function hidesLoan(project: Project, { result, declaration }: Signature): boolean {
  const declarations = declaration ? [declaration, ...inheritedBy(declaration)] : [];
  const isTagged = declarations.some(({ tags }) =>
    tags.some(({ name }) => /^(?:lends|forwards|borrowck)$/.test(name)),
  );
  const members = objectMembers(result.settled).filter(({ isCallable }) => !isCallable);
  return (
    !isTagged &&
    members.length > 0 &&
    !members.some((each) => isOpen(each) || markerOf(project, each)) &&
    !containsBorrow(project, result)
  );
}

export function loansEndedIn(project: Project, { functions }: SourceFile): EndedLoan[] {
  return functions.flatMap((node) => {
    // What a callback returns is followed in the function around it.
    const lent =
      node.parent.kind === "Call" || node.isGenerator
        ? new Map<Variable, Marker>()
        : borrowsOf(project, node);

    const signature =
      lent.size > 0 && !givesPrimitive(project, node) ? project.program.signatureDeclaredBy(node) : undefined;
    if (!signature || !hidesLoan(project, signature)) return [];
    return resultsOf(node)
      .filter((value) => !node.returnType || launderedInto(project, value, undefined).length === 0)
      .flatMap((value) => piecesOf({ node: value, place: [] }))
      .flatMap(({ node: piece, spread }) => {
        const paths = spread ? sharedByCopy(project, piece, spread.without) : [[]];
        return paths.flatMap((keys) => loanIn(project, piece, keys, lent) ?? []).slice(0, 1);
      });
  });
}

/** The members that a spread leaves in the original too. */
function sharedByCopy(project: Project, node: Expression, without: readonly string[]): Keys[] {
  const parts = objectMembers(project.program.typeOf(node)).flatMap((type) => [...partsOf(project, type)]);
  return parts.flatMap(([key, type]) =>
    without.includes(key) || markerOf(project, type) || !hasIdentity(project, type) ? [] : [[key]],
  );
}

function borrowsOf(project: Project, { parameters, self, thisType }: FunctionNode): Map<Variable, Marker> {
  const lent = new Map<Variable, Marker>();
  const note = (variable: Variable | undefined, type: TypeNode | undefined): void => {
    const marker = variable && type && markerOf(project, project.program.writtenType(type));
    if (marker && isBorrow(marker)) lent.set(variable, marker);
  };
  note(self, thisType);
  for (const { target, type } of parameters) note(target.kind === "Name" ? target.variable : undefined, type);
  return lent;
}

function loanIn(
  project: Project,
  node: Expression,
  start: Keys,
  lent: ReadonlyMap<Variable, Marker>,
): EndedLoan | undefined {
  const type = objectTypeOf(project, node);
  if (!type || type.isCallable) return undefined;
  // A member with an owner's marker is moved out, and a shared one may be kept by anybody.
  const judge = (lead: Lead): false | undefined => {
    const marker = lead.keys.length === 0 ? markerAt(project, lead.node) : undefined;
    return marker && !isBorrow(marker) ? false : undefined;
  };
  for (const { node: end, keys } of endsOf(project, { node, keys: start }, judge)) {
    const variable = end.kind === "Name" || end.kind === "This" ? end.variable : undefined;
    const marker = variable && lent.get(variable);
    // What the function takes out of the borrowed value, as `pop` does, is no longer part of it.
    if (marker && !changesOf(project, variable).some((change) => startsWith(keys, change.keys)))
      return { node, parameter: variable.name, marker };
  }
  return undefined;
}
