/** What the results of the platform's functions share with marked operands, and what they take out of collections. */
import { calleeName, isDiscarded, receiverOf, unwrapped } from "../../compiler/syntax.js";
import type { Assign, Call, Expression } from "../../compiler/tree.js";
import { EVERY } from "../../contracts/contract.js";
import { elementsOf, hasIdentity, isMovable } from "../../contracts/holding.js";
import { containsBorrow } from "../../contracts/markers.js";
import type { Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Lowering } from "../lowering.js";
import { alias, aliasElements, isFollowed } from "./aliases.js";
import { isStatic, type Site } from "./site.js";
import { placeOfPath } from "./walks.js";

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
  { call, by, receiver }: Site,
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
      if (own) l.noteOutside(result, own.place);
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

/** The element that one of the platform's methods removes or replaces, or all of them. */
export function noteVacated(
  l: Lowering,
  call: Call,
  receiver: Operand,
  [first, second]: readonly Operand[],
): void {
  const name = calleeName(call);
  // `splice(indexOf(item), 1)` removes an element that has no key, and so stands for any.
  const isEmptied =
    name === "clear" ||
    (name === "splice" &&
      (second
        ? first!.node.kind === "Call" && calleeName(first!.node) === "indexOf"
        : first?.place.about.constant === 0));
  const isAtKey =
    name === "delete" || name === "set" || (name === "splice" && second?.place.about.constant === 1);
  if ((!isEmptied && !(isAtKey && first)) || !isFollowed(l, receiver)) return;
  const place = isEmptied ? receiver.place.field(EVERY) : receiver.place.at(first!.place);
  l.emit(receiver.node, { op: "vacate", place });
}

/** Whether a collection is replaced by a selection of itself, as in `list = list.filter(…)`. */
export function isReselected(l: Lowering, target: Place, value: Expression): boolean {
  let source = unwrapped(value);
  while (source.kind === "Call" && yieldOf(source) === "copy" && receiverOf(source))
    source = unwrapped(receiverOf(source)!);
  return source !== unwrapped(value) && placeOfPath(l, source) === target;
}

/** `list.length = 0` empties a list. */
export function noteTruncated(l: Lowering, { value, target }: Assign, { key, parent }: Place): void {
  if (key === "length" && value.kind === "Literal" && value.value === 0)
    l.emit(target, { op: "vacate", place: parent!.field(EVERY) });
}
