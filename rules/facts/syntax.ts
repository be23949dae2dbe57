import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";

export type Call = TSESTree.CallExpression | TSESTree.NewExpression;
export type FunctionNode =
  TSESTree.FunctionDeclaration | TSESTree.FunctionExpression | TSESTree.ArrowFunctionExpression;

export function isCall(node: TSESTree.Node): node is Call {
  return node.type === Syntax.CallExpression || node.type === Syntax.NewExpression;
}

export function isFunction(node: TSESTree.Node): node is FunctionNode {
  return (
    node.type === Syntax.ArrowFunctionExpression ||
    node.type === Syntax.FunctionExpression ||
    node.type === Syntax.FunctionDeclaration
  );
}

type Wrapper =
  | TSESTree.TSAsExpression
  | TSESTree.TSTypeAssertion
  | TSESTree.TSNonNullExpression
  | TSESTree.TSSatisfiesExpression
  | TSESTree.TSInstantiationExpression
  | TSESTree.ChainExpression;

function isWrapper(node: TSESTree.Node): node is Wrapper {
  switch (node.type) {
    case Syntax.TSAsExpression:
    case Syntax.TSTypeAssertion:
    case Syntax.TSNonNullExpression:
    case Syntax.TSSatisfiesExpression:
    case Syntax.TSInstantiationExpression:
    case Syntax.ChainExpression:
      return true;
    default:
      return false;
  }
}

/** The expression inside any casts, `!` and optional chain. */
export function unwrapped(node: TSESTree.Node): TSESTree.Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** The expression together with the casts, `!` and optional chain around it. */
export function wrapped(node: TSESTree.Node): TSESTree.Node {
  while (node.parent && isWrapper(node.parent)) node = node.parent;
  return node;
}

/** The node that receives an expression's value. */
export function consumerOf(node: TSESTree.Node): TSESTree.Node | undefined {
  return wrapped(node).parent;
}

/** A key that is known without running anything. `[Symbol.dispose]` is named `Symbol.dispose`. */
export function keyName(key: TSESTree.Node, computed: boolean): string | undefined {
  if (key.type === Syntax.PrivateIdentifier) return `#${key.name}`;
  if (key.type === Syntax.Identifier) return computed ? undefined : key.name;
  if (key.type === Syntax.Literal) return String(key.value);
  const isWellKnown =
    key.type === Syntax.MemberExpression &&
    key.object.type === Syntax.Identifier &&
    key.object.name === "Symbol";
  return isWellKnown ? `Symbol.${memberName(key)}` : undefined;
}

export function memberName(member: TSESTree.MemberExpression): string | undefined {
  return keyName(member.property, member.computed);
}

/** `json` for `reply.json()`, `fetch` for `fetch()`, `Worker` for `new threads.Worker()`. */
export function calleeName(call: Call): string | undefined {
  const callee = unwrapped(call.callee);
  if (callee.type === Syntax.Identifier) return callee.name;
  return callee.type === Syntax.MemberExpression ? memberName(callee) : undefined;
}

export function receiverOf(call: Call): TSESTree.Expression | undefined {
  const callee = unwrapped(call.callee);
  return call.type === Syntax.CallExpression && callee.type === Syntax.MemberExpression
    ? callee.object
    : undefined;
}

/** A property of an object literal. */
export function propertyOf(object: TSESTree.Node | undefined, name: string): TSESTree.Node | undefined {
  const literal = object && unwrapped(object);
  if (literal?.type !== Syntax.ObjectExpression) return undefined;
  const property = literal.properties.findLast(
    (member) => member.type === Syntax.Property && keyName(member.key, member.computed) === name,
  );
  return property?.type === Syntax.Property ? property.value : undefined;
}

export function isAwaited(node: TSESTree.Node): boolean {
  return consumerOf(node)?.type === Syntax.AwaitExpression;
}

/** True when nothing receives the value, even after an `await`. */
export function isDiscarded(node: TSESTree.Node): boolean {
  const consumer = consumerOf(node);
  if (consumer?.type === Syntax.AwaitExpression) return isDiscarded(consumer);
  if (consumer?.type === Syntax.UnaryExpression) return consumer.operator === "void";
  return consumer?.type === Syntax.ExpressionStatement;
}

export function contains(outer: TSESTree.Node, inner: TSESTree.Node): boolean {
  return outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];
}

/** The innermost loop around a node, within its function. */
export function enclosingLoop(start: TSESTree.Node): TSESTree.Node | undefined {
  for (let node: TSESTree.Node | undefined = start; node && !isFunction(node); node = node.parent) {
    if (/^(?:For|While|DoWhile)/.test(node.type)) return node;
  }
  return undefined;
}
