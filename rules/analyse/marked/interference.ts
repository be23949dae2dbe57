/** What disturbs a loan, and what ends it. */
import { contains } from "../../compiler/syntax.js";
import { EVERY } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import type { LoanKind, Op } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Interference } from "../findings.js";
import { mutatesOperand } from "../queries.js";
import { originsOf, type Aliases, type Loan } from "./aliases.js";

function accessedBy(op: Op): Place | undefined {
  switch (op.op) {
    case "assign":
      // Rebinding a variable leaves the borrowed object as it is.
      return op.written && op.target.parent ? op.target : undefined;
    case "borrow":
      // An alias is made together with a use, and a closure's hold on what it captures is no access.
      return op.kind !== "mutable" && (op.alias || op.activates) ? undefined : op.place;
    case "use":
    case "move":
    case "release":
    case "vacate":
      return op.place;
    default:
      return undefined;
  }
}

export function interferenceOf(
  project: Project,
  op: Op,
  loan: Loan,
  aliases: Aliases,
): Interference | undefined {
  const place = accessedBy(op);
  if (!place) return undefined;
  const { alias, kind, mayDangle, isWalk } = loan.op;
  const isEnd = op.op === "move" || op.op === "release";
  if (!isEnd && kind === "interior") return undefined;
  // What was only looked at stays alive after its owner's release, unless the owner had lent it.
  if (op.op === "release" && !mayDangle && (alias || kind === "interior")) return undefined;
  const isLook = alias && kind !== "mutable";
  if (place.mayOverlap(loan.op.place)) {
    if (alias && isReplaced(op, loan.op)) return undefined;
    // A look at an element is disturbed by a change to its collection, and not by one inside an element.
    const isInside = place.depth >= loan.op.place.depth + (op.op === "assign" || op.op === "vacate" ? 1 : 0);
    return isLook && !isEnd && isInside ? undefined : accessOf(project, op, kind);
  }
  if (aliases.all.length === 0 || loan.holders.has(place.root) || op.op === "release") return undefined;
  if (isLook && !isEnd) return undefined;
  // A walk lets its own element be lent for writing, and only what is owned moves with an alias.
  const follows = (through: Op<"borrow">): boolean =>
    isWalk
      ? op.op === "borrow" && !contains(through.node, loan.op.node)
      : op.op !== "move" || through.alias!.owns;
  const reached = originsOf(
    place,
    aliases,
    op.op === "move" ? 0 : op.op === "assign" || op.op === "vacate" ? 2 : 1,
    follows,
  );
  const lent = originsOf(loan.op.place, aliases, 0);
  const isShared = reached.some((one) => lent.some((other) => one.place.mayOverlap(other.place)));
  return isShared ? accessOf(project, op, kind) : undefined;
}

function accessOf(project: Project, op: Op, kind: LoanKind): Interference | undefined {
  if (op.op === "move" || op.op === "release") return "move";
  if (op.op === "borrow" && op.kind === "mutable") return "borrowMut";
  const isWrite =
    op.op === "assign" ||
    op.op === "vacate" ||
    (op.op === "use" && op.call && op.place.name !== "this" && mutatesOperand(project, op.call, op.operand!));
  return isWrite ? "write" : kind === "mutable" ? "read" : undefined;
}

/** Whether the value behind an alias is taken out of its place, so that the alias is all that has it. */
function isReplaced(op: Op, { place, kind }: Op<"borrow">): boolean {
  if (op.op === "assign") return op.target.covers(place);
  if (op.op !== "vacate") return false;
  return op.place.key === EVERY
    ? kind === "interior" && op.place.parent!.covers(place) && place !== op.place.parent
    : op.place.covers(place);
}

/** A loan is over when its place names something else, or when the guard that held it is released. */
export function ends(op: Op, { op: loan, holders }: Loan): boolean {
  const { place } = loan;
  if (op.op === "release") return holders.has(op.place);
  if (op.op === "vacate") return !!loan.alias && isReplaced(op, loan);
  if (op.op === "call") return op.result.covers(place);
  // An element that was looked up stays where it is when the key's variable moves on.
  return (
    "target" in op &&
    op.op !== "spread" &&
    (loan.alias ? op.target.covers(place) : op.target.overwrites(place))
  );
}
