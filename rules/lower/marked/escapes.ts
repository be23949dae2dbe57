/** Where the loans of a value go out of a function's reach. */
import { calleeName, consumerOf, unwrapped } from "../../compiler/syntax.js";
import type { Expression, Name, Node } from "../../compiler/tree.js";
import { isPlatformCall } from "../../contracts/signatures.js";
import type { Place } from "../../graph/places.js";
import type { Demand, Lowering } from "../lowering.js";

import { typed } from "./demands.js";

const RETURN: Demand = { mode: "take", access: "return", by: "the `return`" };

export function resultDemand(l: Lowering): Demand {
  const { returnType } = l.node;
  const isWritten = l.isMarked && returnType && returnType.form !== "predicate";
  return isWritten ? typed(l, RETURN, l.project.program.writtenType(returnType).settled) : RETURN;
}

export function yieldDemand(l: Lowering): Demand {
  const { returnType } = l.node;
  const type =
    l.isMarked && returnType ? l.project.program.writtenType(returnType).typeArguments[0] : undefined;
  return typed(l, { mode: "take", access: "keep", by: "the `yield`" }, type);
}

/** The first parameter of `reduce`'s callback is its result, and no place of a caller's. */
function isAccumulator(l: Lowering, { about }: Place): boolean {
  const call = consumerOf(l.node);
  const isFirst = !!about.variable && about.variable.declaration === l.node.parameters[0]?.target;
  return (
    isFirst &&
    call.kind === "Call" &&
    /^reduce(?:Right)?$/.test(calleeName(call) ?? "") &&
    isPlatformCall(l.project, call)
  );
}

/** The loans of `source` are put in `target`, or somewhere below it. */
export function noteStored(l: Lowering, node: Node, target: Place, source: Place): void {
  const into = l.outlives(target) ? target.root : target.parent && l.outsides.get(target.root);
  if (into && !isAccumulator(l, into)) l.emit(node, { op: "outlive", place: source, how: "stored", into });
  else if (target.parent) l.emit(node, { op: "hold", place: source, holder: target.root });
}

export function noteDiscarded(l: Lowering, node: Expression, place: Place): void {
  if (l.promises.has(place) && unwrapped(node).kind === "Call") noteFloating(l, node, place);
}

/** A promise that is given a name is still pending, and for good if nothing mentions the name. */
export function noteNamed(l: Lowering, name: Name, value: Expression, source: Place): void {
  const { isExported, references } = name.variable!;
  if (!l.promises.has(source)) return;
  if (isExported || references.length > 0) l.promises.set(l.placeOfName(name), l.promises.get(source)!);
  else noteFloating(l, value, source);
}

function noteFloating(l: Lowering, node: Expression, place: Place): void {
  l.emit(node, { op: "outlive", place, how: "floating" });
  if (l.promises.get(place)) l.emit(node, { op: "hold", place, holder: l.unfinished });
}
