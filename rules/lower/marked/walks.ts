/** Walking a marked collection borrows it. */
import { accessPath, calleeName, receiverOf, unwrapped } from "../../compiler/syntax.js";
import type { Expression, ForEach, Member } from "../../compiler/tree.js";
import { isBorrow, markerAt, markerOnPath } from "../../contracts/markers.js";
import type { Place } from "../../graph/places.js";
import { TEST, type Demand, type Lowering } from "../lowering.js";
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
  const place = marker && marker !== "Shared" ? placeOfPath(l, node) : undefined;
  return place && lend(l, node, place, "shared", false);
}

/** Ties a loop's variable to the loan on its collection, and returns the demand with which it is bound. */
export function lendElement(
  l: Lowering,
  { target, how }: ForEach,
  element: Place,
  collection: Place,
): Demand {
  if (!l.isMarked || target.kind !== "Name") return TEST;
  if (isBorrow(markerAt(l.project, target)))
    l.emit(target, { op: "hold", place: collection, holder: element });
  if (collection.isTemporary && how && how !== "var" && !isPrimitiveAt(l, target))
    l.walks.set(l.placeOfName(target), collection);
  return TEST;
}
