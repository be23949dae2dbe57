/** Whether a mechanical repair would compile, and leave working code working. */
import { consumerOf, functionAround, unwrapped } from "../compiler/syntax.js";
import type { Call, Declare, Name, Node } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { isErrType, isOwning, markerOf } from "../contracts/markers.js";
import type { Project } from "../contracts/project.js";
import { tagsOfCall } from "../contracts/signatures.js";

/** What a method that takes no arguments returns, where it can be written directly after `node`. */
function resultOfMethod({ program }: Project, node: Node, name: string): Type | undefined {
  const { parent } = node;
  const isPattern =
    parent.kind === "PatternMember" || (parent.kind === "Property" && parent.form === "shorthand");
  const type =
    (node.kind === "Name" || node.kind === "Member") && !isPattern ? program.typeOf(node) : undefined;
  const [signature] =
    (type?.present.length === type?.members.length && type?.property(name)?.type.callSignatures) || [];
  return signature?.parameters.length === 0 ? signature.result : undefined;
}

/** The clone has to be owned too, or it could not take the original's place. */
export function hasInfallibleCloneMethod(project: Project, node: Node): boolean {
  const result = resultOfMethod(project, node, "clone");
  return !!result && !result.members.some(isErrType) && isOwning(markerOf(project, result));
}

export function hasMoveMethod(project: Project, node: Node): boolean {
  const result = resultOfMethod(project, node, "move");
  return !!result && markerOf(project, result) === markerOf(project, project.program.typeOf(node));
}

export function isInfallibleCall({ program }: Project, node: Node): boolean {
  return !program.typeOf(node).members.some(isErrType);
}

function isInAsyncCode(node: Node): boolean {
  const { isAsync, role } = functionAround(node);
  return isAsync || role === "topLevel";
}

export function canAwait(node: Node): boolean {
  const { kind } = unwrapped(node);
  return (kind === "Call" || kind === "Name") && isInAsyncCode(node);
}

function forwards(project: Project, call: Call): boolean {
  return tagsOfCall(project, call).some(({ name }) => name === "forwards");
}

/** The declaration that receives what a call acquires. */
function declarationOf(project: Project, acquisition: Node): (Declare & { target: Name }) | undefined {
  let receiver = consumerOf(acquisition);
  while (receiver.kind === "Await" || (receiver.kind === "Call" && forwards(project, receiver)))
    receiver = consumerOf(receiver);
  return receiver.kind === "Declare" && receiver.target.kind === "Name"
    ? (receiver as Declare & { target: Name })
    : undefined;
}

/** False if a scope's end would release the value too early: it is stored, returned, or needed by work under way. */
export function staysInScope(project: Project, acquisition: Node): boolean {
  const declaration = declarationOf(project, acquisition);
  const variable = declaration?.target.variable;
  return (
    !!variable &&
    !variable.isCaptured &&
    !variable.isReassigned &&
    variable.references.every((use) => isLookedAt(project, use))
  );
}

function isLookedAt({ program }: Project, use: Node): boolean {
  const consumer = consumerOf(use);
  if (consumer.kind === "Return" || consumer.kind === "Yield") return false;
  const taken = consumer.kind === "Member" ? consumerOf(consumer) : consumer;
  if (taken.kind !== "Call")
    return consumer.kind === "Member" || /^(?:Unary|If|Conditional|Binary)$/.test(consumer.kind);
  const type = program.typeOf(taken);
  const isDone =
    consumerOf(taken).kind === "Await"
      ? type.settled.isPrimitive || consumer.kind === "Member"
      : type.isPrimitive ||
        (consumer.kind === "Member" &&
          !type.mayBePromise &&
          /^(?:Evaluate|Member)$/.test(consumerOf(taken).kind));
  return isDone && (consumer.kind === "Member" || !taken.isNew);
}

/** The `const` that `using` could replace, for a value that stays in its scope and is not released by hand. */
export function replaceableByUsing(project: Project, acquisition: Node, keyword: string): Declare["list"] {
  const declaration = declarationOf(project, acquisition);
  if (declaration?.how !== "const" || !/^(?:Block|Function)$/.test(declaration.parent.kind)) return undefined;
  const disposer = keyword === "using" ? "Symbol.dispose" : "Symbol.asyncDispose";
  const isFit =
    functionAround(declaration).role !== "topLevel" &&
    project.program.typeOf(declaration.target).property(disposer) &&
    (keyword === "using" || isInAsyncCode(declaration)) &&
    declaration.target.variable!.references.every((use) => consumerOf(use).kind !== "Call");
  return isFit && staysInScope(project, acquisition) ? declaration.list : undefined;
}
