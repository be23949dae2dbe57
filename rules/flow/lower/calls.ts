import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { contractOf, type Contract } from "../../facts/calls/contracts.js";
import { outcomeOf } from "../../facts/calls/control.js";
import { givesBorrow, givesPromise } from "../../facts/calls/invocations.js";
import {
  calleeName,
  isAwaited,
  isDiscarded,
  memberName,
  receiverOf,
  unwrapped,
  type Call,
} from "../../facts/syntax.js";
import { type Place } from "../places.js";
import { closureOf, noteEndOfStream } from "./closures.js";
import { branch } from "./conditions.js";
import { READ } from "./demands.js";
import { applyEffects, ISSUED, type EffectSite } from "./effects.js";
import { expression, placeOf, shortCircuit } from "./expressions.js";
import { calleeOf, inlineCall, passOver, shouldInline } from "./helpers.js";
import { linkMappedList } from "./literals.js";
import type { Lowering } from "./lowering.js";
import { noteClone, noteGifts, passLoans } from "./marked-calls.js";
import { opaqueCall } from "./opaque-calls.js";
import { evaluateArguments, reserveReceiver, useReceiver, type Argument } from "./operands.js";
import { linkScopedNeeds } from "./scoped.js";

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
  const isUsed = !isDiscarded(node);
  const { type: parentType } = node.parent;
  const mayEndPath =
    !isUsed || parentType === Syntax.LogicalExpression || parentType === Syntax.ConditionalExpression;
  const outcome = mayEndPath ? outcomeOf(facts, node) : "returns";
  if (outcome === "asserts" && node.arguments[0]) return assertion(l, node, node.arguments[0]);

  const contract = contractOf(facts, node);
  const name = calleeName(node);
  const by = name === undefined ? "the call" : spelledCall(node, name);
  const resultBorrows = facts.usesMarkers && isUsed && givesBorrow(facts, node);
  const isPending = facts.usesMarkers && !isAwaited(node) && givesPromise(facts, node);
  const isKept =
    resultBorrows || isPending || node.arguments.some((argument) => closureOf(l, argument, true));

  const receiver = evaluateCallee(l, node);
  const reservation = receiver && reserveReceiver(l, node, receiver, contract.effects);
  const values = evaluateArguments(l, node, contract.effects, by, isKept);
  if (reservation) l.emit(node, { op: "hold", place: reservation });
  // Most results are of no interest, and leaving them out keeps the graph small.
  const hasResult =
    isKept ||
    contract.effects.length > 0 ||
    !!contract.acquires ||
    (l.body.isEventful && (l.scoped.size > 0 || isUsed));
  const result = hasResult ? l.fresh(node) : l.temporary();
  const invocation: Invocation = { node, contract, receiver, arguments: values, result };
  const callee = calleeOf(l, invocation);
  const helper = callee && shouldInline(l, invocation, callee) ? callee : undefined;
  const receiverLoan =
    receiver && useReceiver(l, invocation, receiver, { by, resultBorrows, isInlined: !!helper });
  const site: EffectSite = {
    node,
    call: node,
    by,
    result,
    operand: (on) => (on === "this" ? { node: receiverOf(node) ?? node, place: receiver } : values[on]),
  };

  noteGifts(l, invocation);
  applyEffects(l, site, contract.effects, "before");
  if (callee && !helper) passOver(l, invocation, callee);
  if (helper) inlineCall(l, invocation, helper);
  else opaqueCall(l, invocation, by);
  applyEffects(l, site, contract.effects, "after");
  if (facts.usesMarkers)
    passLoans(l, invocation, receiverLoan, resultBorrows ? "borrows" : isPending && "promise");
  linkScopedNeeds(l, invocation, helper);
  acquire(l, invocation);
  noteClone(l, node);
  noteEndOfStream(l, node);
  if (name === "map" && l.survey.hasTransfers) linkMappedList(l, invocation);

  if (outcome === "throws") l.throw(node, "throw");
  else if (outcome === "halts") l.graph.stop();
  return hasResult || helper ? result : undefined;
}

function spelledCall({ type }: Call, name: string): string {
  const callee = name.startsWith("Symbol.") ? `[${name}]` : name;
  return type === Syntax.NewExpression ? `\`new ${callee}()\`` : `\`${callee}()\``;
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
  const definition = place?.about.variable?.defs[0]?.type;
  const isDeclared = definition === "ImportBinding" || definition === "FunctionName";
  if (place && !isDeclared) l.emit(callee, { op: "use", place, access: "call" });
  return undefined;
}

/** What an inlined function acquires is checked where that function is written. */
function acquire(l: Lowering, { node, contract, receiver, result }: Invocation): void {
  const resource = contract.acquires;
  if (!resource || l.frame.caller || (resource.ignorable && isDiscarded(node))) return;
  const issuer = contract.effects.some(({ does }) => does === "issue") ? receiver?.field(ISSUED) : undefined;
  const place = contract.member === undefined ? result : result.field(contract.member);
  const unless = contract.unless === undefined ? undefined : result.field(contract.unless);
  l.emit(node, { op: "acquire", place, resource, issuer, unless });
}
