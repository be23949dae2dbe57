import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { timingOf } from "../../facts/callbacks.js";
import { contractOf, type Contract } from "../../facts/contracts.js";
import { outcomeOf } from "../../facts/control.js";
import { DISPOSED } from "../../facts/effects.js";
import { isOwning, markerAt } from "../../facts/markers.js";
import { intrinsicCalled } from "../../facts/signatures.js";
import {
  calleeName,
  isAwaited,
  isDiscarded,
  memberName,
  receiverOf,
  unwrapped,
  type Call,
} from "../../facts/syntax.js";
import {
  givesBorrow,
  givesItsOwnKind,
  givesPromise,
  isCollectionStore,
  isCountedHandle,
  markerOnPath,
} from "../../facts/values.js";
import { ITEM, type Place } from "../places.js";
import { closedVariable } from "../survey.js";
import { closureOf, handOver } from "./closures.js";
import { branch, placeOfPath } from "./conditions.js";
import { READ } from "./demands.js";
import { applyEffects, ISSUED, type EffectSite } from "./effects.js";
import { expression, placeOf, shortCircuit } from "./expressions.js";
import { helperOf, inlineCall } from "./helpers.js";
import { mayCarryLoans } from "./literals.js";
import { lendWhileWalking } from "./loops.js";
import type { Lowering } from "./lowering.js";
import { evaluateArguments, isLoan, reserveReceiver, useReceiver, type Argument } from "./operands.js";
import { linkScopedNeeds } from "./scoped.js";

/** These end a value or leave its handle inert, so a `using` has nothing left to do. */
const SAFE_FOR_USING = ["drop", "dropAsync", "forget", "pack", "send"];

/** A call with its operands evaluated. */
export interface Invocation {
  readonly node: Call;
  readonly contract: Contract;
  readonly receiver: Place | undefined;
  readonly arguments: readonly Argument[];
  readonly result: Place;
}

export function call(l: Lowering, node: Call): Place | undefined {
  const { facts } = l;
  const mayEndPath =
    isDiscarded(node) || [Syntax.LogicalExpression, Syntax.ConditionalExpression].includes(node.parent.type);
  const outcome = mayEndPath ? outcomeOf(facts, node) : "returns";
  if (outcome === "asserts" && node.arguments[0]) return assertion(l, node, node.arguments[0]);

  const contract = contractOf(facts, node);
  const name = calleeName(node);
  const by =
    name === undefined
      ? "the call"
      : `\`${node.type === Syntax.NewExpression ? "new " : ""}${name.replace(/^Symbol\..*/, "[$&]")}()\``;
  const resultBorrows = facts.usesMarkers && !isDiscarded(node) && givesBorrow(facts, node);
  const isPending = facts.usesMarkers && !isAwaited(node) && givesPromise(facts, node);
  const isKept =
    resultBorrows || isPending || node.arguments.some((argument) => closureOf(l, argument, true));

  const receiver = evaluateCallee(l, node);
  const reservation = receiver && reserveReceiver(l, node, receiver, contract.effects);
  const values = evaluateArguments(l, node, contract.effects, by, isKept);
  if (reservation) l.emit(node, { op: "hold", place: reservation });
  const receiverLoan = receiver && useReceiver(l, node, receiver, contract.effects, by, resultBorrows);
  // Most results are of no interest, and leaving them out keeps the graph small.
  const hasResult =
    isKept ||
    contract.effects.length > 0 ||
    !!contract.acquires ||
    (l.body.isEventful && (l.scoped.size > 0 || !isDiscarded(node)));
  const result = hasResult ? l.fresh(node) : l.temporary();
  const invocation: Invocation = { node, contract, receiver, arguments: values, result };
  const site: EffectSite = {
    node,
    call: node,
    by,
    result,
    operand: (on) => (on === "this" ? { node: receiverOf(node) ?? node, place: receiver } : values[on]),
  };

  noteGifts(l, invocation);
  applyEffects(l, site, contract.effects, "before");
  const helper = helperOf(l, invocation);
  if (helper) inlineCall(l, invocation, helper);
  else opaqueCall(l, invocation, by);
  applyEffects(l, site, contract.effects, "after");
  if (facts.usesMarkers)
    passLoans(l, invocation, receiverLoan, resultBorrows ? "borrows" : isPending && "promise");
  linkScopedNeeds(l, invocation, helper);
  acquire(l, invocation);
  noteClone(l, node);

  if (outcome === "throws") l.throw(node, "throw");
  else if (outcome === "halts") l.graph.stop();
  return hasResult || helper ? result : undefined;
}

function assertion(l: Lowering, node: Call, test: Call["arguments"][number]): undefined {
  const [holds, fails] = [l.graph.label(), l.graph.label()];
  branch(l, test, holds, fails);
  l.graph.place(fails);
  l.throw(node, "call");
  l.graph.place(holds);
  for (const argument of node.arguments.slice(1)) expression(l, argument, READ);
}

/** Returns the receiver, for a method call. */
function evaluateCallee(l: Lowering, node: Call): Place | undefined {
  const callee = unwrapped(node.callee);
  const isOptional = node.type === Syntax.CallExpression && node.optional;
  if (callee.type === Syntax.MemberExpression && node.type === Syntax.CallExpression) {
    const receiver = placeOf(l, callee.object);
    if (callee.optional) shortCircuit(l, callee.object, receiver);
    if (memberName(callee) === undefined) expression(l, callee.property, READ);
    // `file.close?.()` is taken to close: a value without the method has nothing to release.
    if (isOptional && node.arguments.length > 0) shortCircuit(l, callee, undefined);
    return receiver;
  }
  const place = callee.type === Syntax.Super ? undefined : placeOf(l, callee);
  if (isOptional) shortCircuit(l, callee, place);
  if (place && place.about.variable?.defs[0]?.type !== "ImportBinding")
    l.emit(callee, { op: "use", place, access: "call" });
  return undefined;
}

/** Notes the arguments that get a new owner. */
function noteGifts(l: Lowering, { node, contract, arguments: values }: Invocation): void {
  const intrinsic = intrinsicCalled(l.facts, node) ?? "";
  values.forEach(({ node: argument, place, mode, expectation }, position) => {
    const isConsumed = contract.effects.some(
      (effect) => effect.on === position && effect.does === "spend" && effect.state.kind === "moved",
    );
    const isGiven = isConsumed || (mode === "take" && isOwning(expectation.marker));
    if (
      !isGiven ||
      (place &&
        !place.isTemporary &&
        !l.needsScope(place) &&
        (isOwning(expectation.marker) || isOwning(markerAt(l.facts, argument))))
    )
      return;
    if (
      place &&
      !SAFE_FOR_USING.includes(intrinsic) &&
      (!l.facts.usesMarkers || mayCarryLoans(l, argument, place))
    ) {
      l.emit(argument, { op: "escape", place, how: "given" });
    }
  });
}

/** Notes a clone of an owned variable, which is needless if that is its last use. */
function noteClone(l: Lowering, node: Call): void {
  const isMethod = calleeName(node) === "clone" && node.arguments.length === 0;
  const isFunction = ["clone", "tryClone"].includes(intrinsicCalled(l.facts, node) ?? "");
  const original = isMethod ? receiverOf(node) : isFunction ? node.arguments[0] : undefined;
  const place = original && l.facts.usesMarkers && !l.frame.caller ? placeOfPath(l, original) : undefined;
  const variable =
    place?.depth === 0 && ["local", "parameter"].includes(place.about.storage) && place.about.variable;
  if (!original || !variable || !isOwning(markerAt(l.facts, original))) return;
  const isCaptured = variable.references.some(
    ({ from }) => from.variableScope !== variable.scope.variableScope,
  );
  if (!isCaptured) l.emit(node, { op: "duplicate", place });
}

/** A call whose body we do not see: it may take over whatever no contract or marker speaks for. */
function opaqueCall(l: Lowering, invocation: Invocation, by: string): void {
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
    if (loan) l.emit(node, { op: "hold", place: loan });
  });
}

/** Every loan lasts through the call, and those that the result may refer to last as long as it does. */
function passLoans(
  l: Lowering,
  { node, contract, arguments: values, result }: Invocation,
  receiverLoan: Place | undefined,
  keeps: "borrows" | "promise" | false,
): void {
  const isKept = (operand: number | "this"): boolean =>
    keeps === "borrows" || contract.effects.some((effect) => effect.on === operand && isLoan(effect));
  if (receiverLoan)
    l.emit(node, { op: "hold", place: receiverLoan, holder: isKept("this") ? result : undefined });
  values.forEach(({ node: argument, place, mode }, position) => {
    if (!place || (!place.isTemporary && isOwning(markerAt(l.facts, argument)))) return;
    const isLent = mode === "lend" || mode === "lendMut";
    // A promise goes on using a marked value until it is awaited.
    const isPending = keeps === "promise" && isLent && !!markerOnPath(l.facts, argument);
    if (isPending) l.promises.add(result);
    // A plain argument may be a borrow already, as in `unwrap(view)`.
    const isHeld = isPending || (isKept(position) && (isLent || mayCarryLoans(l, argument, place)));
    l.emit(argument, { op: "hold", place, holder: isHeld ? result : undefined });
  });
}

/** What an inlined function acquires is checked where that function is written. */
function acquire(l: Lowering, { node, contract, receiver, result }: Invocation): void {
  const resource = contract.acquires;
  if (!resource || l.frame.caller || (resource.ignorable && isDiscarded(node))) return;
  const issuer = contract.effects.some(({ does }) => does === "issue") ? receiver?.field(ISSUED) : undefined;
  const [place, unless] = contract.iterates
    ? [result.field("value"), result.field("done")]
    : [result, undefined];
  l.emit(node, { op: "acquire", place, resource, issuer, unless });
}
