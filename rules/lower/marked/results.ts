/** What the result of a call has to do with its operands: the loans that it keeps, and the parts that it leads to. */
import { isDiscarded, unwrapped } from "../../compiler/syntax.js";
import type { Expression, Node } from "../../compiler/tree.js";
import { elementsOf, hasIdentity, hasMovableField, isMovable } from "../../contracts/holding.js";
import { containsBorrow, isDeferred, isOwning, markerAt, markerOnPath } from "../../contracts/markers.js";
import type { Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Lowering } from "../lowering.js";
import { alias, isFollowed } from "./aliases.js";
import { followBuiltIn, gathers } from "./built-ins.js";
import { lend, mayCarryLoans } from "./demands.js";
import { bodyOf, type Site } from "./site.js";
import { lentContentOf, markerAround } from "./standing.js";
import { placeOfPath } from "./walks.js";

/** Every loan lasts through the call, and those that the result may refer to last as long as it does. */
export function holdOperands(
  l: Lowering,
  site: Site,
  receiverLoan: Place | undefined,
  values: readonly Operand[],
  result: Place,
): void {
  const { project } = l;
  const { call, keeps, receiver, results } = site;
  const hold = (node: Node, place: Place, isKept: boolean): void =>
    l.emit(node, { op: "hold", place, holder: isKept ? result : undefined });
  if (receiverLoan) {
    const isKept = keeps === "borrows" || site.lends("this");
    if (keeps === "promise" && !isKept)
      notePromise(l, result, isOwning(markerOnPath(project, receiver!.node as Expression)));
    hold(call, receiverLoan, isKept || keeps === "promise");
  }
  if (results) hold(call, results, true);
  // A function in a variable may give back what it has captured.
  const callee = unwrapped(call.callee);
  if (
    callee.kind === "Name" &&
    callee.variable?.owner.role !== "topLevel" &&
    callee.variable &&
    !site.localCallee
  )
    hold(callee, l.placeOfName(callee), keeps === "borrows");
  values.forEach(({ node, place }, position) => {
    if (node.kind === "Spread")
      return hold(node, site.spread, !!keeps || (site.isBuiltIn && gathers(l, call, position)));
    if (place.about.storage === "constant") return;
    const marker =
      place.isTemporary && keeps !== "promise" ? undefined : markerOnPath(project, node as Expression);
    if (!place.isTemporary && isOwning(marker)) return;
    // A promise goes on using a marked value until it is awaited.
    const isPending = keeps === "promise" && site.isLent(position) && !!marker;
    if (isPending) notePromise(l, result, isOwning(marker) || isContent(l, node));
    // A plain argument may be a borrow already, as in `unwrap(view)`.
    const isKept =
      keeps === "borrows" ||
      (keeps === "closure" && !bodyOf(l, call)) ||
      site.lends(position) ||
      site.forwards(position);
    if (isPending || (isKept && site.isLent(position)) || mayCarryLoans(l, node, place))
      hold(node, place, isPending || isKept);
  });
}

function isContent(l: Lowering, node: Node): boolean {
  const place = placeOfPath(l, node as Expression);
  return !!place && !!lentContentOf(l, node, place);
}

function notePromise({ promises }: Lowering, result: Place, isOwnValue: boolean): void {
  promises.set(result, isOwnValue || !!promises.get(result));
}

/** Notes the operands that the result is, or leads into, although its type shows no borrow. */
export function followResult(
  l: Lowering,
  site: Site,
  receiver: Operand | undefined,
  values: readonly Operand[],
  result: Place,
): void {
  const { project } = l;
  const { call, by, declared } = site;
  if (site.isBuiltIn) {
    if (site.keeps === "promise")
      for (const operand of [receiver ?? [], values].flat()) followPromise(l, operand, result);
    return followBuiltIn(l, site, values, result);
  }
  if (receiver && declared.length === 0) followOperand(l, site, receiver, "this", result);
  values.forEach((value, position) => {
    if (value.node.kind === "Spread" || site.modes[position] !== "look") return;
    if (declared.length === 0) followOperand(l, site, value, position, result);
    // The fallback of `unwrapOr` may be the result, as its first argument may.
    else if (
      (site.forwards(position) || (site.forwards(0) && isOwning(markerAt(project, value.node)))) &&
      isFollowed(l, value)
    )
      alias(l, call, result, value.place, {
        is: "itself",
        owns: isMovable(project, project.program.typeOf(call)),
        by,
      });
  });
}

/** A promise that is made of others needs what they need. */
function followPromise(l: Lowering, { node, place }: Operand, result: Place): void {
  const type = node.kind === "Spread" ? undefined : l.project.program.typeOf(node);
  if (!type?.mayBePromise && !type?.numberIndex?.mayBePromise) return;
  l.emit(node, { op: "hold", place, holder: result });
  if (l.promises.has(place)) notePromise(l, result, l.promises.get(place)!);
}

/** Ties the result of a function of the program's to an operand that it is not lent, if its body gives that back. */
function followOperand(
  l: Lowering,
  { call, by }: Site,
  value: Operand,
  operand: "this" | number,
  result: Place,
): void {
  const { project } = l;
  const declared = project.program.signatureOf(call)?.result;
  if (!declared || declared.isPrimitive || isDiscarded(call) || !isFollowed(l, value)) return;
  const type = project.program.typeOf(call).settled;
  const owns = isMovable(project, type) || (call.isNew && hasMovableField(project, type));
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
