/** Calls to functions of the same file, which are understood by lowering their bodies in place. */
import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import { localMethodOf } from "../../facts/calls/invocations.js";
import { markerAt } from "../../facts/markers.js";
import { consumerOf, isAwaited, isDiscarded, isFunction, memberName, unwrapped } from "../../facts/syntax.js";
import { isPrimitiveAt } from "../../facts/values.js";
import { PLAIN_HELPER, SHORT_HELPER } from "../limits.js";
import type { Place } from "../places.js";
import type { Invocation } from "./calls.js";
import { capturesAny, shareCaptures } from "./captures.js";
import { closureOf } from "./closures.js";
import { canInline, inline } from "./inline.js";
import type { Closure, Lowering } from "./lowering.js";

/** The function of this file that a call runs, unless a contract speaks for it. */
export function calleeOf(l: Lowering, { node, contract, receiver }: Invocation): Closure | undefined {
  const callee = unwrapped(node.callee);
  if (node.type === Syntax.NewExpression || contract.effects.length > 0) return undefined;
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

function isWorthInlining(l: Lowering, { receiver, arguments: values }: Invocation, helper: Closure): boolean {
  const { node, lexical } = helper;
  const length = node.range[1] - node.range[0];
  const given = values.flatMap(({ place, mode }) => (place && mode === "look" ? [place] : []));
  if (values.some(({ closure }) => closure)) return true;
  // One that has no events of its own can only use a value, keep it or wrap it, as `viewOf(bytes)` does.
  if (l.survey.bodies.get(node)?.concernsCallers) {
    if (given.length > 0 || l.frame.isVisible || length <= SHORT_HELPER) return true;
  } else if (length > PLAIN_HELPER && !lexical) return false;
  if (l.body.isEventful && l.frame.isVisible && length <= SHORT_HELPER && given.length > 0) return true;

  const isFollowed = (place: Place | undefined): boolean => l.kinship.hasEvent(place) || l.needsScope(place);
  if (given.some(isFollowed) || (receiver?.name === "this" && isFollowed(receiver))) return true;
  if (receiver?.name === "this" && l.facts.usesMarkers && l.eventCount > 0) return true;
  return capturesAny(l, helper, (place) => isFollowed(place) || mayBeMarked(l, place));
}

function mayBeMarked(l: Lowering, { about: { variable, storage } }: Place): boolean {
  const name = l.facts.usesMarkers ? variable?.identifiers[0] : undefined;
  return !!name && (storage === "lasting" ? !!markerAt(l.facts, name) : !isPrimitiveAt(l.facts, name));
}

/** Whether a function's body can tell us something about a call, at a fair price. */
export function shouldInline(l: Lowering, invocation: Invocation, helper: Closure): boolean {
  return canInline(l, helper) && isWorthInlining(l, invocation, helper);
}

/** A function that is not inlined may have taken over, or assigned to, anything that it can see. */
export function passOver(l: Lowering, { node }: Invocation, helper: Closure): void {
  if (!l.body.isEventful) return;
  shareCaptures(l, node, helper.node, helper.lexical, "handed");
  if (l.eventCount > 0) l.emit(node, { op: "suspend" });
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
  const mayGiveNothing = /(?:\breturn|:)\s*(?:false|null|undefined)\s*[;\n]|\breturn;/.test(
    l.facts.sourceCode.getText(helper.node.body),
  );
  l.emit(node, {
    op: "leave",
    mayGiveNothing,
    helper: frame,
    result: isDiscarded(node) ? undefined : frame.result,
  });
  l.link(node, result, frame.result, false);
}
