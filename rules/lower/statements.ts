import type { Expression, Jump, Node, Statement, Switch, Try } from "../compiler/tree.js";
import { isExhaustive } from "../contracts/control.js";
import { bind, declaration } from "./assignments.js";
import { branch, firstOf } from "./conditions.js";
import { forEachLoop, loop } from "./loops.js";
import { ASSIGN, COPY, TEST, type Lowering } from "./lowering.js";
import { mayCarryLoans } from "./marked/demands.js";
import { noteDiscarded, resultDemand } from "./marked/escapes.js";
import { namedConstant } from "./members.js";

/** `labels` are those written directly before the statement. */
export function statement(l: Lowering, node: Statement, labels: readonly string[] = []): void {
  switch (node.kind) {
    case "Evaluate": {
      const isGivenAway = node.isExported && node.expression.kind !== "Name";
      const place = l.expression(node.expression, isGivenAway ? ASSIGN : TEST);
      if (node.isExported) l.emit(node, { op: "escape", place, how: "doubted" });
      return noteDiscarded(l, node.expression, place);
    }
    case "Declare":
      return declaration(l, node);
    case "Block":
      return l.statements(node.body);
    case "If": {
      const arms = node.arms.map(({ test, body }) => ({ test, lower: () => statement(l, body) }));
      return firstOf(l, arms, () => node.otherwise && statement(l, node.otherwise));
    }
    case "Switch":
      return switchStatement(l, node);
    case "Try":
      return tryStatement(l, node);
    case "Loop":
      return loop(l, node, labels);
    case "ForEach":
      return forEachLoop(l, node, labels);
    case "Labelled": {
      const after = l.graph.label();
      l.jumps.push({ names: [node.label], break: after, needsName: true });
      statement(l, node.body, [...labels, node.label]);
      l.jumps.pop();
      return l.graph.place(after);
    }
    case "Jump":
      return jump(l, node);
    case "Return":
      return returnValue(l, node, node.value);
    case "Throw": {
      const place = l.expression(node.value, { ...ASSIGN, by: "the `throw`" });
      l.emit(node.value, { op: "escape", place, how: "stored" });
      return l.throw(node, place);
    }
    default:
      node satisfies never;
  }
}

function switchStatement(l: Lowering, node: Switch): void {
  const { graph } = l;
  const after = graph.label();
  const subject = l.link(node.subject, l.temporary(), l.expression(node.subject, TEST), false);
  const isChainOfTests = node.subject.kind === "Literal" && node.subject.value === true;
  const cases = node.cases.map((clause) => ({ clause, start: graph.label() }));
  for (const { clause, start } of cases) {
    if (!clause.test) continue;
    const next = graph.label();
    if (isChainOfTests) branch(l, clause.test, start, next);
    else
      l.fork(
        clause,
        l.compute(clause, "===", subject, namedConstant(l, clause.test) ?? l.expression(clause.test, TEST)),
        start,
        next,
      );
    graph.place(next);
  }
  const fallback = cases.find(({ clause }) => !clause.test)?.start;
  if (fallback ?? (isChainOfTests || !isExhaustive(l.project, node))) graph.jump(fallback ?? after);
  graph.stop();
  l.jumps.push({ names: [], break: after });
  for (const { clause, start } of cases) {
    graph.place(start);
    l.statements(clause.body);
  }
  l.jumps.pop();
  graph.place(after);
}

function tryStatement(l: Lowering, { body, caught, handler, finaliser }: Try): void {
  const { graph } = l;
  graph.scope(() => {
    if (finaliser) {
      graph.pushCleanup(() => {
        l.finaliserDepth++;
        statement(l, finaliser);
        l.finaliserDepth--;
      });
    }
    if (!handler) return statement(l, body);
    const [outer, start, after] = [l.handler, graph.label(), graph.label()];
    l.handler = start;
    statement(l, body);
    l.handler = outer;
    graph.jump(after);
    graph.place(start);
    const target = l.temporary();
    l.emit(handler, { op: "catch", target });
    if (caught) bind(l, caught, target, caught, COPY);
    statement(l, handler);
    graph.place(after);
  });
}

function jump(l: Lowering, { how, label }: Jump): void {
  const target = l.jumps.findLast(
    (each) => each[how] && (label ? each.names.includes(label) : !each.needsName),
  )?.[how];
  if (target) l.graph.jump(target);
  else l.graph.stop();
}

/** A `return`, or the end of a body. */
export function returnValue(l: Lowering, node: Node, value: Expression | undefined): void {
  const source = value ? l.expression(value, resultDemand(l)) : l.constant(undefined);
  l.link(value ?? node, l.result, source, !!value && mayCarryLoans(l, value, source));

  if (node.kind === "Return") l.emit(node, { op: "leave", how: "return" });
  l.graph.jump(l.returned);
}
