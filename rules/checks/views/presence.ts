/** Which functions can meet a view at all. The others are spared the summaries of what they call. */
import type { Expression, FunctionNode, Node } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { perProject, remembered } from "../../contracts/project.js";
import { objectTypeOf } from "../values/expressions.js";
import { objectMembers, partsOf } from "../values/parts.js";
import { variableOf } from "../values/variables.js";
import { viewMarkerOf } from "./types.js";

/** A generic type may expand without end. Past this many it is taken to have a view. */
const MOST_TYPES = 500;

/** Such a type can hold a view only as a type argument, and the DOM's lead to thousands of others. */
function isPlatformsOwn({ symbol }: Type): boolean {
  if (!symbol?.is("Interface") && !symbol?.is("Class")) return false;
  return symbol.declarations.every(({ origin }) => origin === "platform");
}

const typesWithoutViews = perProject(() => new Set<Type>());

const mayReachView = remembered((project, root: Type): boolean => {
  const clean = typesWithoutViews(project);
  const types = new Set(objectMembers(root));
  for (const type of types) {
    if (clean.has(type)) continue;
    if (viewMarkerOf(project, type) || types.size > MOST_TYPES) return true;
    const inner = [...(isPlatformsOwn(type) ? [] : partsOf(project, type).values()), ...type.typeArguments];
    for (const member of inner.flatMap(objectMembers)) types.add(member);
  }
  for (const type of types) clean.add(type);
  return false;
});

/** The functions whose variables one mentions. Through an import, that is the top level of another file. */
const ownersAround = remembered((project, { nodes }: FunctionNode): readonly FunctionNode[] => {
  const owners = nodes.flatMap((node) => {
    const variable = node.kind === "Name" ? variableOf(project, node) : undefined;
    return variable && variable.how !== "function" && variable.how !== "class" ? variable.owner : [];
  });
  return [...new Set(owners)];
});

const mentionsView = remembered((project, { nodes }: FunctionNode): boolean => {
  const isValue = (node: Node): node is Expression =>
    ["Name", "This", "Member", "Call", "Cast"].includes(node.kind);
  const values = nodes.filter(isValue);
  project.program.expectTypes(() => values);
  return values.some((node) => {
    const type = objectTypeOf(project, node);
    return !!type && mayReachView(project, type);
  });
});

/** A trace that starts in a function finds its view there, in a callback of it, or where a variable comes from. */
export const mayMeetView = remembered((project, start: FunctionNode): boolean => {
  if (!project.filters) return true;
  const functions = new Set([start]);
  for (const each of functions) {
    if (mentionsView(project, each)) return true;
    for (const owner of ownersAround(project, each)) functions.add(owner);
    if (each.parent.kind === "Call" && each.outer) functions.add(each.outer);
    for (const node of each.nodes)
      if (node.kind === "Function" && node.parent.kind === "Call") functions.add(node);
  }
  return false;
});
