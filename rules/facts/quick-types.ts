/**
 * Types without checking expressions. Checking is what makes typed linting slow, and most questions
 * here are answered by what was declared.
 */
import type ts from "typescript";
import { compiler } from "./compiler.js";
import type { FileFacts } from "./file.js";
import { memoizeIn, memoizeInProgram } from "./memo.js";

const { TypeFlags, SymbolFlags, SyntaxKind } = compiler;

export const NULLISH = TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Never;
export const PRIMITIVE =
  NULLISH |
  TypeFlags.StringLike |
  TypeFlags.NumberLike |
  TypeFlags.BigIntLike |
  TypeFlags.BooleanLike |
  TypeFlags.ESSymbolLike;

type Invocation = ts.CallExpression | ts.NewExpression;

/** Past this many steps from one variable to the one it was made from, the checker is asked instead. */
const MAX_STEPS = 40;
let steps = 0;

export const quickType = memoizeIn((facts: FileFacts, node: ts.Node): ts.Type => {
  if (compiler.isCallExpression(node) || compiler.isNewExpression(node)) {
    return node.expression.kind === SyntaxKind.SuperKeyword
      ? facts.checker.getVoidType()
      : resultOf(facts, node);
  }
  const declared = declaredType(facts, node);
  return declared && !mayNarrow(declared) ? declared : facts.checker.getTypeAtLocation(node);
});

export function mayNarrow(type: ts.Type): boolean {
  if (type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive)) return true;
  if (!type.isUnion()) return false;
  const present = type.types.filter(({ flags }) => !(flags & NULLISH));
  return present.length > 1 && present.some(({ flags }) => !(flags & PRIMITIVE));
}

function declaredType(facts: FileFacts, node: ts.Node): ts.Type | undefined {
  if (compiler.isParenthesizedExpression(node) || compiler.isNonNullExpression(node))
    return quickType(facts, node.expression);
  if (compiler.isAwaitExpression(node))
    return facts.checker.getAwaitedType(quickType(facts, node.expression));
  const symbol = quickSymbol(facts, node);
  return symbol && symbol.flags & SymbolFlags.Value ? typeOfSymbol(facts, symbol) : undefined;
}

export function typeOfSymbol(facts: FileFacts, symbol: ts.Symbol): ts.Type {
  const variable = symbol.valueDeclaration;
  if (
    variable &&
    compiler.isVariableDeclaration(variable) &&
    !variable.type &&
    facts.esNode(variable) &&
    steps < MAX_STEPS
  ) {
    steps++;
    try {
      const type = inferredType(facts, variable);
      if (type) return type;
    } finally {
      steps--;
    }
  }
  return facts.checker.getTypeOfSymbol(symbol);
}

/** The type of a variable that is made by a call or walks an array. */
function inferredType(
  facts: FileFacts,
  { initializer, parent: { parent: loop } }: ts.VariableDeclaration,
): ts.Type | undefined {
  if (loop && compiler.isForOfStatement(loop))
    return loop.awaitModifier ? undefined : quickType(facts, loop.expression).getNumberIndexType();
  const call = initializer && compiler.isAwaitExpression(initializer) ? initializer.expression : initializer;
  const type =
    initializer &&
    call &&
    (compiler.isCallExpression(call) || compiler.isNewExpression(call)) &&
    quickType(facts, initializer);
  // Only a primitive is widened on its way into a variable.
  return type && type.flags & (TypeFlags.Object | TypeFlags.Intersection) ? type : undefined;
}

export function signaturesOf(callee: ts.Type, constructs: boolean): readonly ts.Signature[] {
  const present = callee.isUnion() ? callee.getNonNullableType() : callee;
  return constructs ? present.getConstructSignatures() : present.getCallSignatures();
}

function resultOf(facts: FileFacts, call: Invocation): ts.Type {
  const signatures = signaturesOf(quickType(facts, call.expression), compiler.isNewExpression(call));
  const result = signatures[0]?.getReturnType();
  if (
    result &&
    signatures.every((signature) => !signature.typeParameters && signature.getReturnType() === result)
  )
    return result;
  const shape = shapeOf(facts, call);
  return (shape.result ??= facts.checker.getTypeAtLocation(call));
}

export function resolvedSignature(facts: FileFacts, call: Invocation): ts.Signature | undefined {
  const shape = shapeOf(facts, call);
  return (shape.signature ??= facts.checker.getResolvedSignature(call));
}

/** Only a choice between overloads takes a look at the arguments. */
export function declarationCalled(facts: FileFacts, call: ts.CallExpression): ts.Signature["declaration"] {
  const candidates = signaturesOf(quickType(facts, call.expression), false);
  return (candidates.length > 1 ? resolvedSignature(facts, call) : candidates[0])?.declaration;
}

/** What calls have in common that give the same types to the same callee: one resolution serves them all. */
interface Shape {
  result?: ts.Type;
  signature?: ts.Signature;
  next?: Map<unknown, Shape>;
}

const shapesOf = memoizeInProgram<FileFacts, ts.Type, Shape>(() => ({}));

function shapeOf(facts: FileFacts, call: Invocation): Shape {
  const { parent, expression: callee } = call;
  const receiver = compiler.isPropertyAccessExpression(callee) ? callee.expression : undefined;
  const operands: readonly ts.Node[] = call.arguments ?? [];
  if (call.typeArguments || (receiver && !hasOwnType(receiver)) || !operands.every(hasOwnType)) return {};
  // What a call stands in takes part in inference: as an argument, the callee; elsewhere, an annotation.
  const context =
    compiler.isCallExpression(parent) || compiler.isNewExpression(parent)
      ? quickContext(facts, parent, call)
      : plainContext(facts, parent);
  if (context === undefined) return {};

  let shape = refined(refined(shapesOf(facts, quickType(facts, callee)), call.kind), context);
  if (receiver) shape = refined(shape, quickType(facts, receiver));
  for (const operand of operands) shape = refined(shape, quickType(facts, operand));
  return shape;
}

function refined(shape: Shape, key: unknown): Shape {
  let next = (shape.next ??= new Map()).get(key);
  if (!next) shape.next.set(key, (next = {}));
  return next;
}

function quickContext(facts: FileFacts, outer: Invocation, call: Invocation): ts.Type | undefined {
  return outer.expression === call || outer.typeArguments ? undefined : quickType(facts, outer.expression);
}

function plainContext(facts: FileFacts, parent: ts.Node): ts.SyntaxKind | ts.Type | undefined {
  if (compiler.isAwaitExpression(parent)) return plainContext(facts, parent.parent);
  const isAssigned =
    compiler.isBinaryExpression(parent) && parent.operatorToken.kind === SyntaxKind.EqualsToken;
  const target =
    isAssigned && compiler.isIdentifier(parent.left) ? quickSymbol(facts, parent.left) : undefined;
  if (target) return typeOfSymbol(facts, target);
  const isPlain =
    compiler.isExpressionStatement(parent) ||
    compiler.isPropertyAccessExpression(parent) ||
    (compiler.isVariableDeclaration(parent) && !parent.type && compiler.isIdentifier(parent.name));
  return isPlain ? SyntaxKind.Unknown : undefined;
}

/** Its type does not depend on the parameter that it is passed to, as a literal's or a callback's does. */
function hasOwnType(node: ts.Node): boolean {
  if (compiler.isCallExpression(node) || compiler.isNewExpression(node))
    return (node.arguments ?? []).every(compiler.isIdentifier);
  return (
    compiler.isIdentifier(node) ||
    compiler.isPropertyAccessExpression(node) ||
    compiler.isNumericLiteral(node)
  );
}

export const quickSymbol = memoizeIn((facts: FileFacts, node: ts.Node): ts.Symbol | undefined => {
  const { checker } = facts;
  let symbol: ts.Symbol | undefined;
  if (compiler.isIdentifier(node)) {
    const isShorthand = compiler.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
    symbol = isShorthand
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
  } else if (compiler.isPropertyAccessExpression(node)) {
    symbol =
      propertyOfType(facts, quickType(facts, node.expression), node.name.text) ??
      checker.getSymbolAtLocation(node);
  }
  return symbol && symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
});

export function propertyOfType(facts: FileFacts, type: ts.Type, name: string): ts.Symbol | undefined {
  return facts.checker.getApparentType(type.isUnion() ? type.getNonNullableType() : type).getProperty(name);
}
