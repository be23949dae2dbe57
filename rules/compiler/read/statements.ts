import type ts from "typescript";
import type { RawNode } from "../backend.js";
import { isFromComment } from "../kinds.js";
import type * as tree from "../tree.js";
import { readExpression, readOptional } from "./expressions.js";
import { ambientFlag, readClass, readFunction } from "./functions.js";
import { readAssigned, readDeclared } from "./patterns.js";
import { MAX_NESTING, type Reader } from "./reader.js";

export function readStatements(r: Reader, raws: Iterable<RawNode>): tree.Statement[] {
  const read: tree.Statement[] = [];
  for (const raw of raws) {
    if (isFromComment(raw, r.enums)) continue;
    if (r.depth >= MAX_NESTING) {
      r.current.isTooDeep = true;
      break;
    }
    r.depth++;
    const made = readAny(r, raw);
    r.depth--;
    if (Array.isArray(made)) for (const each of made) read.push(each);
    else read.push(made);
  }
  return read;
}

function readOne(r: Reader, raw: RawNode): tree.Statement {
  const body = readStatements(r, [raw]);
  return body.length === 1 ? body[0]! : r.make("Block", raw, { body });
}

function block(r: Reader, raw: ts.Block | ts.ModuleBlock, hoists = false): tree.Block {
  return r.make("Block", raw, { body: r.inScope(hoists, () => readStatements(r, raw.statements)) });
}

function readAny(r: Reader, raw: RawNode): tree.Statement | tree.Statement[] {
  const kind = r.kindOf(raw);
  switch (kind) {
    case "ExpressionStatement":
    case "ExportAssignment": {
      const expression = readExpression(r, (raw as ts.ExpressionStatement).expression);
      if (kind === "ExportAssignment") r.file.declared.set(raw, expression);
      return r.make("Evaluate", raw, { expression, isExported: kind === "ExportAssignment" });
    }
    case "VariableStatement":
      return declarations(r, (raw as ts.VariableStatement).declarationList, r.has(raw, "ExportKeyword"));
    case "Block":
      return block(r, raw as ts.Block);
    case "IfStatement":
      return ifChain(r, raw as ts.IfStatement);
    case "ReturnStatement":
      return r.make("Return", raw, {
        value: readOptional(r, (raw as ts.ReturnStatement).expression),
        isImplicit: false,
      });
    case "ThrowStatement":
      return r.make("Throw", raw, { value: readExpression(r, (raw as ts.ThrowStatement).expression) });
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return named(r, raw as ts.FunctionDeclaration, kind === "ClassDeclaration" ? "class" : "function");
    case "ForStatement":
      return r.inScope(false, () => forLoop(r, raw as ts.ForStatement));
    case "WhileStatement": {
      const test = readExpression(r, (raw as ts.WhileStatement).expression);
      const body = readOne(r, (raw as ts.WhileStatement).statement);
      return r.make("Loop", raw, { setup: [], test, step: undefined, body, testsFirst: true });
    }
    case "DoStatement": {
      const body = readOne(r, (raw as ts.DoStatement).statement);
      const test = readExpression(r, (raw as ts.DoStatement).expression);
      return r.make("Loop", raw, { setup: [], test, step: undefined, body, testsFirst: false });
    }
    case "ForOfStatement":
    case "ForInStatement":
      return forEach(r, raw as ts.ForOfStatement, kind === "ForInStatement");
    case "SwitchStatement":
      return switchStatement(r, raw as ts.SwitchStatement);
    case "TryStatement":
      return tryStatement(r, raw as ts.TryStatement);
    case "BreakStatement":
    case "ContinueStatement": {
      const how = kind === "BreakStatement" ? "break" : "continue";
      return r.make("Jump", raw, { how, label: (raw as ts.BreakStatement).label?.text });
    }
    case "LabeledStatement": {
      const { label, statement } = raw as ts.LabeledStatement;
      return r.make("Labelled", raw, { label: label.text, body: readOne(r, statement) });
    }
    case "WithStatement":
      return readStatements(r, [(raw as ts.WithStatement).statement]);
    case "EnumDeclaration":
      return [...namespace(r, raw as ts.ModuleDeclaration), ...enumMembers(r, raw as ts.EnumDeclaration)];
    case "ModuleDeclaration":
    case "ImportEqualsDeclaration":
      return namespace(r, raw as ts.ModuleDeclaration);
    case "ImportDeclaration":
      readImport(r, raw as ts.ImportDeclaration);
      return [];
    case "ExportDeclaration":
      return exportList(r, raw as ts.ExportDeclaration);
    case "InterfaceDeclaration":
    case "TypeAliasDeclaration":
      r.noteKeysIn(raw);
      return [];
    default:
      return [];
  }
}

function bindingOf({ enums: { NodeFlags } }: Reader, { flags }: ts.VariableDeclarationList): tree.Binding {
  const scoping = flags & NodeFlags.BlockScoped;
  if (scoping === NodeFlags.Const) return "const";
  if (scoping === NodeFlags.Let) return "let";
  return scoping === NodeFlags.Using ? "using" : scoping ? "await using" : "var";
}

function declarations(r: Reader, list: ts.VariableDeclarationList, isExported = false): tree.Declare[] {
  const how = bindingOf(r, list);
  const all = Array.from(list.declarations);
  const made = all.map((raw) => {
    const target = readDeclared(r, raw.name, how);
    const value = readOptional(r, raw.initializer);
    const variable = target.kind === "Name" ? target.variable : undefined;
    if (variable) bindTo(r, variable, value, isExported);
    const whole = all.length === 1 ? r.site(list) : undefined;
    const node = r.make("Declare", raw, { how, target, type: r.type(raw.type), value, list: whole });
    r.file.declared.set(raw, node);
    return node;
  });
  return list.flags & ambientFlag(r) ? [] : made;
}

function bindTo(
  r: Reader,
  variable: tree.Variable,
  value: tree.Expression | undefined,
  isExported: boolean,
): void {
  if (value?.kind === "Function") value.name ??= variable.name;
  if (!variable.isReassigned) variable.value = value;
  variable.isExported ||= isExported;
  if (isExported) r.file.declaredKeys.add(variable.name);
}

function named(r: Reader, raw: ts.FunctionDeclaration, how: "function" | "class"): tree.Statement[] {
  const { name } = raw;
  // The name is declared last, so that it is no child of the function.
  const isOverload = how === "function" && !raw.body;
  const value = isOverload
    ? undefined
    : how === "class"
      ? readClass(r, raw as RawNode as ts.ClassDeclaration)
      : readFunction(r, raw, "function");
  if (!name) return value ? [r.make("Evaluate", raw, { expression: value, isExported: true })] : [];
  const target = r.declare(name, how);
  bindTo(r, target.variable!, value, r.has(raw, "ExportKeyword"));
  return [r.make("Declare", raw, { how, target, type: undefined, value, list: undefined })];
}

function ifChain(r: Reader, first: ts.IfStatement): tree.If {
  const arms: tree.If["arms"][number][] = [];
  let next: RawNode | undefined = first;
  while (next && r.kindOf(next) === "IfStatement") {
    const { expression, thenStatement, elseStatement }: ts.IfStatement = next as ts.IfStatement;
    arms.push({ test: readExpression(r, expression), body: readOne(r, thenStatement) });
    next = elseStatement;
  }
  return r.make("If", first, { arms, otherwise: next && readOne(r, next) });
}

function forLoop(r: Reader, raw: ts.ForStatement): tree.Loop {
  const { initializer } = raw;
  const setup = !initializer
    ? []
    : r.kindOf(initializer) === "VariableDeclarationList"
      ? declarations(r, initializer as ts.VariableDeclarationList)
      : [r.make("Evaluate", initializer, { expression: readExpression(r, initializer), isExported: false })];
  const [test, step] = [readOptional(r, raw.condition), readOptional(r, raw.incrementor)];
  return r.make("Loop", raw, { setup, test, step, body: readOne(r, raw.statement), testsFirst: true });
}

function forEach(r: Reader, raw: ts.ForOfStatement, isOverKeys: boolean): tree.ForEach {
  const source = readExpression(r, raw.expression);
  return r.inScope(false, () => {
    const list = raw.initializer as ts.VariableDeclarationList;
    const name = r.kindOf(list) === "VariableDeclarationList" ? list.declarations[0]?.name : undefined;
    const how = name && bindingOf(r, list);
    const target = name && how ? readDeclared(r, name, how) : readAssigned(r, list);
    const over = isOverKeys ? "keys" : raw.awaitModifier ? "awaited values" : "values";
    return r.make("ForEach", raw, { over, how, target, source, body: readOne(r, raw.statement) });
  });
}

function switchStatement(r: Reader, raw: ts.SwitchStatement): tree.Switch {
  const subject = readExpression(r, raw.expression);
  const cases = r.inScope(false, () =>
    Array.from(raw.caseBlock.clauses, (clause) => {
      const test =
        r.kindOf(clause) === "CaseClause"
          ? readExpression(r, (clause as ts.CaseClause).expression)
          : undefined;
      return r.make("Case", clause, { test, body: readStatements(r, clause.statements) });
    }),
  );
  return r.make("Switch", raw, { subject, cases });
}

function tryStatement(r: Reader, raw: ts.TryStatement): tree.Try {
  const { catchClause, finallyBlock } = raw;
  const body = block(r, raw.tryBlock);
  const name = catchClause?.variableDeclaration?.name;
  const { caught, handler } = r.inScope(false, () => ({
    caught: name && readDeclared(r, name, "catch"),
    handler: catchClause && block(r, catchClause.block),
  }));
  return r.make("Try", raw, { body, caught, handler, finaliser: finallyBlock && block(r, finallyBlock) });
}

function namespace(r: Reader, raw: ts.ModuleDeclaration): tree.Statement[] {
  const { name, body } = raw;
  const isGlobal = (name as ts.Identifier).text === "global" && !!(raw.flags & ambientFlag(r));
  if (r.kindOf(name) === "Identifier" && !isGlobal) {
    r.declare(name as ts.Identifier, "namespace");
    r.file.declaredKeys.add(name.text);
  }
  if (!body) return [];
  return r.kindOf(body) === "ModuleBlock"
    ? [block(r, body as ts.ModuleBlock, true)]
    : readStatements(r, [body]);
}

/** A member's initialiser runs where the enum stands, and may name the members. */
function enumMembers(r: Reader, raw: ts.EnumDeclaration): tree.Statement[] {
  const members = Array.from(raw.members);
  const computed = members.flatMap(({ initializer }) =>
    initializer && !r.kindOf(initializer).endsWith("Literal") ? initializer : [],
  );
  if (computed.length === 0) return [];
  return r.inScope(false, () => {
    for (const { name } of members)
      if (r.kindOf(name) === "Identifier") r.declare(name as ts.Identifier, "namespace");
    return computed.map((value) =>
      r.make("Evaluate", value, { expression: readExpression(r, value), isExported: false }),
    );
  });
}

function readImport(r: Reader, raw: ts.ImportDeclaration): void {
  const clause = raw.importClause;
  const bindings = clause?.namedBindings;
  const names: tree.Import["names"][number][] = [];
  const add = (local: ts.Identifier, imported: string, isTypeOnly = false): void =>
    void names.push({ local: r.declare(local, "import"), imported, isTypeOnly });
  if (clause?.name) add(clause.name, "default");
  if (bindings && r.kindOf(bindings) === "NamespaceImport") add((bindings as ts.NamespaceImport).name, "*");
  else {
    for (const { name, propertyName = name, isTypeOnly } of (bindings as ts.NamedImports | undefined)
      ?.elements ?? [])
      add(name, propertyName.text, isTypeOnly);
  }
  const specifier = { ...r.site(raw.moduleSpecifier), text: (raw.moduleSpecifier as ts.StringLiteral).text };
  const isTypeOnly = r.names[clause?.phaseModifier ?? -1] === "TypeKeyword";
  r.file.imports.push({ ...r.site(raw), specifier, isTypeOnly, names });
}

/** Each local name in `export { a, b }` is a value that leaves the file. */
function exportList(r: Reader, { exportClause, moduleSpecifier }: ts.ExportDeclaration): tree.Statement[] {
  const isList = exportClause && r.kindOf(exportClause) === "NamedExports";
  return Array.from(isList ? (exportClause as ts.NamedExports).elements : []).flatMap((each) => {
    const { name, propertyName = name } = each;
    r.file.declaredKeys.add(name.text);
    if (moduleSpecifier) return [];
    return [r.make("Evaluate", each, { expression: readExpression(r, propertyName), isExported: true })];
  });
}
