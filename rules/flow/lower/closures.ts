/** Functions as values. A closure's effects happen where it is called or handed over. */
import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { cancelsCallbacks, type Timing } from "../../facts/callbacks.js";
import { constantValueOf, isReassigned, variableOf } from "../../facts/file.js";
import { contains, isDiscarded, isFunction, unwrapped, type FunctionNode } from "../../facts/syntax.js";
import type { Escape } from "../graph.js";
import { MAX_COPY_DEPTH } from "../limits.js";
import { HOLDS, type Place } from "../places.js";
import { canInline, inline } from "./inline.js";
import type { Closure, Frame, Lowering } from "./lowering.js";

type Reference = TSESLint.Scope.Reference;

/** The function that a variable always is. */
function functionNamed(l: Lowering, identifier: TSESTree.Identifier): FunctionNode | undefined {
  const variable = variableOf(l.facts, identifier);
  if (!variable || isReassigned(variable)) return undefined;
  const declared = variable.defs.findLast(({ type }) => type === "FunctionName")?.node;
  const value = declared ?? constantValueOf(l.facts, identifier);
  const node = value && unwrapped(value);
  return node && isFunction(node) ? node : undefined;
}

/** `const f = () => …` does nothing until `f` is mentioned. */
export function isNamedClosure(l: Lowering, id: TSESTree.Node): boolean {
  return id.type === Syntax.Identifier && functionNamed(l, id) !== undefined;
}

/** The function of this file that an expression is. `isOperand` also admits the top-level ones. */
export function closureOf(l: Lowering, written: TSESTree.Node, isOperand: boolean): Closure | undefined {
  const node = unwrapped(written);
  if (isFunction(node)) return { node, lexical: l.frame, isLiteral: true };
  const variable = node.type === Syntax.Identifier ? variableOf(l.facts, node) : undefined;
  if (!variable || node.type !== Syntax.Identifier) return undefined;
  const lexical = l.frameOf(variable);
  const named = isOperand || lexical ? functionNamed(l, node) : undefined;
  return lexical?.callbacks.get(variable) ?? (named && { node: named, lexical, isLiteral: false });
}

/** The references by which a function, or the local functions that it mentions, reach outside themselves. */
function freeReferences(l: Lowering, start: TSESTree.Node): Reference[] {
  const functions = new Set([start]);
  const references: Reference[] = [];
  for (const node of functions) {
    for (const reference of l.facts.sourceCode.scopeManager?.acquire(node)?.through ?? []) {
      const definition = reference.resolved?.defs[0]?.type;
      if (
        !reference.isValueReference ||
        !["Variable", "Parameter", "FunctionName", "CatchClause"].includes(definition ?? "")
      )
        continue;
      const named =
        reference.identifier.type === Syntax.Identifier ? functionNamed(l, reference.identifier) : undefined;
      if (!named) references.push(reference);
      else if (reference.resolved?.scope.variableScope.type === "function") functions.add(named);
    }
  }
  return references;
}

function captures(l: Lowering, node: TSESTree.Node, lexical: Frame | undefined): Map<Place, TSESTree.Node> {
  const found = new Map<Place, TSESTree.Node>();
  for (const { resolved, identifier } of freeReferences(l, node)) {
    const place = resolved && l.placeOfVariable(resolved, lexical ?? null);
    if (place && !found.has(place)) found.set(place, identifier);
  }
  return found;
}

export function capturedBy(l: Lowering, node: TSESTree.Node, lexical: Frame | undefined): Place[] {
  return [...captures(l, node, lexical).keys()];
}

/** Lets what a function captures escape. It is blamed on the mention inside, if that is written at `site`. */
export function shareCaptures(
  l: Lowering,
  site: TSESTree.Node,
  node: TSESTree.Node,
  lexical: Frame | undefined,
  how: Escape,
): void {
  for (const [place, mention] of captures(l, node, lexical)) {
    l.emit(contains(site, mention) ? mention : site, { op: "escape", place, how });
  }
}

/** A function that is stored, returned or put in a literal: it holds what it captures. */
export function closureValue(
  l: Lowering,
  site: TSESTree.Node,
  closure: Closure,
  timing: Timing = "unknown",
): Place {
  handOver(l, site, closure, timing);
  const value = l.fresh(site);
  capturedBy(l, closure.node, closure.lexical)
    .filter((place) => l.facts.usesMarkers || l.needsScope(place))
    .forEach((place, at) => l.link(site, value.field(HOLDS).field(String(at)), place, timing === "unknown"));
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
  const reachesOut =
    given !== undefined ||
    capturedBy(l, closure.node, closure.lexical).length > 0 ||
    mentionsThis(l, closure);
  const isInlined = reachesOut && canInline(l, closure);

  const run = (previous?: Frame): Frame => {
    const values = given ? [{ node: site, place: given }] : [];
    const frame = inline(l, closure, site, values, {
      previous,
      contained: timing !== "each",
      listens: timing === "often",
    });
    l.emit(site, { op: "escape", place: frame.result, how: "handed" });
    return frame;
  };
  const runs = (): void => {
    const before = l.eventCount;
    const repeats = (timing === "each" || timing === "often") && l.repeatDepth < MAX_COPY_DEPTH;
    if (repeats) l.repeatDepth++;
    const first = run();
    if (repeats && l.eventCount > before) {
      graph.maybe(() => {
        if (timing === "often") l.emit(site, { op: "suspend" });
        l.emit(site, { op: "repeat", since: first.firstOp });
        run(first);
      });
    }
    if (repeats) l.repeatDepth--;
  };

  if (isInlined && timing === "now") run();
  else if (isInlined && runsNow) graph.maybe(runs);
  else if (isInlined) {
    graph.maybe(() => {
      l.emit(site, { op: "defer", given });
      l.emit(site, { op: "suspend" });
      runs();
      l.emit(site, { op: "undefer" });
    });
  }
  if (isInlined && runsNow) return;
  const isLate = (timing === "later" || timing === "often") && isLeftRunning(l, site);
  shareCaptures(l, site, closure.node, closure.lexical, isLate ? "late" : "handed");
}

function mentionsThis(l: Lowering, { node }: Closure): boolean {
  return node.type === Syntax.ArrowFunctionExpression && /\bthis\b/.test(l.facts.sourceCode.getText(node));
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
