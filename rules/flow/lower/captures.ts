/** The variables that a function takes from the code around it. */
import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { constantValueOf, isReassigned, type FileFacts } from "../../facts/file.js";
import { memoizeIn } from "../../facts/memo.js";
import { contains, isFunction, unwrapped, type FunctionNode } from "../../facts/syntax.js";
import type { Escape } from "../graph.js";
import type { Place } from "../places.js";
import type { Closure, Frame, Lowering } from "./lowering.js";

type Reference = TSESLint.Scope.Reference;
type Variable = TSESLint.Scope.Variable;

/** The function that a variable always is. */
export const functionIn = memoizeIn((facts: FileFacts, variable: Variable): FunctionNode | undefined => {
  const [name] = variable.identifiers;
  const declared = variable.defs.findLast(({ type }) => type === "FunctionName")?.node;
  const value = declared ?? (name && constantValueOf(facts, name));
  const node = value && unwrapped(value);
  return node && isFunction(node) && !isReassigned(variable) ? node : undefined;
});

/** What a function mentions outside itself. */
interface Mentions {
  readonly references: readonly Reference[];
  /** The local functions among them, whose own mentions count too. */
  readonly functions: readonly FunctionNode[];
}

const STEPS_PER_CAPTURE = 2;
const CAPTURABLE = ["Variable", "Parameter", "FunctionName", "CatchClause"];

const mentionsOf = memoizeIn((facts: FileFacts, node: TSESTree.Node): Mentions => {
  const references: Reference[] = [];
  const functions = new Set<FunctionNode>();
  for (const reference of facts.sourceCode.scopeManager?.acquire(node)?.through ?? []) {
    const { resolved, isValueReference, identifier } = reference;
    if (!resolved || !isValueReference || !CAPTURABLE.includes(resolved.defs[0]?.type ?? "")) continue;
    const named = identifier.type === Syntax.Identifier ? functionIn(facts, resolved) : undefined;
    if (!named) references.push(reference);
    else if (resolved.scope.variableScope.type === "function") functions.add(named);
  }
  return { references, functions: [...functions] };
});

/** The variables that a function, or the local functions that it mentions, reach outside themselves, each with its first mention. */
const freeVariables = memoizeIn(
  (facts: FileFacts, start: TSESTree.Node): ReadonlyMap<Variable, TSESTree.Node> => {
    const variables = new Map<Variable, TSESTree.Node>();
    const reached = new Set([start]);
    for (const node of reached) {
      const { references, functions } = mentionsOf(facts, node);
      for (const { resolved, identifier } of references)
        if (resolved && !variables.has(resolved)) variables.set(resolved, identifier);
      for (const next of functions) reached.add(next);
    }
    return variables;
  },
);

export function capturedBy(l: Lowering, node: TSESTree.Node, lexical: Frame | undefined): Place[] {
  const variables = freeVariables(l.facts, node);
  l.budget.spend(variables.size * STEPS_PER_CAPTURE);
  return [...variables.keys()].map((variable) => l.placeOfVariable(variable, lexical ?? null));
}

/** Like `capturedBy(…).some(…)`, without making a place for each of what may be hundreds of variables. */
export function capturesAny(
  l: Lowering,
  { node, lexical }: Closure,
  test: (place: Place) => boolean,
): boolean {
  for (const variable of freeVariables(l.facts, node).keys()) {
    l.budget.spend(STEPS_PER_CAPTURE);
    if (test(l.placeOfVariable(variable, lexical ?? null))) return true;
  }
  return false;
}

/** Lets what a function captures escape. It is blamed on the mention inside, if that is written at `site`. */
export function shareCaptures(
  l: Lowering,
  site: TSESTree.Node,
  node: TSESTree.Node,
  lexical: Frame | undefined,
  how: Escape,
): void {
  for (const [variable, mention] of freeVariables(l.facts, node)) {
    const place = l.placeOfVariable(variable, lexical ?? null);
    l.emit(contains(site, mention) ? mention : site, { op: "escape", place, how });
  }
}

/** `forEach` drops the promises of an async callback, which goes on using what it mentions after an `await`. */
export function leaveRunning(l: Lowering, { node, lexical }: Closure): void {
  const awaited = l.survey.bodies.get(node)?.firstAwait ?? Infinity;
  for (const { resolved, identifier } of node.async ? mentionsOf(l.facts, node).references : []) {
    if (resolved && identifier.range[0] >= awaited && contains(node, identifier))
      l.emit(identifier, { op: "escape", place: l.placeOfVariable(resolved, lexical ?? null), how: "late" });
  }
}
