/** Calls to functions of the same file, which are understood by lowering their bodies in place. */
import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { markerAt } from "../../facts/markers.js";
import { consumerOf, isAwaited, isDiscarded, isFunction, memberName, unwrapped } from "../../facts/syntax.js";
import { isPrimitiveAt, localMethodOf } from "../../facts/values.js";
import type { Place } from "../places.js";
import type { Invocation } from "./calls.js";
import { capturedBy, closureOf, shareCaptures } from "./closures.js";
import { canInline, inline } from "./inline.js";
import type { Closure, Lowering } from "./lowering.js";

function calleeOf(l: Lowering, { node, receiver }: Invocation): Closure | undefined {
  const callee = unwrapped(node.callee);
  if (node.type === Syntax.NewExpression) return undefined;
  if (callee.type !== Syntax.MemberExpression) return closureOf(l, callee, true);
  if (!receiver || !l.survey.names.has(memberName(callee) ?? "")) return undefined;
  const method = localMethodOf(l.facts, callee);
  if (!method || !isFunction(method)) return undefined;
  // An object literal's methods close over the function that it is written in.
  let lexical: Closure["lexical"] = l.frame;
  const enclosing = l.survey.bodies.get(method)?.parent;
  while (lexical && lexical.body !== enclosing) lexical = lexical.lexical;
  return { node: method, lexical, isLiteral: false, receiver };
}

/** A helper this short may only wrap its argument, as `viewOf(bytes)` does. */
const SHORT_HELPER = 300;

function isWorthInlining(
  l: Lowering,
  { receiver, arguments: values }: Invocation,
  { node, lexical }: Closure,
): boolean {
  if (l.survey.bodies.get(node)?.concernsCallers || values.some(({ closure }) => closure)) return true;
  const given = values.flatMap(({ place, mode }) => (place && mode === "look" ? [place] : []));
  const isShort = node.range[1] - node.range[0] <= SHORT_HELPER;
  if (l.body.isEventful && isShort && given.length > 0) return true;
  const isFollowed = (place: Place | undefined): boolean => l.kinship.hasEvent(place) || l.needsScope(place);
  if (isFollowed(receiver) || given.some(isFollowed)) return true;
  // In a loop, the event may come later in the text and yet earlier in time.
  const mayMatter = (place: Place): boolean =>
    isFollowed(place) || (l.facts.usesMarkers ? mayBeMarked(l, place) : l.frame.jumps.length > 0);
  return capturedBy(l, node, lexical).some(mayMatter);
}

function mayBeMarked(l: Lowering, { about: { variable, storage } }: Place): boolean {
  const name = variable?.identifiers[0];
  return !!name && (storage === "lasting" ? !!markerAt(l.facts, name) : !isPrimitiveAt(l.facts, name));
}

/** The function to inline for a call, if its body can tell us something that its contract does not. */
export function helperOf(l: Lowering, invocation: Invocation): Closure | undefined {
  const { node, contract } = invocation;
  const helper = contract.effects.length === 0 ? calleeOf(l, invocation) : undefined;
  if (!helper) return undefined;
  const isWorth = isWorthInlining(l, invocation, helper);
  if (isWorth && canInline(l, helper)) return helper;
  if (l.body.isEventful && isWorth) {
    shareCaptures(l, node, helper.node, helper.lexical, "handed");
    // It may have assigned to anything that it can see.
    l.emit(node, { op: "suspend" });
  }
  return undefined;
}

export function inlineCall(
  l: Lowering,
  { node, arguments: values, result }: Invocation,
  helper: Closure,
): void {
  // Returning a promise is as good as awaiting it, for a caller that has nothing left to do.
  const isPassedOn =
    l.frame.caller &&
    (consumerOf(node)?.type === Syntax.ReturnStatement || consumerOf(node) === l.frame.body.node);
  const isDetached = helper.node.async && !isAwaited(node) && !isPassedOn;
  // A marker in the signature has said all there is to say about its argument.
  const passed = values.map((value) =>
    value.mode === "look" ? value : { node: value.node, place: undefined },
  );
  for (const { node: argument, place, mode } of values) {
    if (place && mode === "take") l.emit(argument, { op: "escape", place, how: "handed" });
  }
  const frame = inline(l, helper, node, passed, { contained: isDetached, isDetached });
  l.emit(node, { op: "leave", helper: frame, result: isDiscarded(node) ? undefined : frame.result });
  l.link(node, result, frame.result, false);
}
