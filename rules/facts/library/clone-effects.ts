import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { isExhaustive, outcomeOf } from "../calls/control.js";
import { descendantsOf, functionAround, isTooDeep, libraryCallAt, runsInPlace } from "../expressions.js";
import type { FileFacts } from "../file.js";
import { contains, isFunction, keyName, type FunctionNode } from "../syntax.js";
import { narrowedTypeOf } from "../types.js";
import { CLONE_METHODS } from "./cloning.js";
import { canFailWith, mayFail } from "./fallibility.js";
import { importsLibrary } from "./library-imports.js";

export type Member = TSESTree.MethodDefinition | TSESTree.PropertyDefinition | TSESTree.Property;

/** A way out of a clone method that its signature does not show. */
export interface HiddenFailure {
  readonly node: TSESTree.Node;
  readonly how: "throws" | "unwraps";
  readonly method: string;
  /** Whether the method is declared to return an `Err`. */
  readonly isFallible: boolean;
  /** What is thrown, if the method could return it as an `Err` from there. */
  readonly returnable: TSESTree.Node | undefined;
}

const TRAIT_METHODS: readonly string[] = [...CLONE_METHODS, "toOwned"];

export function hiddenFailuresOf(facts: FileFacts, member: Member): HiddenFailure[] {
  const { value: implementation } = member;
  if (!implementation || !isFunction(implementation)) return [];
  const method = keyName(member.key, member.computed) ?? "";
  if (!TRAIT_METHODS.includes(method) || !hasShapeOfTrait(member, implementation)) return [];

  const exits = descendantsOf(facts, implementation.body, (node) => runsInPlace(facts, node)).flatMap(
    (node) => {
      const how = failureAt(facts, node);
      return how && !isCaught(node, implementation) ? [{ node, how }] : [];
    },
  );
  if (exits.length === 0) return [];

  const declaration = facts.tsNode(implementation) as ts.SignatureDeclaration;
  const result = facts.checker.getSignatureFromDeclaration(declaration)?.getReturnType();
  const isFallible = !!result && mayFail(facts, result);
  // Code that never heard of the library may have a `clone` with other manners.
  if (!result || (!isFallible && !importsLibrary(facts))) return [];
  return exits
    .filter(({ node }) => !(isFallible && rethrowsTheRest(facts, node)))
    .map(({ node, how }) => {
      const isOwnThrow = node.type === Syntax.ThrowStatement && functionAround(node) === implementation;
      const fits = isOwnThrow && canFailWith(facts, result, narrowedTypeOf(facts, node.argument));
      return { node, how, method, isFallible, returnable: fits ? node.argument : undefined };
    });
}

/** An instance method that can be called without arguments, and gives its result at once. */
function hasShapeOfTrait(member: Member, { async, generator, params }: FunctionNode): boolean {
  const isRequired = (parameter: TSESTree.Parameter): boolean =>
    parameter.type === Syntax.Identifier
      ? parameter.name !== "this" && !parameter.optional
      : parameter.type === Syntax.ObjectPattern || parameter.type === Syntax.ArrayPattern;
  const isAccessor = "kind" in member && (member.kind === "get" || member.kind === "set");
  return (
    !async && !generator && !isAccessor && !("static" in member && member.static) && !params.some(isRequired)
  );
}

function failureAt(facts: FileFacts, node: TSESTree.Node): HiddenFailure["how"] | undefined {
  if (node.type === Syntax.ThrowStatement) return isUnreachable(facts, node) ? undefined : "throws";
  if (node.type !== Syntax.CallExpression || isTooDeep(node)) return undefined;
  const [first] = node.arguments;
  if (first && libraryCallAt(facts, node) === "unwrap") {
    return !isTooDeep(first) && mayFail(facts, narrowedTypeOf(facts, first)) ? "unwraps" : undefined;
  }
  const isStatementOfThrow = node.parent.type === Syntax.ThrowStatement;
  return outcomeOf(facts, node) === "throws" && !isStatementOfThrow && !isUnreachable(facts, node.parent)
    ? "throws"
    : undefined;
}

/** In the `default` of a `switch` that covers every case. */
function isUnreachable(facts: FileFacts, statement: TSESTree.Node): boolean {
  const holder =
    statement.parent?.type === Syntax.BlockStatement ? statement.parent.parent : statement.parent;
  return holder?.type === Syntax.SwitchCase && !holder.test && isExhaustive(facts, holder.parent);
}

function isCaught(node: TSESTree.Node, method: FunctionNode): boolean {
  for (let outer = node.parent; outer && outer !== method; outer = outer.parent) {
    if (outer.type === Syntax.TryStatement && outer.handler && contains(outer.block, node)) return true;
  }
  return false;
}

/** A handler that returns the errors it expects is right to throw the others on. */
function rethrowsTheRest(facts: FileFacts, node: TSESTree.Node): boolean {
  if (node.type !== Syntax.ThrowStatement || node.argument.type !== Syntax.Identifier) return false;
  let handler: TSESTree.Node | undefined = node.parent;
  while (handler && handler.type !== Syntax.CatchClause) handler = handler.parent;
  if (handler?.param?.type !== Syntax.Identifier || handler.param.name !== node.argument.name) return false;
  const steps = descendantsOf(facts, handler, (inner) => !isFunction(inner));
  return steps.some(({ type }) => type === Syntax.ReturnStatement);
}
