/** What it comes to when a marked value meets a demand: a move, a loan, or a plain use. */
import { accessPath } from "../../compiler/syntax.js";
import type { Await, Expression, Node, Yield } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import {
  containsBorrow,
  isBorrow,
  isOwning,
  markerAt,
  markerOf,
  markerOnPath,
  type Marker,
} from "../../contracts/markers.js";
import type { LoanKind } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { ASSIGN, TEST, type Demand, type Lowering } from "../lowering.js";

export function isPrimitiveAt({ project }: Lowering, node: Node): boolean {
  return node.kind === "Literal" || (node.kind !== "Function" && project.program.typeOf(node).isPrimitive);
}

/** Only an object can hold a loan: a number read through a borrow is the reader's own. */
export function mayCarryLoans(l: Lowering, node: Node, source: Place): boolean {
  if (!l.isMarked || source.about.storage === "constant") return false;
  // A temporary was given loans only if it could hold them.
  return (source.isTemporary && source.depth === 0) || !isPrimitiveAt(l, node);
}

export function modeFor(marker: Marker | undefined, otherwise: Demand["mode"]): Demand["mode"] {
  if (marker === "Borrowed") return "lend";
  if (marker === "BorrowedMut") return "lendMut";
  return isOwning(marker) ? "take" : otherwise;
}

/** `demand`, as changed by the type that the value must have. */
export function typed(l: Lowering, demand: Demand, type: Type | undefined): Demand {
  return type ? { ...demand, mode: modeFor(markerOf(l.project, type), demand.mode), type } : demand;
}

/** An owned value is lent, not moved, to a variable whose type is a borrow. */
export function demandOf(l: Lowering, target: Node, demand: Demand): Demand {
  return l.isMarked ? typed(l, demand, l.project.program.typeOf(target)) : demand;
}

/** The demand on a member of a literal, when `whole` is the one on the literal. */
export function memberDemand(l: Lowering, whole: Demand, key: string | undefined): Demand {
  const access = whole.access === "return" ? "keep" : whole.access === "test" ? "copy" : whole.access;
  if (!l.isMarked) return access === whole.access ? whole : { ...whole, access };
  const demand: Demand = { mode: whole.mode === "take" ? "take" : "look", access, by: whole.by };
  const [type, other] = whole.mode === "lend" || whole.mode === "lendMut" ? [] : (whole.type?.present ?? []);
  if (!type || other) return demand;
  return typed(
    l,
    demand,
    (key === undefined ? undefined : type.property(key)?.type) ?? type.numberIndex ?? type.stringIndex,
  );
}

/** Meets a demand on the value in `place`, and returns where the result is. */
export function meet(l: Lowering, node: Node, place: Place, demand: Demand): Place {
  const isOwnTemporary = place.isTemporary && place.depth === 0;
  if (l.isMarked) {
    // An element that is looked at is still borrowed from its collection; one that is taken is the taker's.
    const walk = demand.mode === "take" && place.depth === 0 ? undefined : l.walks.get(place.root);
    if (walk) l.emit(node, { op: "hold", place: walk });
    const isAsked = demand.mode !== "look" && !isOwnTemporary;
    const met = isAsked && (demand.mode === "take" ? take : lendFor)(l, node as Expression, place, demand);
    if (met) return met;
  }
  const isTrivial =
    place.depth === 0 && !l.isMarked && (demand.access === "copy" || demand.access === "test");
  if (!isTrivial && (!isOwnTemporary || demand.access === "return" || demand.access === "keep"))
    l.emit(node, { op: "use", place, access: demand.access });
  return place;
}

function lendFor(l: Lowering, node: Expression, place: Place, { mode, isArgument, isBrief }: Demand): Place {
  const kind = mode === "lend" ? "shared" : "mutable";
  if (isBrief) {
    l.emit(node, { op: "borrow", place, kind, mayDangle: false });
    return place;
  }
  const marker = markerOnPath(l.project, node);
  // A borrow that is lent on dangles as its source does. A module's variable, or a plain value that is
  // merely kept under a read-only type, has no owner to outlive.
  const hasOwner = marker ? isOwning(marker) || !!lendingGetterOn(l, node) : !!isArgument;
  return lend(
    l,
    node,
    place,
    kind,
    hasOwner && (place.about.storage !== "lasting" || place.about.name === "this"),
  );
}

/** Returns a temporary that is the value and holds the loan. The loan is on `lent`: the value, or what it is part of. */
export function lend(
  l: Lowering,
  node: Node,
  place: Place,
  kind: LoanKind,
  mayDangle: boolean,
  lent = place,
): Place {
  const holder = l.link(node, l.temporary(), place);
  l.emit(node, { op: "borrow", place: lent, holder, kind, mayDangle });
  // A borrow of an element is a borrow of its collection.
  const walk = l.walks.get(place.root);
  if (walk) l.emit(node, { op: "hold", place: walk, holder });
  return holder;
}

function take(l: Lowering, node: Expression, place: Place, demand: Demand): Place | undefined {
  const marker = markerAt(l.project, node);
  if (isOwning(marker)) {
    move(l, node, place, demand);
    return place;
  }
  if (marker === "Shared" || isPrimitiveAt(l, node)) return undefined;
  const path = accessPath(node);
  const getter = lendingGetterOn(l, node);
  if (getter) {
    const content = place.ancestor(place.depth - (path.length - 1 - getter.depth));
    l.emit(node, { op: "use", place, access: demand.access });
    return lend(l, node, place, getter.marker === "Borrowed" ? "shared" : "interior", true, content);
  }
  if (marker === "BorrowedMut") return lend(l, node, place, "mutable", false);
  // Nothing else may refer to a unique value's parts when it moves on.
  const isInsideUnique = path.length > 1 && markerOnPath(l.project, node) === "Unique";
  return isInsideUnique ? lend(l, node, place, "interior", false) : undefined;
}

export function move(l: Lowering, node: Node, place: Place, { by = "the assignment" }: Demand): void {
  const owners = node.kind === "Member" ? accessPath(node).slice(0, -1) : [];
  const throughBorrow = owners.some((owner) => markerAt(l.project, owner) === "BorrowedMut");
  l.emit(node, { op: "move", place, by, throughBorrow });
}

/** The step of a member access at which a getter lends out its object's content, as `guard.value` does. */
export function lendingGetterOn(
  l: Lowering,
  node: Expression,
): { depth: number; marker: Marker } | undefined {
  for (const [depth, step] of l.isMarked ? accessPath(node).entries() : []) {
    const marker = markerAt(l.project, step);
    if (!marker || !isBorrow(marker)) continue;
    const isGetter =
      depth > 0 && l.project.program.symbolOf(step)?.declarations.some(({ kind }) => kind === "getter");
    return isGetter ? { depth, marker } : undefined;
  }
  return undefined;
}

/** A spread or a rest pattern copies every field but those in `except`, and so takes the owned ones. */
export function takeFields(
  l: Lowering,
  node: Node,
  source: Place,
  except: readonly string[],
  demand: Demand,
): void {
  const members = l.isMarked
    ? l.project.program.typeOf(node).present.flatMap(({ properties }) => properties)
    : [];
  const owned = members.filter(({ type }) => isOwning(markerOf(l.project, type))).map(({ name }) => name);
  // The fields that are left out may have been moved already, so the whole is not asked for.
  if (owned.length === 0) l.emit(node, { op: "use", place: source, access: "copy" });
  for (const key of owned.filter((name) => !except.includes(name))) {
    if (memberDemand(l, demand, key).mode === "take")
      move(l, node, source.field(key), { ...demand, by: "the spread" });
    else l.emit(node, { op: "use", place: source.field(key), access: "read" });
  }
}

/** The same for the elements of a list, from a position on. Returns whether any are taken. */
export function takeElements(
  l: Lowering,
  node: Node,
  list: Node,
  source: Place,
  demand: Demand,
  from: number,
): boolean {
  const type =
    l.isMarked && demand.mode === "take" && from === 0 ? l.project.program.typeOf(list) : undefined;
  const element = type && (type.numberIndex ?? type.typeArguments[0]);
  const takes = !!element && isOwning(markerOf(l.project, element));
  if (takes) move(l, node, source, demand);
  return takes;
}

/** For `await promise`: the loans that the promise held are over, unless its value is a borrow. */
export function afterAwait(
  l: Lowering,
  node: Await | Yield,
  promise: Place,
  value: Place,
  isDiscarded: boolean,
): Place {
  if (!l.isMarked) return value;
  const isBorrowed = containsBorrow(l.project, l.project.program.typeOf(node));
  const isTaken = !isDiscarded && isOwning(markerAt(l.project, node));
  meet(l, node, promise, isTaken ? ASSIGN : TEST);
  if (isBorrowed) l.emit(node, { op: "hold", place: promise, holder: value });
  return value;
}
