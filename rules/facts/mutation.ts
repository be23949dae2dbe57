import type ts from "typescript";
import { compiler } from "./compiler.js";
import type { FileFacts } from "./file.js";
import { memoizeIn } from "./memo.js";
import { originOf } from "./origin.js";
import { unwrapped, type Call } from "./syntax.js";
import { symbolOf } from "./types.js";

const MUTATING_METHOD =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|delete|clear|resize|set(?:[A-Z]\w*)?|write[A-Z]\w*)$/;
const COLLECTION = /^(?:\w*Array|Buffer|Map|Set|WeakMap|WeakSet|Date|DataView|ArrayBuffer)$/;
const WRITES_FIRST_ARGUMENT =
  /^(?:Object\.(?:assign|defineProperty|defineProperties|setPrototypeOf)|Reflect\.(?:set|deleteProperty|defineProperty))$/;
/** How many calls deep a write is looked for. */
const CALL_DEPTH = 4;

/** Whether a method call changes its receiver: known for built-ins, inferred where the body is at hand. */
export function writesReceiver(facts: FileFacts, call: Call): boolean {
  return methodWrites(facts, symbolOf(facts, unwrapped(call.callee)), CALL_DEPTH);
}

/** Whether the body of a function changes the object passed at `position`, or anything in it. */
export function writesParameter(facts: FileFacts, declaration: ts.Node, position: number): boolean {
  return bodyWrites(facts, declaration, position, CALL_DEPTH);
}

export function isBuiltInWriter(calleeText: string): boolean {
  return WRITES_FIRST_ARGUMENT.test(calleeText);
}

function methodWrites(facts: FileFacts, method: ts.Symbol | undefined, depth: number): boolean {
  return (method?.declarations ?? []).some((declaration) => {
    if (originOf(declaration) !== "platform") return bodyWrites(facts, declaration, "this", depth);
    const owner = compiler.isInterfaceDeclaration(declaration.parent) ? declaration.parent.name.text : "";
    return COLLECTION.test(owner) && MUTATING_METHOD.test(method?.name ?? "");
  });
}

/** The function that a declaration is, or is initialised with. */
export function implementationOf(
  declaration: ts.Node,
): (ts.FunctionLikeDeclaration & { body: ts.Node }) | undefined {
  const { initializer } = declaration as ts.VariableDeclaration;
  const callable = initializer && compiler.isFunctionLike(initializer) ? initializer : declaration;
  const hasBody = compiler.isFunctionLike(callable) && "body" in callable && callable.body;
  return hasBody ? (callable as ts.FunctionLikeDeclaration & { body: ts.Node }) : undefined;
}

const answersOf = memoizeIn<FileFacts, ts.Node, Map<string, boolean>>(() => new Map());

function bodyWrites(
  facts: FileFacts,
  declaration: ts.Node,
  operand: "this" | number,
  depth: number,
): boolean {
  const implementation = implementationOf(declaration);
  if (!implementation || depth === 0) return false;
  const answers = answersOf(facts, implementation);
  const question = `${operand} ${depth}`;
  const known = answers.get(question);
  if (known !== undefined) return known;

  const parameters = implementation.parameters.filter(({ name }) => name.getText() !== "this");
  const subject = operand === "this" ? "this" : parameters[operand]?.name.getText();
  const answer = subject !== undefined && writesThrough(facts, implementation.body, subject, depth);
  answers.set(question, answer);
  return answer;
}

function writesThrough(facts: FileFacts, body: ts.Node, subject: string, depth: number): boolean {
  const names = new Set([subject]);
  const reaches = (node: ts.Node): boolean => names.has(rootName(node) ?? "");
  const isInside = (node: ts.Node): boolean => isAccess(node) && reaches(node);

  const pending = [body];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const target = writtenBy(node);
    if (target && isInside(target)) return true;
    if (compiler.isCallExpression(node) && callWrites(facts, node, reaches, depth)) return true;
    if (compiler.isVariableDeclaration(node) && compiler.isIdentifier(node.name)) {
      const loop = node.parent.parent;
      const source = compiler.isForOfStatement(loop) ? loop.expression : node.initializer;
      if (source && reaches(source)) names.add(node.name.text);
      else names.delete(node.name.text);
    }
    if (!hidesSubject(node, names)) pending.push(...childrenOf(node).reverse());
  }
  return false;
}

function callWrites(
  facts: FileFacts,
  { expression: callee, arguments: passed }: ts.CallExpression,
  reaches: (node: ts.Node) => boolean,
  depth: number,
): boolean {
  if (isAccess(callee) && reaches(callee)) {
    return methodWrites(facts, facts.checker.getSymbolAtLocation(callee), depth - 1);
  }
  const position = passed.findIndex(reaches);
  if (position < 0) return false;
  if (position === 0 && isBuiltInWriter(callee.getText())) return true;
  const declarations = facts.checker.getSymbolAtLocation(callee)?.declarations ?? [];
  return declarations.some((declaration) => bodyWrites(facts, declaration, position, depth - 1));
}

/** A nested function may have its own `this`, or a parameter of the same name. */
function hidesSubject(node: ts.Node, names: ReadonlySet<string>): boolean {
  if (compiler.isClassLike(node)) return true;
  if (!compiler.isFunctionLike(node)) return false;
  if (names.has("this") && !compiler.isArrowFunction(node)) return true;
  return node.parameters.some(({ name }) => names.has(name.getText()));
}

export function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  compiler.forEachChild(node, (child) => void children.push(child));
  return children;
}

function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return compiler.isPropertyAccessExpression(node) || compiler.isElementAccessExpression(node);
}

function rootName(start: ts.Node): string | undefined {
  let node = start;
  while (
    isAccess(node) ||
    compiler.isNonNullExpression(node) ||
    compiler.isParenthesizedExpression(node) ||
    compiler.isAsExpression(node)
  ) {
    node = node.expression;
  }
  if (node.kind === compiler.SyntaxKind.ThisKeyword || node.kind === compiler.SyntaxKind.SuperKeyword)
    return "this";
  return compiler.isIdentifier(node) ? node.text : undefined;
}

/** What an assignment, `++`, `--` or `delete` changes. */
export function writtenBy(node: ts.Node): ts.Node | undefined {
  const { SyntaxKind } = compiler;
  if (compiler.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment ? node.left : undefined;
  }
  if (compiler.isPrefixUnaryExpression(node) || compiler.isPostfixUnaryExpression(node)) {
    const steps = node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken;
    return steps ? node.operand : undefined;
  }
  return compiler.isDeleteExpression(node) ? node.expression : undefined;
}
