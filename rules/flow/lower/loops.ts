import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { isBorrow, markerAt } from "../../facts/markers.js";
import { entriesOfProtocol } from "../../facts/platform/lookup.js";
import { calleeName, isCall, receiverOf, unwrapped } from "../../facts/syntax.js";
import { frameResourceOf } from "../../facts/calls/resources.js";
import type { Resource } from "../../facts/effects.js";
import { typeArgumentsOf, typeOf } from "../../facts/types.js";
import { isPrimitiveAt, markerOnPath } from "../../facts/values.js";
import type { Label } from "../builder.js";
import type { Place } from "../places.js";
import { bind, declaration, releaseAtScopeEnd } from "./assignments.js";
import { branch, placeOfPath } from "./conditions.js";
import { lend, READ, TEST } from "./demands.js";
import { applyEffects } from "./effects.js";
import { discard, expression } from "./expressions.js";
import type { Lowering } from "./lowering.js";
import { statement } from "./statements.js";

type Loop = TSESTree.WhileStatement | TSESTree.DoWhileStatement | TSESTree.ForStatement;

function turn(
  l: Lowering,
  node: TSESTree.Node,
  names: readonly string[],
  after: Label,
  lower: () => void,
): void {
  const [next, since] = [l.graph.label(), l.graph.ops.length];
  l.frame.jumps.push({ names, break: after, continue: next });
  l.graph.scope(lower);
  l.frame.jumps.pop();
  l.graph.place(next);
  l.emit(node, { op: "repeat", since });
}

export function loop(l: Lowering, node: Loop, labels: readonly string[]): void {
  const { graph } = l;
  graph.scope(() => {
    const init = node.type === Syntax.ForStatement ? node.init : null;
    if (init?.type === Syntax.VariableDeclaration) declaration(l, init);
    else if (init) discard(l, init);

    // The test is made at the foot of a loop that is sure of its first turn.
    const testsFirst =
      node.type === Syntax.WhileStatement ||
      (node.type === Syntax.ForStatement && !(l.mayBeLeaking && runsAtLeastOnce(node)));
    const [head, body, after] = [graph.loopHead(), graph.label(), graph.label()];
    if (node.test && testsFirst) branch(l, node.test, body, after);
    graph.place(body);
    turn(l, node, labels, after, () => statement(l, node.body));
    if (node.type === Syntax.ForStatement && node.update) discard(l, node.update);
    if (node.test && !testsFirst) branch(l, node.test, head, after);
    graph.jump(head);
    graph.place(after);
  });
}

/** `for (let at = 0; at < 3; …)`. It matters only to a resource that the loop releases. */
function runsAtLeastOnce({ init, test }: TSESTree.ForStatement): boolean {
  const counter = init?.type === Syntax.VariableDeclaration ? init.declarations[0] : undefined;
  if (
    counter?.id.type !== Syntax.Identifier ||
    test?.type !== Syntax.BinaryExpression ||
    !/^<=?$/.test(test.operator)
  )
    return false;
  const [first, bound] = [counter.init, test.right].map((node) =>
    node?.type === Syntax.Literal ? Number(node.value) : NaN,
  );
  return (
    test.left.type === Syntax.Identifier &&
    test.left.name === counter.id.name &&
    Number(first) < Number(bound)
  );
}

export function forEachLoop(
  l: Lowering,
  node: TSESTree.ForOfStatement | TSESTree.ForInStatement,
  labels: readonly string[],
): void {
  const { graph } = l;
  const isAsync = node.type === Syntax.ForOfStatement && node.await;
  graph.scope(() => {
    const source = expression(l, node.right, READ);
    const loan = node.type === Syntax.ForOfStatement ? lendWhileWalking(l, walked(node.right)) : undefined;
    const isKnown = source && isAsync && startAsyncIteration(l, node.right, source);
    // The loop may be what releases the members.
    if (source && !isKnown) l.emit(node.right, { op: "escape", place: source, how: "handed" });

    const [head, after] = [graph.loopHead(), graph.label()];
    for (const place of [loan, source?.isTemporary ? source : undefined])
      if (place) l.emit(node.right, { op: "hold", place });
    if (isAsync) l.emit(node.right, { op: "suspend" });
    l.mayThrow(node.right, isAsync ? "await" : "call");
    const body = graph.label();
    graph.split(after, body);
    graph.place(body);
    turn(l, node, labels, after, () => {
      const [chunk] =
        isKnown && !l.frame.caller ? typeArgumentsOf(l.facts, typeOf(l.facts, unwrapped(node.right))) : [];
      bindElement(l, node.left, loan ?? source, chunk && frameResourceOf(l.facts, chunk));
      statement(l, node.body);
    });
    graph.jump(head);
    graph.place(after);
  });
}

/** `map.keys()` walks the map. */
function walked(written: TSESTree.Node): TSESTree.Node {
  const node = unwrapped(written);
  const isIterator = isCall(node) && ["keys", "values", "entries"].includes(calleeName(node) ?? "");
  return (isIterator && node.arguments.length === 0 && receiverOf(node)) || node;
}

/** Walking a marked collection borrows it. Returns the holder of that loan. */
export function lendWhileWalking(l: Lowering, node: TSESTree.Node): Place | undefined {
  const marker = markerOnPath(l.facts, node);
  const place = marker && marker !== "Shared" ? placeOfPath(l, node) : undefined;
  return place && lend(l, node, place, "shared", false);
}

/** Applies what the platform does when `for await` starts. Returns false if that is nothing. */
function startAsyncIteration(l: Lowering, node: TSESTree.Node, source: Place): boolean {
  const effects = entriesOfProtocol(
    l.facts,
    typeOf(l.facts, unwrapped(node)),
    "Symbol.asyncIterator",
  ).flatMap((entry) => entry.effects);
  const iterator = effects.length > 0 ? l.fresh(node) : source;
  const site = { node, by: "`for await`", result: iterator, operand: () => ({ node, place: source }) };
  applyEffects(l, site, effects, "before");
  applyEffects(l, site, effects, "after");
  l.graph.pushCleanup(() => l.emit(node, { op: "unlock", place: iterator }));
  return effects.length > 0;
}

function bindElement(
  l: Lowering,
  left: TSESTree.ForOfStatement["left"],
  collection: Place | undefined,
  resource: Resource | undefined,
): void {
  const pattern = left.type === Syntax.VariableDeclaration ? left.declarations[0].id : left;
  const element = l.fresh(left);
  if (resource) l.emit(pattern, { op: "acquire", place: element, resource });
  const isLent = collection && pattern.type === Syntax.Identifier && isBorrow(markerAt(l.facts, pattern));
  if (isLent) l.emit(left, { op: "hold", place: collection, holder: element });
  bind(l, pattern, element, pattern, TEST);
  const isOwnVariable =
    left.type === Syntax.VariableDeclaration && left.kind !== "var" && pattern.type === Syntax.Identifier;
  const variable =
    l.facts.usesMarkers &&
    collection?.isTemporary &&
    isOwnVariable &&
    !isPrimitiveAt(l.facts, pattern) &&
    l.placeOfName(pattern);
  if (variable) l.walks.set(variable, collection);
  const isUsing = left.type === Syntax.VariableDeclaration && left.kind.endsWith("using");
  const place = isUsing && placeOfPath(l, pattern);
  if (place) releaseAtScopeEnd(l, pattern, place);
}
