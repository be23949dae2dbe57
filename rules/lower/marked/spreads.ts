/** Spreads and rest patterns. The copy is new, but its members are the original's. */
import { EVERY } from "../../contracts/contract.js";
import { elementsOf, fieldsOf, hasIdentity, isMovable } from "../../contracts/holding.js";
import { isOwning, markerOf } from "../../contracts/markers.js";
import type { Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Demand, Lowering } from "../lowering.js";
import { aliased, aliasElements, isFollowed } from "./aliases.js";
import { lend, meetMember, memberDemand, move } from "./demands.js";
import { lentContentOf, restraintOn } from "./standing.js";

const BY = "the spread";

/** `demand` is the one on the copy, which has every field but those in `except`. */
export function copyFields(
  l: Lowering,
  { node, place: source }: Operand,
  copy: Place,
  except: readonly string[],
  demand: Demand,
): void {
  const { project } = l;
  if (!l.isMarked) return l.emit(node, { op: "use", place: source, access: "copy" });
  const type = project.program.typeOf(node);
  const fields = new Map(type.present.flatMap((member) => [...fieldsOf(project, member)]));
  const isOwned = isOwning(markerOf(project, type));
  const isLent = demand.mode === "lend" || demand.mode === "lendMut";
  l.mentions.set(source, node);
  // The fields that are left out may be moved or lent already, so the whole is not asked for.
  const isByField = fields.size > 0 && isFollowed(l, { node, place: source });
  if (!isByField) l.emit(node, { op: "use", place: source, access: "copy" });
  for (const [key, field] of fields) {
    if (except.includes(key)) continue;
    const place = source.field(key);
    if (!hasIdentity(project, field) && !isMovable(project, field)) {
      if (isByField) l.emit(node, { op: "use", place, access: "copy" });
      continue;
    }
    const wanted = isLent && isFollowed(l, { node, place: source }) ? demand : memberDemand(l, demand, key);
    // The copy of an owned value has its mark too, so it takes every part with it.
    if (isOwned && wanted.mode === "take" && wanted.binds === "member") {
      l.emit(node, { op: "use", place, access: "copy" });
      l.emit(node, { op: "hold", place: aliased(l, node, place, true), holder: copy });
    } else if (isOwned && wanted.mode === "take" && !restraintOn(l, place))
      move(l, node, place, { ...wanted, by: BY });
    else meetMember(l, node, place, field, { ...wanted, by: BY, isBrief: false }, copy);
  }
  if (type.present.some(({ stringIndex }) => stringIndex))
    copyElements(l, { node, place: source }, copy, memberDemand(l, demand, undefined));
}

/** `demand` is the one on each element, of which those before `from` are left out. */
export function copyElements(l: Lowering, source: Operand, copy: Place, demand: Demand, from = 0): void {
  const { project } = l;
  const { node, place } = source;
  if (from === 0) l.emit(node, { op: "use", place, access: "read" });
  if (!l.isMarked) return;
  const type = project.program.typeOf(node);
  const tuple = type.parts.find(({ isTuple }) => isTuple);
  const types = tuple ? tuple.typeArguments.slice(from) : elementsOf(project, type);
  if (!types.some((each) => hasIdentity(project, each) || isMovable(project, each))) return;
  l.mentions.set(place, node);
  const within = l.iterators.get(place) ?? place;
  if (demand.mode === "lend" || demand.mode === "lendMut") {
    const loan = lend(l, node, within, demand.mode === "lend" ? "shared" : "mutable", false);
    return l.emit(node, { op: "hold", place: loan, holder: copy });
  }
  const isTaken =
    demand.mode === "take" && demand.binds !== "member" && types.some((each) => isMovable(project, each));
  if (isTaken && tuple && from > 0)
    return types.forEach((each, at) =>
      meetMember(l, node, place.field(String(from + at)), each, { ...demand, by: BY }, copy),
    );
  const every = within.field(EVERY);
  const by = node.parent.kind === "Yield" ? "`yield*`" : BY;
  // A copy of what is not ours to take may be meant only to be looked at.
  if (isTaken && !(demand.binds && (l.aliases.has(every.root) || restraintOn(l, every))))
    return l.emit(node, { op: "move", place: every, within, by, isImplied: true });
  if (aliasElements(l, node, copy, source, { is: "held", by: BY, types, key: from > 0 ? "rest" : undefined }))
    return;
  const content = lentContentOf(l, node, place);
  const carrier = content ? lend(l, node, place, "shared", true, { place: content.place }) : place;
  l.emit(node, { op: "hold", place: carrier, holder: copy });
}
