import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { timingOf } from "./calls/callbacks.js";
import type { FileFacts } from "./file.js";
import { intrinsicCalled } from "./signatures.js";
import { isCall, isFunction, keyName, unwrapped, wrapped, type FunctionNode } from "./syntax.js";
import { isPrimitive, signaturesOf, typeOf } from "./types.js";

export type Cast = TSESTree.TSAsExpression | TSESTree.TSTypeAssertion;

export function isCast(node: TSESTree.Node): node is Cast {
  return node.type === Syntax.TSAsExpression || node.type === Syntax.TSTypeAssertion;
}

export function isConstCast({ typeAnnotation: type }: Cast): boolean {
  return (
    type.type === Syntax.TSTypeReference &&
    type.typeName.type === Syntax.Identifier &&
    type.typeName.name === "const"
  );
}

/** `any` and `never` take on whatever type their place asks for. */
export function isCastToAnything(
  node: TSESTree.Node,
): node is Cast & { typeAnnotation: TSESTree.TSAnyKeyword | TSESTree.TSNeverKeyword } {
  const type = isCast(node) ? node.typeAnnotation.type : undefined;
  return type === Syntax.TSAnyKeyword || type === Syntax.TSNeverKeyword;
}

/** The operand of a run of casts: `doc` in `doc as unknown as Draft`. */
export function uncast(cast: Cast): TSESTree.Node {
  let node: TSESTree.Node = cast;
  while (isCast(node)) node = node.expression;
  return node;
}

/** The expressions whose value `start` may have: `a`, `b` and `c` for `test ? a : (b ?? c)`. */
export function alternativesOf(start: TSESTree.Node): TSESTree.Node[] {
  const found: TSESTree.Node[] = [];
  const pending = [start];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === Syntax.ConditionalExpression) pending.push(node.alternate, node.consequent);
    else if (node.type === Syntax.SequenceExpression) pending.push(...node.expressions.slice(-1));
    else if (node.type === Syntax.LogicalExpression) {
      pending.push(node.right);
      if (node.operator !== "&&") pending.push(node.left);
    } else if (unwrapped(node) !== node && (!isCast(node) || isConstCast(node))) {
      pending.push((node as TSESTree.TSNonNullExpression).expression);
    } else found.push(node);
  }
  return found;
}

/** The compiler recurses along a chain, and its stack ends long before the parser's. */
const LONGEST_CHAIN = 200;

/** Whether an expression is a chain of calls and members too long to ask the compiler about. */
export function isTooDeep(start: TSESTree.Node): boolean {
  let node = start;
  for (let links = 0; links < LONGEST_CHAIN; links++) {
    node = unwrapped(node);
    if (node.type === Syntax.MemberExpression) node = node.object;
    else if (node.type === Syntax.AwaitExpression) node = node.argument;
    else if (isCall(node)) node = node.callee;
    else return false;
  }
  return true;
}

/** The type of an expression that may be an object. Undefined if syntax or signatures rule that out. */
export function objectTypeOf(facts: FileFacts, node: TSESTree.Node): ts.Type | undefined {
  switch (node.type) {
    case Syntax.Literal:
    case Syntax.TemplateLiteral:
    case Syntax.BinaryExpression:
    case Syntax.UnaryExpression:
    case Syntax.UpdateExpression:
      return undefined;
  }
  if (isTooDeep(node)) return undefined;
  if (node.type === Syntax.CallExpression) {
    // This spares a generic call its inference, and an overloaded one its resolution.
    const signatures = signaturesOf(typeOf(facts, node.callee), false);
    if (signatures.length > 0 && signatures.every((each) => isPrimitive(each.getReturnType())))
      return undefined;
  }
  const type = typeOf(facts, node);
  return isPrimitive(type) ? undefined : type;
}

/** Which of the library's functions an expression calls, if it is such a call. */
export function libraryCallAt(facts: FileFacts, node: TSESTree.Node): string | undefined {
  if (node.type !== Syntax.CallExpression) return undefined;
  const callee = unwrapped(node.callee);
  const holder = callee.type === Syntax.MemberExpression ? callee.object : callee;
  return holder.type === Syntax.Identifier ? intrinsicCalled(facts, node) : undefined;
}

/** The whole of the member chain that starts at `root`: `doc.tags[0]` for `doc`. */
export function chainFrom(root: TSESTree.Node): TSESTree.Node {
  let node = wrapped(root);
  while (node.parent?.type === Syntax.MemberExpression && node.parent.object === node) {
    node = wrapped(node.parent);
  }
  return node;
}

/** Where a member chain starts: `doc` for `doc.tags[0]`. */
export function rootOf(chain: TSESTree.Node): TSESTree.Node {
  let node = unwrapped(chain);
  while (node.type === Syntax.MemberExpression) node = unwrapped(node.object);
  return node;
}

/** Whether an expression is assigned to, stepped or deleted. */
export function isWritten(node: TSESTree.Node): boolean {
  const { parent } = node;
  if (parent?.type === Syntax.AssignmentExpression) return parent.left === node;
  if (parent?.type === Syntax.UnaryExpression) return parent.operator === "delete";
  return parent?.type === Syntax.UpdateExpression;
}

export function functionAround(node: TSESTree.Node): FunctionNode | undefined {
  let outer = node.parent;
  while (outer && !isFunction(outer)) outer = outer.parent;
  return outer ?? undefined;
}

/** False for code that runs apart from what surrounds it: a handler, say, but not the callback of `map`. */
export function runsInPlace(facts: FileFacts, node: TSESTree.Node): boolean {
  if (node.type === Syntax.ClassBody) return false;
  if (!isFunction(node)) return true;
  const { parent } = node;
  if (parent.type !== Syntax.CallExpression || node.async || node.generator || isTooDeep(parent))
    return false;
  return parent.callee === node || timingOf(facts, parent, node) === "each";
}

/** The expressions that a function may return. */
export function resultsOf(facts: FileFacts, { body }: FunctionNode): TSESTree.Node[] {
  if (body.type !== Syntax.BlockStatement) return [body];
  return descendantsOf(facts, body, (node) => !isFunction(node)).flatMap((node) =>
    node.type === Syntax.ReturnStatement ? (node.argument ?? []) : [],
  );
}

/** The keys of a literal's or a pattern's members: `undefined` for a computed one, and `""` for a spread. */
export function keysOf(members: readonly TSESTree.Node[]): Set<string | undefined> {
  return new Set(
    members.map((each) => (each.type === Syntax.Property ? keyName(each.key, each.computed) : "")),
  );
}

/** The type that an annotation spells. */
export function writtenTypeOf(facts: FileFacts, annotation: TSESTree.TypeNode): ts.Type {
  return facts.checker.getTypeFromTypeNode(facts.tsNode(annotation) as ts.TypeNode);
}

/** Every node inside `root`, in source order, without those inside a node that `enters` refuses. */
export function descendantsOf(
  { sourceCode }: FileFacts,
  root: TSESTree.Node,
  enters: (node: TSESTree.Node) => boolean,
): TSESTree.Node[] {
  const found: TSESTree.Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    if (node !== root && !enters(node)) continue;
    const fields = node as unknown as Record<string, TSESTree.Node | (TSESTree.Node | null)[] | null>;
    const children = (sourceCode.visitorKeys[node.type] ?? []).flatMap((key) => fields[key] ?? []);
    for (const child of children.reverse()) if (child) pending.push(child);
  }
  return found;
}
