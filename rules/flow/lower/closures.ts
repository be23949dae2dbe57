/** Functions as values. A closure's effects happen where it is called or handed over. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { cancelsCallbacks, isKnownToRepeat, type Timing } from "../../facts/calls/callbacks.js";
import { mayEndStream, runsForEachChunk } from "../../facts/calls/streams.js";
import { isReassigned, variableOf } from "../../facts/file.js";
import {
  calleeName,
  contains,
  isDiscarded,
  isFunction,
  unwrapped,
  type Call,
  type FunctionNode,
} from "../../facts/syntax.js";
import type { Condition } from "../graph.js";
import { MAX_COPY_DEPTH } from "../limits.js";
import { HOLDS, type Place } from "../places.js";
import { capturedBy, functionIn, shareCaptures } from "./captures.js";
import { canInline, inline } from "./inline.js";
import type { Closure, Frame, Lowering } from "./lowering.js";

/** `const f = () => …` does nothing until `f` is mentioned. */
export function isNamedClosure(l: Lowering, id: TSESTree.Node): boolean {
  const variable = id.type === Syntax.Identifier ? variableOf(l.facts, id) : undefined;
  return !!variable && functionIn(l.facts, variable) !== undefined;
}

/** The function of this file that an expression is. `isOperand` also admits the top-level ones. */
export function closureOf(l: Lowering, written: TSESTree.Node, isOperand: boolean): Closure | undefined {
  const node = unwrapped(written);
  if (isFunction(node)) return { node, lexical: l.frame, isLiteral: true };
  const variable = node.type === Syntax.Identifier ? variableOf(l.facts, node) : undefined;
  if (!variable) return undefined;
  const lexical = l.frameOf(variable);
  const named = isOperand || lexical ? functionIn(l.facts, variable) : undefined;
  return lexical?.callbacks.get(variable) ?? (named && { node: named, lexical, isLiteral: false });
}

/** A function that is stored, returned or put in a literal: it holds what it captures. */
export function closureValue(
  l: Lowering,
  site: TSESTree.Node,
  closure: Closure,
  timing: Timing = runsForEachChunk(l.facts, closure.node) ? "streamed" : "unknown",
): Place {
  handOver(l, site, closure, timing);
  const value = l.fresh(site);
  const carriesLoans = timing === "unknown" || timing === "streamed";
  capturedBy(l, closure.node, closure.lexical)
    .filter((place) => l.facts.usesMarkers || l.needsScope(place))
    .forEach((place, at) => l.link(site, value.field(HOLDS).field(String(at)), place, carriesLoans));
  return value;
}

/** Lowers the runs of a callback. `given` is the promise whose value it receives. */
export function handOver(
  l: Lowering,
  site: TSESTree.Node,
  closure: Closure,
  timing: Timing,
  given?: Place,
): void {
  const { graph } = l;
  const runsNow = timing === "now" || timing === "each";
  const listens = timing === "often" || timing === "streamed";
  const ended: Condition | undefined = timing === "streamed" ? { reads: [] } : undefined;
  const isInlined = canInline(l, closure) && mayMatter(l, closure, runsNow, given);

  const run = (previous?: Frame): Frame => {
    const values = given ? [{ node: site, place: given }] : [];
    const frame = inline(l, closure, site, values, {
      previous,
      contained: timing !== "each",
      listens,
      ended,
    });
    l.emit(site, { op: "escape", place: frame.result, how: "handed" });
    return frame;
  };
  const runs = (): void => {
    const before = l.eventCount;
    const repeats = (timing === "each" || listens) && l.repeatDepth < MAX_COPY_DEPTH;
    if (repeats) l.repeatDepth++;
    const first = run();
    if (repeats && l.eventCount > before && (listens || isKnownToRepeat(l.facts, site.parent))) {
      graph.maybe(() => {
        if (ended) l.emit(site, { op: "assume", condition: ended, holds: false });
        if (listens) l.emit(site, { op: "suspend" });
        l.emit(site, { op: "repeat", since: first.firstOp });
        run(first);
      });
    }
    if (repeats) l.repeatDepth--;
  };

  if (isInlined && timing === "now") run();
  else if (isInlined && runsNow) graph.maybe(runs);
  else if (isInlined) deferred(l, site, given, runs);
  if (isInlined && runsNow) return;
  const isLate = (timing === "later" || timing === "often") && isLeftRunning(l, site);
  shareCaptures(l, site, closure.node, closure.lexical, isLate ? "late" : "handed");
  if (isLate && timing === "later" && !l.frame.caller && !isListener(site)) noteWaiting(l, site, closure);
}

function noteWaiting(l: Lowering, site: TSESTree.Node, closure: Closure): void {
  const captured = capturedBy(l, closure.node, closure.lexical);
  // A variable that changes may be what tells the callback to keep away.
  const isSteered =
    captured.some(({ about }) => about.variable && isReassigned(about.variable)) || usesThis(l, closure.node);
  if (!isSteered) l.waiting.push({ site, closure, captured });
}

/** A stream that its callback has ended does not run the callback again. */
export function noteEndOfStream(l: Lowering, call: Call): void {
  const condition = l.frame.ended;
  if (condition && mayEndStream(call)) l.emit(call, { op: "assume", condition, holds: true });
}

/** An event need never happen, as a timer or a promise step will. */
function isListener({ parent }: TSESTree.Node): boolean {
  return (
    parent?.type !== Syntax.CallExpression ||
    parent.arguments[0]?.type === Syntax.Literal ||
    calleeName(parent) === "catch"
  );
}

/** Runs, on a side path, the callbacks that were scheduled before `event` and will only run after it. */
export function runOvertaken(l: Lowering, event: TSESTree.Node, spent: Place): void {
  for (const { site, closure, captured } of l.frame.caller ? [] : l.waiting) {
    l.budget.spend(captured.length + 1);
    if (!captured.some((place) => l.kinship.of(place) === l.kinship.of(spent))) continue;
    let statement = site;
    while (statement.parent && !statement.type.endsWith("Statement")) statement = statement.parent;
    const block = statement.parent;
    if (block?.type === Syntax.BlockStatement && contains(block, event) && canInline(l, closure))
      deferred(l, site, undefined, () => inline(l, closure, site, [], { contained: true }));
  }
}

function deferred(l: Lowering, site: TSESTree.Node, given: Place | undefined, lower: () => void): void {
  l.graph.maybe(() => {
    l.emit(site, { op: "defer", given });
    const { waiting } = l;
    l.emit(site, { op: "suspend" });
    l.waiting = waiting;
    lower();
    l.emit(site, { op: "undefer" });
  });
}

function usesThis(l: Lowering, node: FunctionNode): boolean {
  return node.type === Syntax.ArrowFunctionExpression && /\bthis\b/.test(l.facts.sourceCode.getText(node));
}

/** A callback that runs later can only do something itself, or meet what has happened already. */
function mayMatter(
  l: Lowering,
  { node, lexical }: Closure,
  runsNow: boolean,
  given: Place | undefined,
): boolean {
  const reached = [
    ...capturedBy(l, node, lexical),
    ...(usesThis(l, node) ? [l.placeOfThis()] : []),
    ...(given ? [given] : []),
  ];
  if (l.facts.usesMarkers || (l.frame.isVisible && (runsNow || l.survey.bodies.get(node)?.concernsCallers)))
    return reached.length > 0;
  return (
    reached.some((place) => l.kinship.hasEvent(place) || l.needsScope(place)) ||
    (runsNow && !!l.survey.bodies.get(node)?.concernsCallers)
  );
}

/** False where the function takes the callback back, or waits for it in an `await` or a promise that it keeps. */
function isLeftRunning(l: Lowering, site: TSESTree.Node): boolean {
  const { parent } = site;
  if (cancelsCallbacks(l.facts, l.body.node)) return false;
  const isPromiseStep =
    parent?.type === Syntax.CallExpression &&
    /\.(?:then|catch|finally)$/.test(l.facts.sourceCode.getText(parent.callee).slice(-8));
  if (isPromiseStep) {
    let chain: TSESTree.Node = parent;
    while (
      chain.parent?.type === Syntax.MemberExpression &&
      chain.parent.parent.type === Syntax.CallExpression
    )
      chain = chain.parent.parent;
    if (!isDiscarded(chain)) return false;
  }
  for (let node: TSESTree.Node | undefined = site; node && node !== l.body.node; node = node.parent) {
    const isKeptPromise =
      node.type === Syntax.NewExpression &&
      !isDiscarded(node) &&
      l.facts.sourceCode.getText(node.callee) === "Promise";
    if (node.type === Syntax.AwaitExpression || isKeptPromise) return false;
  }
  return true;
}
