/** Functions, classes and their members. */
import type ts from "typescript";
import type { RawNode } from "../backend.js";
import { isFromComment, type KindName } from "../kinds.js";
import type * as tree from "../tree.js";
import { readExpression, readOptional } from "./expressions.js";
import { readDeclared, readKey } from "./patterns.js";
import { append, newVariable, type Reader } from "./reader.js";
import { readStatements } from "./statements.js";

const FIELD_MODIFIERS = ["Public", "Private", "Protected", "Readonly", "Override"].map(
  (word) => `${word}Keyword` as KindName,
);

const FORMS: Partial<Record<KindName, tree.Property["form"]>> = {
  ShorthandPropertyAssignment: "shorthand",
  MethodDeclaration: "method",
  GetAccessor: "getter",
  SetAccessor: "setter",
  PropertyAssignment: "value",
  PropertyDeclaration: "value",
};

export function beginFunction(r: Reader, raw: RawNode, role: tree.FunctionNode["role"]): tree.FunctionNode {
  const isWritten = role !== "topLevel" && !/^Class/.test(r.kindOf(raw));
  const node = r.begin("Function", raw, {
    role,
    name: undefined,
    outer: r.current,
    parameters: [],
    body: [],
    fields: [],
    returnType: undefined,
    thisType: undefined,
    self: undefined,
    isAsync: isWritten && r.has(raw, "AsyncKeyword"),
    isGenerator: isWritten && !!(raw as ts.FunctionDeclaration).asteriskToken,
    isImplicit: !isWritten,
    isTooDeep: false,
    nodes: [],
    captures: new Map(),
  });
  if (role !== "arrow") node.self = newVariable("this", "this", node, undefined);
  r.file.functions.push(node);
  return node;
}

function inside<Result>(r: Reader, node: tree.FunctionNode, read: () => Result): Result {
  const outer = r.current;
  r.current = node;
  const result = r.inScope(true, read);
  r.current = outer;
  return result;
}

export function readFunction(
  r: Reader,
  raw: ts.FunctionLikeDeclaration,
  role: tree.FunctionNode["role"],
  node = beginFunction(r, raw, role),
): tree.FunctionNode {
  const name = role === "function" ? (raw.name as ts.Identifier | undefined) : undefined;
  node.name ??= name?.text;
  r.inScope(false, () => {
    if (name && r.kindOf(raw) === "FunctionExpression") r.declare(name, "function").variable!.value = node;
    inside(r, node, () => {
      node.parameters = Array.from(raw.parameters).flatMap((parameter) => readParameter(r, parameter));
      node.returnType = r.type(raw.type);
      node.body = readBody(r, raw.body!);
    });
  });
  r.file.declared.set(raw, node);
  return r.finish(node);
}

function readBody(r: Reader, body: RawNode): tree.Statement[] {
  if (r.kindOf(body) === "Block") return readStatements(r, (body as ts.Block).statements);
  return [r.make("Return", body, { value: readExpression(r, body), isImplicit: true })];
}

function readParameter(r: Reader, raw: ts.ParameterDeclaration): tree.Parameter[] {
  const { name } = raw;
  if (r.kindOf(name) === "Identifier" && (name as ts.Identifier).text === "this") {
    r.current.thisType = r.type(raw.type);
    return [];
  }
  const target = readDeclared(r, name, "parameter");
  const isField =
    r.current.role === "constructor" && FIELD_MODIFIERS.some((modifier) => r.has(raw, modifier));
  if (isField && target.kind === "Name") r.file.declaredKeys.add(target.name);
  const parameter = r.make("Parameter", raw, {
    target,
    type: r.type(raw.type),
    fallback: readOptional(r, raw.initializer),
    isRest: !!raw.dotDotDotToken,
    isOptional: !!raw.questionToken && !isFromComment(raw.questionToken, r.enums),
    isField,
  });
  r.file.declared.set(raw, parameter);
  return [parameter];
}

/** `host` gives the function that runs a field's initialiser. */
export function readProperty(
  r: Reader,
  raw: ts.ObjectLiteralElement | ts.ClassElement,
  host?: (isStatic: boolean) => tree.FunctionNode,
): tree.Property {
  const form = FORMS[r.kindOf(raw)] ?? "value";
  const isStatic = !!host && r.has(raw, "StaticKeyword");
  const key = readKey(r, raw.name!);
  const { initializer, type } = form === "value" ? (raw as ts.PropertyDeclaration) : {};
  const runner = initializer && host?.(isStatic);
  const value = runner
    ? inside(r, runner, () => readExpression(r, initializer))
    : form === "value" || form === "shorthand"
      ? readOptional(r, form === "value" ? initializer : raw.name)
      : (raw as ts.MethodDeclaration).body && readFunction(r, raw as ts.MethodDeclaration, "method");
  if (value?.kind === "Function") value.name ??= key.key;
  const property = r.begin("Property", raw, { form, value, type: r.type(type), isStatic, ...key });
  r.finish(property, runner);
  runner?.fields.push(property);
  if (key.key !== undefined) append(r.file.definitions, key.key, property);
  r.file.declared.set(raw, property);
  return property;
}

export function readClass(r: Reader, raw: ts.ClassLikeDeclaration): tree.Class {
  return r.inScope(false, () => {
    const own = raw.name && r.kindOf(raw) === "ClassExpression" ? r.declare(raw.name, "class") : undefined;
    const extension = Array.from(raw.heritageClauses ?? []).find(
      ({ token }) => r.names[token] === "ExtendsKeyword",
    );
    const base = readOptional(r, extension?.types[0]?.expression);
    const elements = Array.from(raw.members).filter((each) => !isFromComment(each, r.enums));
    const written = elements.find(
      (each) => r.kindOf(each) === "Constructor" && (each as ts.ConstructorDeclaration).body,
    ) as ts.ConstructorDeclaration | undefined;
    const construct = beginFunction(r, written ?? raw, "constructor");
    construct.name = raw.name?.text;
    let statics: tree.FunctionNode | undefined;
    const host = (isStatic: boolean): tree.FunctionNode =>
      isStatic ? (statics ??= beginFunction(r, raw, "statics")) : construct;

    const members: tree.Property[] = [];
    for (const each of elements) {
      const kind = r.kindOf(each);
      if (each === written) readFunction(r, written, "constructor", construct);
      else if (FORMS[kind]) members.push(readProperty(r, each, host));
      else if (kind === "ClassStaticBlockDeclaration") {
        const runner = host(true);
        const block = inside(r, runner, () =>
          readStatements(r, [(each as ts.ClassStaticBlockDeclaration).body]),
        );
        runner.body = [...runner.body, ...block];
      }
    }
    const node = r.make("Class", raw, {
      name: raw.name?.text,
      base,
      members,
      construct,
      statics,
      isAbstract: r.has(raw, "AbstractKeyword"),
      isAmbient: !!(raw.flags & ambientFlag(r)),
    });
    for (const runner of [construct, statics]) if (runner) runner.parent = node;
    for (const block of statics?.body ?? []) block.parent = statics!;
    if (own) own.variable!.value = node;
    r.file.classes.push(node);
    r.file.declared.set(raw, node);
    return node;
  });
}

/** Every compiler sets this flag, though not each one declares it. */
export function ambientFlag({ enums }: Reader): number {
  return (enums.NodeFlags as unknown as { Ambient: number }).Ambient;
}
