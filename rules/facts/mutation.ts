import type ts from "typescript";
import { compiler } from "./compiler.js";
import type { FileFacts } from "./file.js";
import { markerOf } from "./markers.js";
import { memoizeIn } from "./memo.js";
import { originOf } from "./origin.js";
import { ELEMENT, type Path } from "./parts.js";
import { unwrapped, type Call } from "./syntax.js";
import { tagsOf } from "./tags.js";
import { symbolOf } from "./types.js";

const MUTATING_METHOD =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|append|delete|clear|resize|set(?:[A-Z]\w*)?|write[A-Z]\w*)$/;
const COLLECTION =
  /^(?:\w*Array|Buffer|Map|Set|WeakMap|WeakSet|Date|DataView|ArrayBuffer|URLSearchParams|Headers|FormData)$/;
const WRITES_FIRST_ARGUMENT =
  /^(?:Object\.(?:assign|defineProperty|defineProperties|setPrototypeOf)|Reflect\.(?:set|deleteProperty|defineProperty|setPrototypeOf))$/;
const GIVES_ELEMENT = /^(?:at|get|find|findLast)$/;
const VISITS_ELEMENTS = /^(?:forEach|map|flatMap|filter|find|some|every)$/;
/** How many calls deep a write is looked for. */
const CALL_DEPTH = 4;
const LONGEST_PATH = 16;

/** The objects that a function changes, each by the path to it from one operand. */
export type Writes = readonly Path[];

/** The local names for the operand and its parts. */
type Aliases = Map<string, Path>;

const NO_WRITES: Writes = [];
const WRITES_ITSELF: Writes = [[]];

/** Whether a method call changes its receiver: known for built-ins, inferred where the body is at hand. */
export function writesReceiver(facts: FileFacts, call: Call): boolean {
  return writesOfMethod(facts, symbolOf(facts, unwrapped(call.callee))).length > 0;
}

export function writesOfParameter(facts: FileFacts, declaration: ts.Node, position: number): Writes {
  return bodyWrites(facts, declaration, position, CALL_DEPTH);
}

export function writesOfMethod(facts: FileFacts, method: ts.Symbol | undefined, depth = CALL_DEPTH): Writes {
  return (method?.declarations ?? []).flatMap((declaration) => {
    if (originOf(declaration) !== "platform") return bodyWrites(facts, declaration, "this", depth);
    const { parent } = declaration;
    const isNamed = compiler.isInterfaceDeclaration(parent) || compiler.isClassDeclaration(parent);
    const isCollection = isNamed && COLLECTION.test(parent.name?.text ?? "");
    return isCollection && isNameOfMutator(method?.name) ? WRITES_ITSELF : NO_WRITES;
  });
}

export function isNameOfMutator(name: string | undefined): boolean {
  return MUTATING_METHOD.test(name ?? "");
}

export function isBuiltInWriter(calleeText: string): boolean {
  return WRITES_FIRST_ARGUMENT.test(calleeText);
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

const answersOf = memoizeIn<FileFacts, ts.Node, Map<string, Writes>>(() => new Map());

function bodyWrites(facts: FileFacts, declaration: ts.Node, operand: "this" | number, depth: number): Writes {
  const implementation = implementationOf(declaration);
  const callable = implementation ?? declaration;
  if (!compiler.isFunctionLike(callable) || depth === 0) return NO_WRITES;
  const parameter = parameterFor(callable, operand);
  // A marker in the signature is the author's word, and a lock exists to be used through a borrow.
  const marker = parameter?.type && markerOf(facts, facts.checker.getTypeFromTypeNode(parameter.type));
  if (marker === "BorrowedMut" && depth < CALL_DEPTH) return WRITES_ITSELF;
  const locks = tagsOf(callable).some(({ name }) => name === "locks" || name === "waits");
  if (!implementation || marker === "Borrowed" || marker === "Shared" || locks) return NO_WRITES;

  const answers = answersOf(facts, implementation);
  const question = `${operand} ${depth}`;
  const known = answers.get(question);
  if (known) return known;

  const aliases: Aliases = new Map();
  if (operand === "this") aliases.set("this", []);
  else if (parameter) bind(aliases, parameter.name, parameter.dotDotDotToken ? [] : [ELEMENT]);
  let writes = aliases.size > 0 ? writesThrough(facts, implementation.body, aliases, depth) : NO_WRITES;
  // An argument is followed as an element of the list of arguments, which a rest parameter names.
  if (operand !== "this") writes = writes.filter((path) => path.length > 0).map((path) => path.slice(1));
  answers.set(question, writes);
  return writes;
}

function parameterFor(
  { parameters }: ts.SignatureDeclaration,
  operand: "this" | number,
): ts.ParameterDeclaration | undefined {
  const [first] = parameters;
  const declaresThis = !!first && compiler.isIdentifier(first.name) && first.name.text === "this";
  if (operand === "this") return declaresThis ? first : undefined;
  return parameters[operand + Number(declaresThis)] ?? parameters.find((each) => each.dotDotDotToken);
}

/** Makes the names of a declaration stand for what is at `path`, or for nothing of ours. */
function bind(aliases: Aliases, name: ts.BindingName, path: Path | undefined): void {
  if (compiler.isIdentifier(name)) {
    if (path) aliases.set(name.text, path);
    else aliases.delete(name.text);
    return;
  }
  for (const element of name.elements) {
    if (!compiler.isBindingElement(element)) continue;
    const step = compiler.isObjectBindingPattern(name)
      ? (element.propertyName ?? element.name).getText()
      : ELEMENT;
    bind(aliases, element.name, path && !element.dotDotDotToken ? [...path, step] : undefined);
  }
}

function writesThrough(facts: FileFacts, body: ts.Node, aliases: Aliases, depth: number): Writes {
  const writes = new Map<string, Path>();
  const note = (path: Path | undefined): unknown => path && writes.set(path.join("."), path);

  const pending = [body];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const target = writtenBy(node);
    if (target && compiler.isIdentifier(target)) {
      // After `options = { ...options }` the name is a copy's; after `node = node.next` it is still ours.
      const value = compiler.isBinaryExpression(node) ? node.right : undefined;
      const replaces = compiler.isBinaryExpression(node) && node.operatorToken.getText() === "=";
      if (value && replaces) bind(aliases, target, pathOf(aliases, value));
    } else if (target) {
      for (const each of compiler.isArrayLiteralExpression(target) ? target.elements : [target]) {
        if (isAccess(each)) note(pathOf(aliases, each.expression));
      }
    } else if (compiler.isCallExpression(node)) {
      callWrites(facts, node, aliases, depth).forEach(note);
    } else if (compiler.isVariableDeclaration(node)) {
      const loop = node.parent.parent;
      const walks = compiler.isForOfStatement(loop);
      const source = walks ? loop.expression : node.initializer;
      const path = source && pathOf(aliases, source);
      bind(aliases, node.name, path && walks ? [...path, ELEMENT] : path);
    }
    if (hidesAlias(node, aliases)) continue;
    for (const child of childrenOf(node).reverse()) pending.push(child);
  }
  return [...writes.values()];
}

function callWrites(facts: FileFacts, call: ts.CallExpression, aliases: Aliases, depth: number): Writes {
  const { expression: callee, arguments: passed } = call;
  const under = (path: Path | undefined, writes: () => Writes): Writes =>
    path ? writes().map((rest) => [...path, ...rest]) : NO_WRITES;
  const receiver = isAccess(callee) ? pathOf(aliases, callee.expression) : undefined;

  const [first] = passed;
  if (receiver && first && VISITS_ELEMENTS.test(stepOf(callee))) {
    const visitors = compiler.isIdentifier(first) ? (symbolAt(facts, first)?.declarations ?? []) : [first];
    return under([...receiver, ELEMENT], () =>
      visitors.flatMap((each) => bodyWrites(facts, each, 0, depth - 1)),
    );
  }
  return [
    ...under(receiver, () => writesOfMethod(facts, symbolAt(facts, callee), depth - 1)),
    ...passed.flatMap((argument, position) =>
      under(pathOf(aliases, argument), () => {
        if (position === 0 && isBuiltInWriter(callee.getText())) return WRITES_ITSELF;
        const declarations = isNameOrField(callee) ? (symbolAt(facts, callee)?.declarations ?? []) : [];
        return declarations.flatMap((each) => bodyWrites(facts, each, position, depth - 1));
      }),
    ),
  ];
}

function isNameOrField(callee: ts.Node): boolean {
  return !isAccess(callee) || !compiler.isCallExpression(callee.expression);
}

function symbolAt({ checker }: FileFacts, node: ts.Node): ts.Symbol | undefined {
  const symbol = checker.getSymbolAtLocation(node);
  return symbol && symbol.flags & compiler.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** A nested function may have its own `this`, or a parameter of the same name. */
function hidesAlias(node: ts.Node, aliases: Aliases): boolean {
  if (compiler.isClassLike(node)) return true;
  if (!compiler.isFunctionLike(node)) return false;
  if (aliases.has("this") && !compiler.isArrowFunction(node)) return true;
  return node.parameters.some(({ name }) => aliases.has(name.getText()));
}

export function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  compiler.forEachChild(node, (child) => void children.push(child));
  return children;
}

function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return compiler.isPropertyAccessExpression(node) || compiler.isElementAccessExpression(node);
}

function stepOf(access: ts.Node): string {
  return compiler.isPropertyAccessExpression(access) ? access.name.text : ELEMENT;
}

/** Where in the operand an expression's value lies, if it does. */
function pathOf(aliases: Aliases, start: ts.Node): Path | undefined {
  const steps: string[] = [];
  let node = start;
  while (steps.length < LONGEST_PATH) {
    if (isAccess(node)) {
      steps.unshift(stepOf(node));
      node = node.expression;
    } else if (compiler.isCallExpression(node) && isAccess(node.expression)) {
      const method = stepOf(node.expression);
      if (GIVES_ELEMENT.test(method)) steps.unshift(ELEMENT);
      else if (method !== "values" || node.arguments.length > 0) return undefined;
      node = node.expression.expression;
    } else if (
      compiler.isNonNullExpression(node) ||
      compiler.isParenthesizedExpression(node) ||
      compiler.isAssertionExpression(node)
    ) {
      node = node.expression;
    } else {
      const isThis = [compiler.SyntaxKind.ThisKeyword, compiler.SyntaxKind.SuperKeyword].includes(node.kind);
      const root = aliases.get(isThis ? "this" : compiler.isIdentifier(node) ? node.text : "");
      return root && [...root, ...steps];
    }
  }
  return undefined;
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
