/** What the code around an expression wants of its value, and the operations that this comes to. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Access } from "../../facts/effects.js";
import { isOwning, markerAt, markerOf, type Marker } from "../../facts/markers.js";
import {
  accessPath,
  isPrimitiveAt,
  lendingGetterOn,
  markerOnPath,
  memberTypeIn,
} from "../../facts/values.js";
import type { LoanKind } from "../graph.js";
import type { Place } from "../places.js";
import type { Lowering } from "./lowering.js";

export interface Demand {
  /** `take` moves a value that is marked as owned; `look` never does. */
  readonly mode: "look" | "take" | "lend" | "lendMut";
  readonly access: Access;
  /** The type that the value must have, from which the members of a literal learn their own demands. */
  readonly type?: ts.Type;
  /** How a message names what took the value. */
  readonly by?: string;
  readonly isArgument?: boolean;
  /** Nothing happens between the loan and the end of the call, so it needs no holder. */
  readonly isBrief?: boolean;
}

export const TEST: Demand = { mode: "look", access: "test" };
export const READ: Demand = { mode: "look", access: "read" };
export const ASSIGN: Demand = { mode: "take", access: "copy", by: "the assignment" };

export function modeFor(marker: Marker | undefined, otherwise: Demand["mode"]): Demand["mode"] {
  if (marker === "Borrowed") return "lend";
  if (marker === "BorrowedMut") return "lendMut";
  return isOwning(marker) ? "take" : otherwise;
}

/** `demand`, as changed by the type that the value must have. */
export function typed(l: Lowering, demand: Demand, type: ts.Type | undefined): Demand {
  if (!type) return demand;
  const { access, by, isArgument, isBrief } = demand;
  return { mode: modeFor(markerOf(l.facts, type), demand.mode), access, type, by, isArgument, isBrief };
}

export function memberDemand(l: Lowering, whole: Demand, key: string | undefined): Demand {
  const demand: Demand = {
    ...whole,
    mode: whole.mode === "take" ? "take" : "look",
    access: whole.access === "return" ? "keep" : whole.access,
    type: undefined,
    isBrief: false,
  };
  const isLent = whole.mode === "lend" || whole.mode === "lendMut";
  return typed(l, demand, whole.type && !isLent ? memberTypeIn(l.facts, whole.type, key) : undefined);
}

/** Meets a demand on the value in `place`, and returns where the result is. */
export function meet(l: Lowering, node: TSESTree.Node, place: Place, demand: Demand): Place {
  // An element that is looked at is still borrowed from its collection; one that is taken is the taker's.
  const walk = demand.mode === "take" && place.depth === 0 ? undefined : l.walks.get(place.root);
  if (walk) l.emit(node, { op: "hold", place: walk });
  const isOwnTemporary = place.isTemporary && place.depth === 0;
  if (l.facts.usesMarkers && demand.mode !== "look" && !isOwnTemporary) {
    const lent = demand.mode === "take" ? take(l, node, place, demand) : lendFor(l, node, place, demand);
    if (lent) return lent;
  }
  if (!isOwnTemporary || demand.access === "return")
    l.emit(node, { op: "use", place, access: demand.access });
  return place;
}

function lendFor(
  l: Lowering,
  node: TSESTree.Node,
  place: Place,
  { mode, isArgument, isBrief }: Demand,
): Place {
  if (isBrief) {
    l.emit(node, { op: "borrow", place, kind: mode === "lend" ? "shared" : "mutable", mayDangle: false });
    return place;
  }
  const marker = markerOnPath(l.facts, node);
  // A borrow that is lent on dangles as its source does. A module's variable, or a plain value that is
  // merely kept under a read-only type, has no owner to outlive.
  const hasOwner = marker ? isOwning(marker) || !!lendingGetterOn(l.facts, node) : !!isArgument;
  const mayDangle = hasOwner && (place.about.storage !== "lasting" || place.about.name === "this");
  return lend(l, node, place, mode === "lend" ? "shared" : "mutable", mayDangle);
}

/** Returns a temporary that is the value and holds the loan. The loan is on `lent`: the value, or what it is part of. */
export function lend(
  l: Lowering,
  node: TSESTree.Node,
  place: Place,
  kind: LoanKind,
  mayDangle: boolean,
  lent = place,
): Place {
  const holder = l.temporary();
  l.link(node, holder, place);
  l.emit(node, { op: "borrow", place: lent, holder, kind, mayDangle });
  // A borrow of an element is a borrow of its collection.
  const walk = l.walks.get(place.root);
  if (walk) l.emit(node, { op: "hold", place: walk, holder });
  return holder;
}

function take(l: Lowering, node: TSESTree.Node, place: Place, demand: Demand): Place | undefined {
  const { facts } = l;
  const marker = markerAt(facts, node);
  if (isOwning(marker)) {
    move(l, node, place, demand);
    return place;
  }
  if (marker === "Shared" || isPrimitiveAt(facts, node)) return undefined;

  const path = accessPath(node);
  const getter = lendingGetterOn(facts, node);
  if (getter) {
    const content = place.ancestor(place.depth - (path.length - 1 - getter.depth));
    l.emit(node, { op: "use", place, access: demand.access });
    return lend(l, node, place, getter.marker === "Borrowed" ? "shared" : "interior", true, content);
  }
  if (marker === "BorrowedMut") return lend(l, node, place, "mutable", false);
  // Nothing else may refer to a unique value's parts when it moves on.
  const isInsideUnique = path.length > 1 && markerOnPath(facts, node) === "Unique";
  return isInsideUnique ? lend(l, node, place, "interior", false) : undefined;
}

export function move(
  l: Lowering,
  node: TSESTree.Node,
  place: Place,
  { access, by = "the assignment" }: Demand,
): void {
  const owners = node.type === Syntax.MemberExpression ? accessPath(node).slice(0, -1) : [];
  const throughBorrow = owners.some((owner) => markerAt(l.facts, owner) === "BorrowedMut");
  l.emit(node, { op: "move", place, access, by, throughBorrow });
}
