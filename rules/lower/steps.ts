/** `yield* step(result)`, which is Rust's `?`: it awaits the result, and returns it if it is a failure. */
import { isDiscarded, unwrapped } from "../compiler/syntax.js";
import type { Expression, Yield } from "../compiler/tree.js";
import { intrinsicCalled, isDeferred, successMembers } from "../contracts/markers.js";
import type { Place } from "../graph/places.js";
import { ASSIGN, type Lowering } from "./lowering.js";
import { afterAwait } from "./marked/demands.js";

/** The argument, if the expression is a call of `step`. */
export function steppedBy(l: Lowering, expression: Expression): Expression | undefined {
  const call = unwrapped(expression);
  const [result] = call.kind === "Call" && intrinsicCalled(l.project, call) === "step" ? call.arguments : [];
  return result?.kind === "Spread" ? undefined : result;
}

export function step(l: Lowering, node: Yield, result: Expression): Place {
  const type = l.project.program.typeOf(result);
  const given = l.link(result, l.temporary(), l.expression(result, ASSIGN));
  const place = type.mayBePromise ? awaited(l, node, given) : given;
  const { members } = type.settled;
  if (successMembers(type.settled).length === members.length && !members.some(isDeferred)) return place;
  const leave = (): void => {
    l.link(node, l.result, place, false);
    l.emit(node, { op: "leave", how: "return" });
    l.graph.jump(l.returned);
  };
  l.either(node, l.compute(node, "isErr", place), leave, () => {});
  return place;
}

function awaited(l: Lowering, node: Yield, place: Place): Place {
  const target = l.temporary();
  l.attempt(node, { op: "await", target, place });
  return afterAwait(l, node, place, target, isDiscarded(node));
}
