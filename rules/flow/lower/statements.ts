import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { isExhaustive } from "../../facts/calls/control.js";
import { isFunction, unwrapped } from "../../facts/syntax.js";
import { writtenResultOf } from "../../facts/values.js";
import { MAX_DENIED_CASES } from "../limits.js";
import { declaration } from "./assignments.js";
import { closureOf } from "./closures.js";
import { assume, assumeAssigned, branch, equality, fork } from "./conditions.js";
import { ASSIGN, READ, TEST, typed } from "./demands.js";
import { classDefinition, discard, expression, handOut } from "./expressions.js";
import { mayCarryLoans } from "./literals.js";
import { forEachLoop, loop } from "./loops.js";
import type { Lowering } from "./lowering.js";

export function statements(l: Lowering, body: readonly TSESTree.ProgramStatement[]): void {
  l.graph.scope(() => body.forEach((node) => statement(l, node)));
}

/** `labels` are those written directly before the statement. */
export function statement(
  l: Lowering,
  node: TSESTree.ProgramStatement,
  labels: readonly string[] = [],
): void {
  switch (node.type) {
    case Syntax.ExpressionStatement:
      return discard(l, node.expression);
    case Syntax.VariableDeclaration:
      return declaration(l, node);
    case Syntax.BlockStatement:
      return statements(l, node.body);
    case Syntax.IfStatement:
      return ifChain(l, node);
    case Syntax.SwitchStatement:
      return switchStatement(l, node);
    case Syntax.TryStatement:
      return tryStatement(l, node);
    case Syntax.WhileStatement:
    case Syntax.DoWhileStatement:
    case Syntax.ForStatement:
      return loop(l, node, labels);
    case Syntax.ForOfStatement:
    case Syntax.ForInStatement:
      return forEachLoop(l, node, labels);
    case Syntax.LabeledStatement: {
      const after = l.graph.label();
      l.frame.jumps.push({ names: [node.label.name], break: after, needsName: true });
      statement(l, node.body, [...labels, node.label.name]);
      l.frame.jumps.pop();
      return l.graph.place(after);
    }
    case Syntax.BreakStatement:
    case Syntax.ContinueStatement:
      return jump(l, node);
    case Syntax.ReturnStatement:
      return returnValue(l, node, node.argument);
    case Syntax.ThrowStatement:
      handOut(l, node.argument, { ...ASSIGN, by: "the `throw`" });
      return l.throw(node, "throw");
    case Syntax.WithStatement:
      expression(l, node.object, READ);
      return statement(l, node.body);
    case Syntax.ClassDeclaration:
      return classDefinition(l, node);
    case Syntax.TSEnumDeclaration:
      return node.body.members.forEach(({ initializer }) => initializer && expression(l, initializer, READ));
    case Syntax.TSModuleDeclaration:
      return node.body && statements(l, node.body.body);
    case Syntax.ExportNamedDeclaration:
      if (node.declaration) return statement(l, node.declaration as TSESTree.ProgramStatement);
      return node.specifiers.forEach(({ local }) => node.source ?? expression(l, local, TEST));
    case Syntax.ExportDefaultDeclaration:
      if (node.declaration.type === Syntax.ClassDeclaration) return classDefinition(l, node.declaration);
      return node.declaration.type.endsWith("Declaration") ? undefined : handOut(l, node.declaration, ASSIGN);
    case Syntax.TSExportAssignment:
      return handOut(l, node.expression, ASSIGN);
    case Syntax.FunctionDeclaration:
    case Syntax.EmptyStatement:
    case Syntax.DebuggerStatement:
    case Syntax.ImportDeclaration:
    case Syntax.ExportAllDeclaration:
    case Syntax.TSDeclareFunction:
    case Syntax.TSImportEqualsDeclaration:
    case Syntax.TSInterfaceDeclaration:
    case Syntax.TSNamespaceExportDeclaration:
    case Syntax.TSTypeAliasDeclaration:
      return;
    default:
      node satisfies never;
  }
}

function ifChain(l: Lowering, first: TSESTree.IfStatement): void {
  const after = l.graph.label();
  let node: TSESTree.Statement | null = first;
  for (; node?.type === Syntax.IfStatement; node = node.alternate) {
    const [yes, no] = [l.graph.label(), l.graph.label()];
    branch(l, node.test, yes, no);
    l.graph.place(yes);
    statement(l, node.consequent);
    l.graph.jump(after);
    l.graph.place(no);
  }
  if (node) statement(l, node);
  l.graph.place(after);
}

function switchStatement(l: Lowering, node: TSESTree.SwitchStatement): void {
  const { graph } = l;
  const after = graph.label();
  const subject = expression(l, node.discriminant, TEST);
  const isChainOfTests = node.discriminant.type === Syntax.Literal && node.discriminant.value === true;
  const cases = node.cases.map((clause) => ({ clause, start: graph.label() }));
  for (const [at, { clause, start }] of cases.entries()) {
    if (!clause.test) continue;
    const next = graph.label();
    if (isChainOfTests) branch(l, clause.test, start, next);
    else {
      expression(l, clause.test, TEST);
      const claims = equality(l, subject, clause.test);
      if (at < MAX_DENIED_CASES) fork(l, clause, claims, start, next);
      else
        graph.choose(
          () => {
            assume(l, clause, claims, true);
            graph.jump(start);
          },
          () => graph.jump(next),
        );
    }
    graph.place(next);
  }
  const fallback = cases.find(({ clause }) => !clause.test)?.start;
  if (fallback ?? (isChainOfTests || !isExhaustive(l.facts, node))) graph.jump(fallback ?? after);
  graph.stop();

  l.frame.jumps.push({ names: [], break: after });
  for (const { clause, start } of cases) {
    graph.place(start);
    statements(l, clause.consequent);
  }
  l.frame.jumps.pop();
  graph.place(after);
}

function tryStatement(l: Lowering, { block, handler, finalizer }: TSESTree.TryStatement): void {
  const { graph, frame } = l;
  graph.scope(() => {
    if (finalizer) {
      graph.pushCleanup(() => {
        l.finalizerDepth++;
        statement(l, finalizer);
        l.finalizerDepth--;
      });
    }
    if (!handler) return statement(l, block);
    const [caught, after] = [graph.label(), graph.label()];
    const outer = frame.handler;
    frame.handler = { kind: "catch", label: caught };
    const throwAtStart = graph.reserve(() => l.emit(block, { op: "unwind", how: "call" }));
    statement(l, block);
    // More than calls can throw, so a handler is never taken to be dead.
    if (caught.block.predecessors.length === 0) throwAtStart(caught);
    frame.handler = outer;
    graph.jump(after);
    graph.place(caught);
    const error = handler.param?.type === Syntax.Identifier ? l.placeOfName(handler.param) : undefined;
    if (error) l.link(handler, error, undefined);
    statement(l, handler.body);
    graph.place(after);
  });
}

function jump(l: Lowering, node: TSESTree.BreakStatement | TSESTree.ContinueStatement): void {
  const kind = node.type === Syntax.BreakStatement ? "break" : "continue";
  const target = l.frame.jumps.findLast(
    (candidate) =>
      candidate[kind] && (node.label ? candidate.names.includes(node.label.name) : !candidate.needsName),
  )?.[kind];
  if (target) l.graph.jump(target);
  else l.graph.stop();
}

/** A `return`, an arrow's expression, or the end of a body. */
export function returnValue(l: Lowering, node: TSESTree.Node, value: TSESTree.Node | null): void {
  const { frame } = l;
  const wanted = isFunction(frame.body.node) ? writtenResultOf(l.facts, frame.body.node) : undefined;
  const demand = typed(
    l,
    { mode: "take", access: frame.caller ? "copy" : "return", by: "the `return`" },
    wanted,
  );
  const source = value ? expression(l, value, demand) : undefined;
  l.link(node, frame.result, source, !!value && mayCarryLoans(l, value, source));
  if (frame.caller) assumeAssigned(l, frame.result, value, node);
  else if (value && source) {
    const isClosure = closureOf(l, unwrapped(value), false) !== undefined;
    l.emit(value, { op: "escape", place: frame.result, how: isClosure ? "enclosed" : "returned" });
  }
  if (!frame.caller && l.mayBeLeaking && node.type === Syntax.ReturnStatement)
    l.emit(node, { op: "unwind", how: "return" });
  l.graph.jump(frame.returned);
}
