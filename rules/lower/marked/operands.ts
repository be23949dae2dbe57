/** What a call asks of its arguments and of its receiver, and where it puts them. */
import { accessPath, calleeName, contains, unwrapped } from "../../compiler/syntax.js";
import type { Expression, Node, Variable } from "../../compiler/tree.js";
import { hasIdentity, holdsExclusive, isMovable } from "../../contracts/holding.js";
import {
  intrinsicCalled,
  isBorrow,
  isOwning,
  markerAt,
  markerOnPath,
  successMembers,
} from "../../contracts/markers.js";
import { expectationOf, receiverMarkerOf } from "../../contracts/signatures.js";
import type { Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { ASSIGN, type Demand, type Lowering } from "../lowering.js";
import { aliased } from "./aliases.js";
import { gathers } from "./built-ins.js";
import { isLeftRunning, localFunctionAt } from "./closures.js";
import { isPrimitiveAt, lend, mayCarryLoans, meet, move } from "./demands.js";
import { noteStored } from "./escapes.js";
import { bodyOf, type Site } from "./site.js";
import { copyFields } from "./spreads.js";
import { lentContentOf } from "./standing.js";

/** These end a value or leave its handle inert, so they are no new owner for a borrow inside it. */
const ENDING_INTRINSICS = ["drop", "dropAsync", "forget", "pack", "send"];

/** What becomes of an argument of which neither a marker nor a tag speaks. */
export function impliedMode(l: Lowering, site: Site, position: number): Demand["mode"] {
  const { call, relay } = site;
  const { kind } = unwrapped(call.arguments[position]!);
  if (site.isAssignment)
    return position > 0 && (kind === "Object" || calleeName(call) !== "assign") ? "take" : "look";
  if (site.isBuiltIn && !relay) return gathers(l, call, position) ? "take" : "look";
  const { type } = expectationOf(l.project, call, position);
  if (intrinsicCalled(l.project, call) === "err") return "take";
  // Generic code that gives an exclusive borrow back has been lent it.
  const isExclusive =
    site.keeps === "borrows" && markerAt(l.project, call.arguments[position]!) === "BorrowedMut";
  if (isExclusive && holdsExclusive(l.project, l.project.program.typeOf(call))) return "lendMut";
  if (!type || kind === "Object" || kind === "Array") return "look";
  // With no body to ask, a parameter that has owned parts is taken to want them.
  const isWanted =
    isMovable(l.project, type) &&
    successMembers(type).every((each) => each.isPrimitive || isMovable(l.project, each));
  if (isWanted && (relay || !bodyOf(l, call))) return "take";
  return holdsExclusive(l.project, type) ? "lendMut" : "look";
}

/** Whether the callee, or the arguments from `position` on, may touch the variable that `operand` starts from. */
export function mayBeTouched(l: Lowering, site: Site, operand: Expression, position: number): boolean {
  const later = site.call.arguments.slice(position);
  // An alias may touch it under another name.
  if (l.aliases.size > 0 && later.some(({ kind }) => kind !== "Literal")) return true;
  const [root] = accessPath(operand);
  const variable = root!.kind === "Name" || root!.kind === "This" ? root!.variable : undefined;
  if (variable?.isCaptured && site.localCallee?.captures.has(variable)) return true;
  return later.length > 0 && (!variable || later.some((argument) => mentions(argument, variable)));
}

/** Whether some code mentions a variable. The mentions are in source order, so few are looked at. */
function mentions(code: Node, { references }: Variable): boolean {
  let [low, high] = [0, references.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (references[middle]!.pos < code.pos) low = middle + 1;
    else high = middle;
  }
  return low < references.length && contains(code, references[low]!);
}

/** A marked receiver is borrowed while the arguments run, so they may read it but not change or move it. */
export function reserveReceiver(
  l: Lowering,
  site: Site,
  { node: written, place }: Operand,
): Place | undefined {
  const { call } = site;
  const node = unwrapped(written as Expression);
  if (
    place.isTemporary ||
    site.relay ||
    call.arguments.every(({ kind }) => kind === "Literal" || kind === "Function")
  )
    return undefined;
  const marker = markerOnPath(l.project, node);
  const isTaken = site.consumes("this") || isOwning(receiverMarkerOf(l.project, call));
  const isExclusive = (isOwning(marker) || marker === "BorrowedMut") && !lentContentOf(l, node, place);
  if (!isExclusive || isTaken || isPrimitiveAt(l, node)) return undefined;
  const isBrief = !mayBeTouched(l, site, node, 0);
  const holder = meet(l, node, place, { mode: "lend", access: "copy", isBrief });
  return isBrief ? undefined : holder;
}

/** Moves the receiver if it is owned and the method takes it over. Returns whether it did. */
export function takeReceiver(l: Lowering, site: Site, { node: written, place }: Operand): boolean {
  const node = unwrapped(written as Expression);
  const isWanted = isOwning(receiverMarkerOf(l.project, site.call)) || site.consumes("this");
  if (!isWanted || !isOwning(markerAt(l.project, node))) return false;
  move(l, node, place, { mode: "take", access: "read", by: site.by });
  return true;
}

/** Returns the holder of the receiver's loan, if the method asks for one or its result keeps one. */
export function useReceiver(l: Lowering, site: Site, { node: written, place }: Operand): Place | undefined {
  const { call, keeps } = site;
  // In `door.open.bind(door)` the method is only named.
  if (site.relay && place.parent) return undefined;
  const node = unwrapped(written as Expression);
  const wanted = receiverMarkerOf(l.project, call);
  const isFollowed = node.kind === "This" && !!site.localCallee;
  l.emit(node, { op: "use", place, access: "copy", call, operand: "this", isFollowed });
  if (site.consumes("this") || site.relay) return undefined;
  const demand = { access: "copy", isArgument: true, isPending: site.givesPromise } as const;
  if (wanted === "BorrowedMut") return meet(l, node, place, { ...demand, mode: "lendMut" });
  if (site.lends("this")) return lend(l, node, place, "shared", false);
  if (keeps === "promise" && !site.isBuiltIn && markerAt(l.project, node))
    return lend(l, node, place, wanted ? "shared" : "interior", false);
  if (keeps !== "borrows") return undefined;
  // An ordinary object may be aliased freely, so only its end disturbs what it has lent.
  if (!wanted && !markerAt(l.project, node)) return lend(l, node, place, "interior", true);
  return meet(l, node, place, {
    ...demand,
    mode: markerAt(l.project, call) === "BorrowedMut" ? "lendMut" : "lend",
  });
}

/** Notes an argument that a collection keeps, that is passed on later, or that gets a new owner. */
export function noteKept(l: Lowering, site: Site, values: readonly Operand[], position: number): void {
  const { project } = l;
  const { call, receiver, relay } = site;
  const value = values[position]!;
  const { node } = value;
  const place = node.kind === "Spread" ? site.spread : value.place;
  const mode = site.modes[position]!;
  if (!mayCarryLoans(l, node, place)) return;
  if (site.stores(position)) {
    const container = (site.isAssignment ? values[0] : receiver)!.place.field("<item>");
    const isSource = site.isAssignment && mode === "look" && node.kind !== "Spread";
    noteStored(l, node, container, isSource ? copyOf(l, site, value) : place);
  } else if (site.isLent(position) || site.runsLater(position)) {
    const isLate = relay?.when === "later" || relay?.when === "often" || !site.isLent(position);
    if (!isLate || localFunctionAt(l, call.arguments[position]!, true) || !isLeftRunning(l, node)) return;
    l.emit(node, { op: "outlive", place, how: "late" });
    if (isOwning(markerOnPath(project, node as Expression)))
      l.emit(node, { op: "hold", place, holder: l.unfinished });
  } else if (site.consumes(position) || isOwning(expectationOf(project, call, position).marker)) {
    if (!ENDING_INTRINSICS.includes(intrinsicCalled(project, call) ?? "")) {
      // An owner has been moved, and the compiler refuses a view where one is wanted.
      const isSettled =
        isOwning(markerAt(project, node)) || isOwning(expectationOf(project, call, position).marker);
      if (place.isTemporary || !isSettled) l.emit(node, { op: "outlive", place, how: "given" });
    } else if (l.aliases.has(place)) l.emit(node, { op: "move", place, by: site.by, isImplied: true });
  } else if (mode === "look" && node.kind !== "Spread" && !site.isBuiltIn)
    notePassedAsPlain(l, site, values, position);
}

/** `Object.assign` spreads each source into its target. */
function copyOf(l: Lowering, { by }: Site, source: Operand): Place {
  const copy = l.unknown(source.node);
  copyFields(l, source, copy, [], { ...ASSIGN, by });
  return copy;
}

/** A borrow fits a plain parameter, and then only the callee's body says whether it is kept. */
function notePassedAsPlain(
  l: Lowering,
  { call, receiver, declared }: Site,
  values: readonly Operand[],
  position: number,
): void {
  const { project } = l;
  const { node, place } = values[position]!;
  const isBorrowed = isBorrow(markerOnPath(project, node as Expression));
  if (!isBorrowed || declared.length > 0 || !hasIdentity(project, project.program.typeOf(node))) return;
  const ifKept = { call, position, receiver: receiver?.place, arguments: values.map((each) => each.place) };
  const kept = lentContentOf(l, node, place) ? aliased(l, node, place, false) : place;
  l.emit(node, { op: "outlive", place: kept, how: "stored", ifKept });
}
