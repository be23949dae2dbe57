/** Whether a mechanical repair would compile. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { variableOf, type FileFacts } from "./file.js";
import { isOwning, markerOf } from "./markers.js";
import { consumerOf, isCall, isFunction, unwrapped } from "./syntax.js";
import {
  isErrType,
  presentMembers,
  propertyOfType,
  signaturesOf,
  typeOf,
  unionMembers,
  wellKnownMember,
} from "./types.js";

/** What a method that takes no arguments returns, where it can be written directly after `node`. */
function resultOfMethod(facts: FileFacts, node: TSESTree.Node, name: string): ts.Type | undefined {
  const isShorthand =
    node.parent?.type === Syntax.Property &&
    (node.parent.shorthand || node.parent.parent.type === Syntax.ObjectPattern);
  const isValue = (node.type === Syntax.Identifier || node.type === Syntax.MemberExpression) && !isShorthand;
  const type = isValue ? typeOf(facts, node) : undefined;
  const method =
    type && presentMembers(type).length === unionMembers(type).length && propertyOfType(facts, type, name);
  const [signature] = method ? signaturesOf(facts.checker.getTypeOfSymbol(method), false) : [];
  return signature?.parameters.length === 0 ? signature.getReturnType() : undefined;
}

/** The clone has to be owned too, or it could not take the original's place. */
export function hasInfallibleCloneMethod(facts: FileFacts, node: TSESTree.Node): boolean {
  const result = resultOfMethod(facts, node, "clone");
  return !!result && !unionMembers(result).some(isErrType) && isOwning(markerOf(facts, result));
}

export function hasMoveMethod(facts: FileFacts, node: TSESTree.Node): boolean {
  const result = resultOfMethod(facts, node, "move");
  return !!result && markerOf(facts, result) === markerOf(facts, typeOf(facts, node));
}

export function isInfallibleCall(facts: FileFacts, node: TSESTree.Node): boolean {
  return !unionMembers(typeOf(facts, node)).some(isErrType);
}

function isInAsyncCode(start: TSESTree.Node): boolean {
  let node = start.parent;
  while (
    node &&
    !isFunction(node) &&
    node.type !== Syntax.StaticBlock &&
    node.type !== Syntax.PropertyDefinition
  )
    node = node.parent;
  return !node || (isFunction(node) && node.async);
}

export function canAwait(node: TSESTree.Node): boolean {
  const value = unwrapped(node);
  return (isCall(value) || value.type === Syntax.Identifier) && isInAsyncCode(node);
}

/** The `const` that `using` could replace, for a value that stays in its scope and is not released by hand. */
export function keywordForUsing(
  facts: FileFacts,
  acquisition: TSESTree.Node,
  declaration: string,
): TSESTree.Token | undefined {
  const next = consumerOf(acquisition);
  const declarator = next?.type === Syntax.AwaitExpression ? consumerOf(next) : next;
  if (declarator?.type !== Syntax.VariableDeclarator || declarator.id.type !== Syntax.Identifier)
    return undefined;
  const { parent: statement, id } = declarator;
  const isPlain =
    statement.kind === "const" &&
    statement.declarations.length === 1 &&
    statement.parent.type === Syntax.BlockStatement;
  const disposer = declaration === "using" ? "dispose" : "asyncDispose";
  if (!isPlain || !presentMembers(typeOf(facts, id)).every((type) => wellKnownMember(facts, type, disposer)))
    return undefined;
  if (declaration !== "using" && !isInAsyncCode(statement)) return undefined;
  const staysPut = variableOf(facts, id)?.references.every(
    ({ identifier, init, from }) =>
      init ||
      (from.variableScope === facts.sourceCode.getScope(statement).variableScope && isLookedAt(identifier)),
  );
  return (staysPut && facts.sourceCode.getFirstToken(statement)) || undefined;
}

/** A member is used, and not for a value that is returned or stored and might still need the resource. */
function isLookedAt(identifier: TSESTree.Node): boolean {
  const member = consumerOf(identifier);
  if (member?.type !== Syntax.MemberExpression)
    return member?.type === Syntax.UnaryExpression || member?.type === Syntax.IfStatement;
  return consumerOf(member)?.type !== Syntax.ReturnStatement;
}
