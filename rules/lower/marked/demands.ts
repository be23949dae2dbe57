/** What it comes to when a marked value meets a demand: a move, a loan, or a plain use. */

import type { Await, Expression, Node, Yield } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import {
  containsBorrow,
  isDeferred,
  isOwning,
  markerOf,
  markerOnPath,
  type Marker,
} from "../../contracts/markers.js";
import { hasIdentity, hasMovableField, holdsExclusive, isMovable } from "../../contracts/holding.js";
import type { Lending, LoanKind } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { ASSIGN, TEST, type Demand, type Lowering } from "../lowering.js";
import { aliased } from "./aliases.js";
import { isInsideMarked, lentContentOf, restraintOn } from "./standing.js";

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
  if (!type) return demand;
  const marker = markerOf(l.project, type);
  const binds = demand.binds === "member" && isOwning(marker) ? undefined : demand.binds;
  return { ...demand, mode: modeFor(marker, demand.mode), type, binds };
}

/** An owned value is lent, not moved, to a variable whose type is a borrow. */
export function demandOf(l: Lowering, target: Node, demand: Demand): Demand {
  return l.isMarked ? typed(l, demand, l.project.program.typeOf(target)) : demand;
}

/** The demand on a member of a literal, when `whole` is the one on the literal. */
export function memberDemand(l: Lowering, whole: Demand, key: string | undefined): Demand {
  const access = whole.access === "return" ? "keep" : whole.access === "test" ? "copy" : whole.access;
  if (!l.isMarked) return access === whole.access ? whole : { ...whole, access };
  const { by, repeats } = whole;
  const isTaken = whole.mode === "take" && whole.binds !== "member";
  const demand: Demand = { mode: "take", access, by, repeats, binds: isTaken ? undefined : "member" };
  const [type, other] = whole.mode === "lend" || whole.mode === "lendMut" ? [] : (whole.type?.present ?? []);
  if (!type || other) return demand;
  return typed(
    l,
    demand,
    (key === undefined ? undefined : type.property(key)?.type) ?? type.numberIndex ?? type.stringIndex,
  );
}

/** The demand on each side of a choice. If that is only looked at, it is an alias of the side that is chosen. */
export function choiceDemand(l: Lowering, whole: Demand): Demand {
  return l.isMarked && whole.mode === "look" ? { ...whole, mode: "take", binds: "member" } : whole;
}

/** Meets a demand on the value in `place`, and returns where the result is. */
export function meet(l: Lowering, node: Node, place: Place, demand: Demand): Place {
  const isOwnTemporary = isWholeTemporary(place);
  if (l.isMarked) {
    // An element that is looked at is still borrowed from its collection; one that is taken is the taker's.
    const walk = demand.mode === "take" && place.depth === 0 ? undefined : l.walks.get(place.root);
    if (walk) l.emit(node, { op: "hold", place: walk });
    // Nothing else refers to a new value, so what becomes of it does not matter, unless that happens twice.
    const isAsked = demand.mode !== "look" && (!isOwnTemporary || l.aliases.has(place) || demand.repeats);
    const met =
      isAsked &&
      (demand.mode === "take"
        ? take(l, node, place, demand, l.project.program.typeOf(node))
        : lendFor(l, node, place, demand));
    if (met) return met;
  }
  const isTrivial =
    place.depth === 0 && !l.isMarked && (demand.access === "copy" || demand.access === "test");
  if (!isTrivial && (!isOwnTemporary || demand.access === "return" || demand.access === "keep"))
    l.emit(node, { op: "use", place, access: demand.access });
  return place;
}

function lendFor(l: Lowering, node: Node, place: Place, demand: Demand): Place {
  const { mode, isArgument, isBrief, isPending } = demand;
  const kind = mode === "lend" ? "shared" : "mutable";
  if (isBrief) {
    l.emit(node, { op: "borrow", place, kind, mayDangle: false, isPending });
    return place;
  }
  const marker = markerOnPath(l.project, node as Expression);
  // A borrow that is lent on dangles as its source does. A module's variable, or a plain value that is
  // merely kept under a read-only type, has no owner to outlive.
  const hasOwner = marker ? isOwning(marker) || !!lentContentOf(l, node, place) : !!isArgument;
  const mayDangle = hasOwner && (place.about.storage !== "lasting" || place.about.name === "this");
  const holder = lend(l, node, place, kind, mayDangle, { isPending });
  if (demand.repeats) l.emit(node, { op: "borrow", place, kind, mayDangle });
  return holder;
}

/** Returns a temporary that is the value and holds the loan.  */
export function lend(
  l: Lowering,
  node: Node,
  place: Place,
  kind: LoanKind,
  mayDangle: boolean,
  details: Partial<Lending> = {},
): Place {
  const holder = l.link(node, l.temporary(), place);
  l.emit(node, { op: "borrow", place, holder, kind, mayDangle, ...details });
  // A borrow of an element is a borrow of its collection.
  const walk = l.walks.get(place.root);
  if (walk) l.emit(node, { op: "hold", place: walk, holder });
  return holder;
}

function take(l: Lowering, node: Node, place: Place, demand: Demand, type: Type): Place | undefined {
  const { project } = l;
  const marker = markerOf(project, type);
  // `Object.values` of an interface gives `any`, and then only the taker says what is taken.
  const isOwned =
    type.isUnknowable && l.aliases.has(place.root) && !!demand.type && isMovable(project, demand.type);
  if (isOwned || isMovable(project, type)) return takeMovable(l, node, place, demand, type);
  if (!hasIdentity(project, type) || isWholeTemporary(place)) return undefined;
  const content = lentContentOf(l, node, place);
  if (content?.marker === "Borrowed") {
    l.emit(node, { op: "use", place, access: demand.access });
    return lend(l, node, place, "shared", true, { place: content.place });
  }
  const isLook = demand.binds === "member";
  if (marker === "BorrowedMut" && !content)
    return isLook ? aliased(l, node, place, false) : lend(l, node, place, "mutable", false);
  if (marker === "Borrowed") return undefined;
  const owns = !!demand.binds && hasMovableField(project, type);
  const isPart = place.depth > 0 ? isInsideMarked(l, place) : l.aliases.get(place) === "itself";
  if (!content && !owns && !isPart && !holdsExclusive(project, type)) return undefined;
  l.emit(node, { op: "use", place, access: demand.access });
  if (content?.place !== place || isLook) return aliased(l, node, place, owns);
  l.mentions.set(place, node);
  return aliased(l, node, place, false, { kind: "mutable" });
}

function takeMovable(l: Lowering, node: Node, place: Place, demand: Demand, type: Type): Place | undefined {
  const { project } = l;
  const isLook = !!demand.binds || (!!demand.type && isPlainType(l, demand.type));
  if (isLook && isWholeTemporary(place)) return undefined;
  if ((demand.binds && demand.binds !== "variable") || (isLook && waitsToMove(l, place, type))) {
    l.emit(node, { op: "use", place, access: demand.access });
    return aliased(l, node, place, true);
  }
  move(l, node, place, demand);
  // What is moved out of a borrowed value is not borrowed itself.
  const isCut = (place.depth > 0 || l.aliases.has(place)) && !containsBorrow(project, type);
  return isCut ? l.link(node, l.temporary(), place, false) : place;
}

/** Whether a value that is only given a name stays where it is until that name is given away. */
function waitsToMove(l: Lowering, place: Place, type: Type): boolean {
  // An unmarked holder may have several names, and a method may name what its object owns.
  if (!markerOf(l.project, type) || l.lookers.has(place.root)) return true;
  const restraint = restraintOn(l, place);
  // An optional field has to be tested before it is taken, which Rust's `Option::take` does in one step.
  const isOptional = type.present.length < type.members.length;
  return restraint === "receiver" || restraint === "module" || (restraint === "borrow" && isOptional);
}

/** Whether a value that is given this type cannot be given away from there. */
function isPlainType({ project }: Lowering, type: Type): boolean {
  return !type.present.some(isDeferred) && !isMovable(project, type);
}

const isWholeTemporary = (place: Place): boolean => place.isTemporary && place.depth === 0;

export function move(
  l: Lowering,
  node: Node,
  place: Place,
  { by = "the assignment", repeats }: Demand,
): void {
  l.emit(node, { op: "move", place, by, repeats });
}

/** Meets a demand on a member that no code names, as a spread does, and lets `holder` have its loans. */
export function meetMember(
  l: Lowering,
  node: Node,
  place: Place,
  type: Type,
  demand: Demand,
  holder: Place,
): void {
  const isLent = demand.mode === "lend" || demand.mode === "lendMut";
  const met = isLent
    ? lendFor(l, node, place, demand)
    : demand.mode === "take" && take(l, node, place, demand, type);
  if (!met) l.emit(node, { op: "use", place, access: "read" });
  l.emit(node, { op: "hold", place: met || place, holder });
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
  const isTaken = !isDiscarded && isMovable(l.project, l.project.program.typeOf(node));
  meet(l, node, promise, isTaken ? ASSIGN : TEST);
  if (isBorrowed || (!isTaken && l.aliases.has(promise.root)))
    l.emit(node, { op: "hold", place: promise, holder: value });
  return value;
}
