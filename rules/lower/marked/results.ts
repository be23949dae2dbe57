/** What the result of a call has in common with its marked operands, and what a call takes out of a collection. */
import { calleeName, isDiscarded, receiverOf } from "../../compiler/syntax.js";
import type { Assign, Call, Node } from "../../compiler/tree.js";
import { EVERY } from "../../contracts/contract.js";
import { elementsOf, hasIdentity, isMovable } from "../../contracts/holding.js";
import { containsBorrow, isDeferred, markerAt } from "../../contracts/markers.js";
import type { Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Lowering } from "../lowering.js";
import { alias, aliasElements, isFollowed } from "./aliases.js";
import { lend } from "./demands.js";
import { markerAround } from "./standing.js";

/** What the result of one of the platform's functions is. */
type Yield =
  /** An element of the receiver, which stays there. */
  | "element"
  /** An element that is taken out. */
  | "removed"
  | "iterator"
  /** The first operand. */
  | "operand"
  /** Something new with the elements of the operands in it. */
  | "copy"
  /** Something new with the arguments themselves in it. */
  | "gathering";

const YIELDS: Readonly<Record<Yield, readonly string[]>> = {
  element: ["get", "at", "find", "findLast"],
  removed: ["pop", "shift", "splice", "next"],
  iterator: ["keys", "values", "entries", "Symbol.iterator"],
  operand: [
    "sort",
    "reverse",
    "fill",
    "copyWithin",
    "set",
    "add",
    "freeze",
    "seal",
    "assign",
    "catch",
    "finally",
  ],
  copy: [
    ...["slice", "filter", "toSorted", "toReversed", "toSpliced", "with", "concat", "flat"],
    ...["union", "intersection", "difference", "symmetricDifference", "take", "drop", "toArray"],
    ...["from", "fromAsync", "fromEntries", "groupBy", "Set", "Map", "all", "allSettled", "race", "any"],
  ],
  gathering: ["of", "resolve", "Array"],
};

const YIELD_BY_NAME = new Map<string | undefined, Yield>(
  Object.entries(YIELDS).flatMap(([how, names]) => names.map((name) => [name, how as Yield] as const)),
);

/** `Object` in `Object.values(…)` is no operand. */
export function isStatic(call: Call): boolean {
  const receiver = receiverOf(call);
  return !receiver || (receiver.kind === "Name" && !receiver.variable);
}

function yieldOf(call: Call): Yield | undefined {
  const name = calleeName(call);
  const how = YIELD_BY_NAME.get(name);
  if (how === "iterator" && isStatic(call)) return name === "keys" ? undefined : "copy";
  // With a mapper, the elements are what that returns.
  return name?.startsWith("from") && call.arguments.length > 1 ? undefined : how;
}

/** Whether one of the platform's functions puts an argument in its result, as `Promise.all([a, b])` does. */
export function gathers({ project }: Lowering, call: Call, position: number): boolean {
  const how = yieldOf(call);
  if ((how !== "copy" && how !== "gathering") || isDiscarded(call)) return false;
  if (containsBorrow(project, project.program.typeOf(call))) return false;
  const argument = call.arguments[position]!;
  if (how === "gathering" || argument.kind === "Array" || argument.kind === "Spread") return true;
  return (
    /^(?:concat|with|toSpliced)$/.test(calleeName(call)!) && !project.program.typeOf(argument).numberIndex
  );
}

/** Ties the result of one of the platform's functions to its operands. */
export function followBuiltIn(
  l: Lowering,
  call: Call,
  by: string,
  receiver: Operand | undefined,
  values: readonly Operand[],
  result: Place,
): void {
  const { project } = l;
  const how = isDiscarded(call) ? undefined : yieldOf(call);
  const own = isStatic(call) ? undefined : receiver;
  const first = own ?? values[0];
  if (!how || !first) return;
  const type = project.program.typeOf(call);
  switch (how) {
    case "element": {
      const key = /^(?:get|at)$/.test(calleeName(call)!) ? values[0]?.place : undefined;
      if (own) aliasElements(l, call, result, own, { is: "itself", by, key, pins: true, types: [type] });
      return;
    }
    case "removed":
      // What is taken out of a copy is still in the original.
      if (l.aliases.get(first.place) === "held" && hasIdentity(project, type))
        l.emit(call, { op: "hold", place: first.place, holder: result });
      return;
    case "iterator":
      if (
        aliasElements(l, call, result, first, {
          is: "held",
          by,
          pins: true,
          types: elementsOf(project, type),
        })
      )
        l.iterators.set(result, first.place);
      return;
    case "operand":
      if (hasIdentity(project, type) && isFollowed(l, first))
        alias(l, call, result, first.place, { is: "itself", owns: isMovable(project, type), by });
      else if (first.place.isTemporary) l.emit(call, { op: "hold", place: first.place, holder: result });
      return;
    default: {
      const isFlat = !elementsOf(project, type).some(
        (each) => each.isUnknowable || hasIdentity(project, each),
      );
      if (own && !isFlat) aliasElements(l, call, result, own, { is: "held", by });
      values.forEach((value, position) => {
        if (isFlat || value.node.kind === "Spread") return;
        if (gathers(l, call, position)) l.emit(call, { op: "hold", place: value.place, holder: result });
        else if (!own || value.node.kind !== "Function")
          aliasElements(l, call, result, value, { is: "held", by });
      });
    }
  }
}

/** Ties the result of a function of the program's to an operand that it is not lent, if its body gives that back. */
export function followOperand(
  l: Lowering,
  call: Call,
  by: string,
  value: Operand,
  operand: "this" | number,
  result: Place,
): void {
  const { project } = l;
  const declared = project.program.signatureOf(call)?.result;
  if (!declared || declared.isPrimitive || isDiscarded(call) || !isFollowed(l, value)) return;
  const type = project.program.typeOf(call).settled;
  const owns = isMovable(project, type);
  // A function that promises an owned result has been checked to have one to give.
  const isGeneric = [declared.settled, ...elementsOf(project, declared.settled)].some(({ present }) =>
    present.some(isDeferred),
  );
  if (hasIdentity(project, type) && !containsBorrow(project, type) && (!owns || isGeneric))
    alias(l, call, result, value.place, { is: "itself", owns, by, ifGivenBack: { call, operand } });
}

/** A getter that gives a borrow keeps its marked object lent, as a method does. */
export function lendForGetter(l: Lowering, node: Node, object: Operand, result: Place): void {
  const { project } = l;
  const isMarked = markerAt(project, object.node) ?? markerAround(l, object.place);
  if (!isMarked || !containsBorrow(project, project.program.typeOf(node))) return;
  const kind = markerAt(project, node) === "BorrowedMut" ? "mutable" : "shared";
  l.emit(node, { op: "hold", place: lend(l, object.node, object.place, kind, false), holder: result });
}

/** The element that one of the platform's methods removes or replaces, or all of them. */
export function noteVacated(
  l: Lowering,
  call: Call,
  receiver: Operand,
  [first, second]: readonly Operand[],
): void {
  const name = calleeName(call);
  const isEmptied = name === "clear" || (name === "splice" && first?.place.about.constant === 0 && !second);
  const isAtKey =
    name === "delete" || name === "set" || (name === "splice" && second?.place.about.constant === 1);
  if ((!isEmptied && !(isAtKey && first)) || !isFollowed(l, receiver)) return;
  const place = isEmptied ? receiver.place.field(EVERY) : receiver.place.at(first!.place);
  l.emit(receiver.node, { op: "vacate", place });
}

/** `list.length = 0` empties a list. */
export function noteTruncated(l: Lowering, { value, target }: Assign, { key, parent }: Place): void {
  if (key === "length" && value.kind === "Literal" && value.value === 0)
    l.emit(target, { op: "vacate", place: parent!.field(EVERY) });
}
