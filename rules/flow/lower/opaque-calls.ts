/** Calls whose bodies are not lowered. */
import { timingOf } from "../../facts/calls/callbacks.js";
import { givesItsOwnKind, isCollectionStore, isCountedHandle } from "../../facts/calls/invocations.js";
import { DISPOSED } from "../../facts/effects.js";
import { calleeName, isDiscarded, receiverOf } from "../../facts/syntax.js";
import { ITEM, type Place } from "../places.js";
import { closedVariable } from "../survey.js";
import { type Invocation } from "./calls.js";
import { leaveRunning } from "./captures.js";
import { handOver } from "./closures.js";
import { mayCarryLoans } from "./literals.js";
import { lendWhileWalking } from "./loops.js";
import type { Lowering } from "./lowering.js";
import { type Argument } from "./operands.js";

/** A call whose body we do not see: it may take over whatever no contract or marker speaks for. */
export function opaqueCall(l: Lowering, invocation: Invocation, by: string): void {
  const { node, contract, receiver, result } = invocation;
  const name = calleeName(node);
  const stores =
    receiver &&
    invocation.arguments.some(({ place }) => mayBeKeptIn(l, receiver, place)) &&
    isCollectionStore(l.facts, node);
  invocation.arguments.forEach(({ node: argument, place, mode, expectation }, position) => {
    if (!place || contract.effects.some(({ on }) => on === position)) return;
    if (receiver && (stores || expectation.stores)) storeIn(l, receiver, { node: argument, place });
    else if (l.body.isEventful && (mode === "look" || mode === "take"))
      l.emit(argument, { op: "escape", place, how: "handed" });
  });

  // `catch` and `finally` give a promise of the same value; `then` hands the value to its callback.
  const isPromiseStep = receiver && (name === "then" || name === "catch" || name === "finally");
  runCallbacks(l, invocation, name === "then" ? receiver : undefined);
  if (isPromiseStep && name === "then") l.emit(node, { op: "escape", place: receiver, how: "handed" });
  else if (isPromiseStep || returnsItsReceiver(l, invocation)) l.link(node, result, receiver);

  const closed = l.finalizerDepth > 0 && contract.effects.length === 0 && closedVariable(node);
  if (closed && receiver?.about.storage === "local" && !l.isAdrift(node.range[0])) {
    // Nothing is known of its type, but a `finally` that closes it says that it is of no use afterwards.
    l.emit(node, { op: "spend", place: receiver, state: { ...DISPOSED, forbids: [] }, by, scoped: true });
  }
  if (!isPromiseStep && !onlyJugglesHandles(l, invocation)) l.mayThrow(node, "call");
}

/** A resource's method that gives the same kind of resource, and not a new one, is taken to be fluent. */
function returnsItsReceiver(l: Lowering, { node, contract, receiver }: Invocation): boolean {
  const mayBeOwed = l.mayBeLeaking && l.kinship.hasEvent(receiver) && !isDiscarded(node);
  return mayBeOwed && !contract.acquires && contract.effects.length === 0 && givesItsOwnKind(l.facts, node);
}

/** Making, copying or moving a handle fails only if one is gone already, which is reported for itself. */
function onlyJugglesHandles(l: Lowering, { node, contract, arguments: values }: Invocation): boolean {
  if (calleeName(node) === "move") return contract.effects.length > 0;
  return !!contract.acquires && !values.some(({ closure }) => closure) && isCountedHandle(l.facts, node);
}

/** What a collection holds matters for a borrow, for a scoped value, and for a list that may be transferred. */
function mayBeKeptIn(l: Lowering, collection: Place, place: Place | undefined): boolean {
  if (!place) return false;
  return l.facts.usesMarkers || l.needsScope(place) || (collection.depth === 0 && l.survey.hasTransfers);
}

function storeIn(
  l: Lowering,
  collection: Place,
  { node, place }: { node: Argument["node"]; place: Place },
): void {
  const item = collection.field(`${ITEM} ${node.range[0]}>`);
  const carriesLoans = mayCarryLoans(l, node, place);
  l.link(node, item, place, carriesLoans && !l.outlives(item));
  const lasts = l.outlives(item) && (carriesLoans || !l.facts.usesMarkers);
  l.emit(node, { op: "escape", place, how: lasts ? "stored" : "handed", into: collection });
}

function runCallbacks(
  l: Lowering,
  { node, arguments: values }: Invocation,
  promise: Place | undefined,
): void {
  values.forEach(({ node: argument, closure }, position) => {
    if (!closure) return;
    const timing = timingOf(l.facts, node, closure.node);
    const walked = timing === "each" && receiverOf(node);
    const loan =
      walked && !["sort", "replace", "replaceAll"].includes(calleeName(node) ?? "")
        ? lendWhileWalking(l, walked)
        : undefined;
    handOver(l, argument, closure, timing, position === 0 ? promise : undefined);
    if (calleeName(node) === "forEach" && closure.isLiteral) leaveRunning(l, closure);
    if (loan) l.emit(node, { op: "hold", place: loan });
  });
}
