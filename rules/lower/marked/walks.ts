/** Walking a marked collection borrows it. */
import { accessPath, calleeName, receiverOf, unwrapped } from "../../compiler/syntax.js";
import type { Expression, ForEach, Member } from "../../compiler/tree.js";
import { containsBorrow, markerOnPath } from "../../contracts/markers.js";
import type { Place } from "../../graph/places.js";
import { TEST, type Demand, type Lowering } from "../lowering.js";
import { aliasElements, isFollowed } from "./aliases.js";
import { isPrimitiveAt, lend } from "./demands.js";

/** The place that a variable or a path of plain fields names. It emits nothing. */
export function placeOfPath(l: Lowering, node: Expression): Place | undefined {
  const [root, ...steps] = accessPath(node);
  const keys = (steps as Member[]).map(({ key }) => key);
  if ((root!.kind !== "Name" && root!.kind !== "This") || keys.includes(undefined)) return undefined;
  return keys.reduce((place: Place, key) => place.field(key!), l.placeOfName(root!));
}

/** Returns the holder of the loan. */
export function lendWhileWalking(l: Lowering, written: Expression): Place | undefined {
  const source = unwrapped(written);
  // `map.keys()` walks the map.
  const isIterator =
    source.kind === "Call" && ["keys", "values", "entries"].includes(calleeName(source) ?? "");
  const node = (isIterator && source.arguments.length === 0 && receiverOf(source)) || source;
  const marker = l.isMarked ? markerOnPath(l.project, node) : undefined;
  const place = l.isMarked && marker !== "Shared" ? placeOfPath(l, node) : undefined;
  const isLent = place && (marker || (l.aliases.get(place.root) === "itself" && !l.lookers.has(place.root)));
  return isLent ? lend(l, node, place, "shared", false, { isWalk: true }) : undefined;
}

const ELEMENT: Demand = { ...TEST, mode: "take", binds: "element" };

/** Binds a loop's variable, as an alias of an element, and ties it to the loan on its collection. */
export function bindElement(
  l: Lowering,
  { target, how, source, over }: ForEach,
  element: Place,
  collection: Place,
  loan: Place | undefined,
  bind: (demand: Demand) => void,
): void {
  if (!l.isMarked || over === "keys" || isPrimitiveAt(l, target)) return bind(TEST);
  const operand = { node: source, place: collection };
  const type = l.project.program.typeOf(target);
  const holder = loan ?? l.iterators.get(collection) ?? collection;
  if (containsBorrow(l.project, type)) l.emit(target, { op: "hold", place: holder, holder: element });
  if (target.kind === "Name" && holder.isTemporary && how && how !== "var")
    l.walks.set(l.placeOfName(target), holder);
  if (isFollowed(l, operand)) l.aliases.set(element, "itself");
  bind(target.kind === "Name" ? TEST : ELEMENT);
  // A map's entry goes by its key, and a set's by itself, so `delete` is known to remove this very element.
  const named = target.kind === "Destructuring" ? target.members[0]?.target : target;
  const variable = named?.kind === "Name" ? l.placeOfName(named) : undefined;
  const key = l.project.program.typeOf(source).numberIndex ? undefined : variable;
  aliasElements(l, source, element, operand, { is: "itself", by: "`for…of`", key });
  if (variable && l.lookers.has(element)) l.lookers.add(variable);
}
