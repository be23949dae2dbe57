/** The variables that a function takes from the code around it. */
import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { constantValueOf, isReassigned, variableOf, type FileFacts } from "../../facts/file.js";
import { memoizeIn } from "../../facts/memo.js";
import { contains, isFunction, unwrapped, type FunctionNode } from "../../facts/syntax.js";
import type { Escape } from "../graph.js";
import type { Place } from "../places.js";
import type { Closure, Frame, Lowering } from "./lowering.js";

type Reference = TSESLint.Scope.Reference;
type Variable = TSESLint.Scope.Variable;

/** The function that a variable always is. */
export function functionNamed(facts: FileFacts, identifier: TSESTree.Identifier): FunctionNode | undefined {
  const variable = variableOf(facts, identifier);
  return variable && functionIn(facts, variable);
}

export const functionIn = memoizeIn((facts: FileFacts, variable: Variable): FunctionNode | undefined => {
  const [name] = variable.identifiers;
  const declared = variable.defs.findLast(({ type }) => type === "FunctionName")?.node;
  const value = declared ?? (name && constantValueOf(facts, name));
  const node = value && unwrapped(value);
  return node && isFunction(node) && !isReassigned(variable) ? node : undefined;
});

/** The references by which a function, or the local functions that it mentions, reach outside themselves. */
const freeReferences = memoizeIn((facts: FileFacts, start: TSESTree.Node): readonly Reference[] => {
  const functions = new Set([start]);
  const references: Reference[] = [];
  for (const node of functions) {
    for (const reference of facts.sourceCode.scopeManager?.acquire(node)?.through ?? []) {
      const definition = reference.resolved?.defs[0]?.type;
      if (
        !reference.isValueReference ||
        !["Variable", "Parameter", "FunctionName", "CatchClause"].includes(definition ?? "")
      )
        continue;
      const named =
        reference.identifier.type === Syntax.Identifier
          ? functionNamed(facts, reference.identifier)
          : undefined;
      if (!named) references.push(reference);
      else if (reference.resolved?.scope.variableScope.type === "function") functions.add(named);
    }
  }
  return references;
});

function captures(l: Lowering, node: TSESTree.Node, lexical: Frame | undefined): Map<Place, TSESTree.Node> {
  const found = new Map<Place, TSESTree.Node>();
  for (const { resolved, identifier } of freeReferences(l.facts, node)) {
    const place = resolved && l.placeOfVariable(resolved, lexical ?? null);
    if (place && !found.has(place)) found.set(place, identifier);
  }
  return found;
}

export function capturedBy(l: Lowering, node: TSESTree.Node, lexical: Frame | undefined): Place[] {
  return [...captures(l, node, lexical).keys()];
}

/** Lets what a function captures escape. It is blamed on the mention inside, if that is written at `site`. */
export function shareCaptures(
  l: Lowering,
  site: TSESTree.Node,
  node: TSESTree.Node,
  lexical: Frame | undefined,
  how: Escape,
): void {
  for (const [place, mention] of captures(l, node, lexical)) {
    l.emit(contains(site, mention) ? mention : site, { op: "escape", place, how });
  }
}

/** `forEach` drops the promises of an async callback, which goes on using what it mentions after an `await`. */
export function leaveRunning(l: Lowering, { node, lexical }: Closure): void {
  const awaited = l.survey.bodies.get(node)?.firstAwait ?? Infinity;
  for (const { resolved, identifier } of node.async ? freeReferences(l.facts, node) : []) {
    if (resolved && identifier.range[0] >= awaited && contains(node, identifier))
      l.emit(identifier, { op: "escape", place: l.placeOfVariable(resolved, lexical ?? null), how: "late" });
  }
}
