/** The ways out of a clone method that its signature does not show. */
import { alwaysThrows, contractOf } from "../../analyse/queries.js";
import { ancestorsOf, contains, functionAround } from "../../compiler/syntax.js";
import type { Expression, FunctionNode, Node, Property, SourceFile } from "../../compiler/tree.js";
import { isPath, type Condition, type Local } from "../../contracts/contract.js";
import { endingOf, isDeclaredToThrow, isExhaustive } from "../../contracts/control.js";
import type { Project } from "../../contracts/project.js";
import { canFailWith, mayFail } from "../failures/fallibility.js";
import { importsLibrary } from "../imports.js";
import {
  CLONE_METHODS,
  handOverOf,
  libraryCallAt,
  operandOf,
  runsInPlace,
  runsOf,
} from "../values/callees.js";

export interface HiddenFailure {
  readonly node: Node;
  readonly how: "throws" | "unwraps";
  readonly method: string;
  /** Whether the method is declared to return an `Err`. */
  readonly isFallible: boolean;
  /** What is thrown, if the method could return it as an `Err` from there. */
  readonly returnable: Expression | undefined;
}

export function hiddenFailuresIn(project: Project, { definitions }: SourceFile): HiddenFailure[] {
  return [...CLONE_METHODS, "toOwned"].flatMap((method) =>
    (definitions.get(method) ?? []).flatMap((member) =>
      member.value?.kind === "Function" && hasShapeOfTrait(member, member.value)
        ? hiddenFailuresOf(project, method, member.value)
        : [],
    ),
  );
}

/** An instance method that can be called without arguments. */
function hasShapeOfTrait({ form, isStatic }: Property, { isGenerator, parameters }: FunctionNode): boolean {
  const takesNothing = parameters.every(
    ({ isOptional, isRest, fallback }) => isOptional || isRest || fallback,
  );
  return takesNothing && !isGenerator && !isStatic && form !== "getter" && form !== "setter";
}

function hiddenFailuresOf(project: Project, method: string, body: FunctionNode): HiddenFailure[] {
  const { program } = project;
  const declared = program.signatureDeclaredBy(body)?.result;
  const isFallible = !!declared && mayFail(project, declared.settled);
  // A promise shows that it may reject, and code that never heard of the library may have other manners.
  if (!declared || (!isFallible && (declared.mayBePromise || !importsLibrary(project, body.file)))) return [];

  const nodes = [...body.nodes];
  const found: HiddenFailure[] = [];
  for (const node of nodes) {
    if (node.kind === "Function" && runsInPlace(project, node) && !isCaughtByCallee(project, node))
      for (const inner of node.nodes) nodes.push(inner);
    const how = failureAt(project, node);
    if (!how || isExcused(project, node, body) || (isFallible && rethrowsTheRest(node))) continue;
    const thrown = node.kind === "Throw" && functionAround(node) === body ? node.value : undefined;
    const fits = thrown && canFailWith(declared.settled, program.typeOf(thrown));
    found.push({ node, how, method, isFallible, returnable: fits ? thrown : undefined });
  }
  return found;
}

/** Whether the call that runs a callback returns all the same if that throws, as `attempt` does. */
function isCaughtByCallee(project: Project, callback: FunctionNode): boolean {
  const handOver = handOverOf(callback);
  if (!handOver) return false;
  const { returns = true } = contractOf(project, handOver.call);
  return runsOf(project, handOver.call, handOver.position).some(
    ({ fails }) => fails && !dependsOn(returns, fails),
  );
}

function dependsOn(condition: Condition, local: Local): boolean {
  if (typeof condition === "boolean" || "constant" in condition) return false;
  if (isPath(condition)) return condition[0] === local;
  const inner = "cuts" in condition ? [condition.subject, ...condition.branches] : condition.operands;
  return inner.some((each) => dependsOn(each, local));
}

function failureAt(project: Project, node: Node): HiddenFailure["how"] | undefined {
  if (node.kind === "Throw") return "throws";
  if (node.kind !== "Call" || node.parent.kind === "Throw") return undefined;
  const result = libraryCallAt(project, node) === "unwrap" ? operandOf(node, 0) : undefined;
  if (result) return mayFail(project, project.program.typeOf(result)) ? "unwraps" : undefined;
  const throws = endingOf(project, node) ? isDeclaredToThrow(project, node) : alwaysThrows(project, node);
  return throws ? "throws" : undefined;
}

/** The method catches it, or it is in the `default` of a `switch` that covers every case. */
function isExcused(project: Project, node: Node, method: FunctionNode): boolean {
  for (const outer of ancestorsOf(node)) {
    if (outer === method) break;
    if (outer.kind === "Try" && outer.handler && contains(outer.body, node)) return true;
    if (
      outer.kind === "Case" &&
      !outer.test &&
      outer.parent.kind === "Switch" &&
      isExhaustive(project, outer.parent)
    )
      return true;
  }
  return false;
}

/** A handler that returns the errors it expects is right to throw the others on. */
function rethrowsTheRest(node: Node): boolean {
  const variable = node.kind === "Throw" && node.value.kind === "Name" ? node.value.variable : undefined;
  const attempt = variable?.how === "catch" ? variable.declaration?.parent : undefined;
  const handler = attempt?.kind === "Try" ? attempt.handler : undefined;
  return (
    !!handler &&
    functionAround(handler).nodes.some((each) => each.kind === "Return" && contains(handler, each))
  );
}
