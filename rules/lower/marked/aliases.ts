/**
 * Other ways into a marked value: a variable for a field, an element that is looked up, a shallow copy. Rust would
 * have the writer choose between a move, `&` and `&mut`. Here that follows from what is done through the alias.
 */
import type { Node } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { EVERY } from "../../contracts/contract.js";
import { elementsOf, hasIdentity, isMovable } from "../../contracts/holding.js";
import { isReadOnly, markerOf } from "../../contracts/markers.js";
import type { Alias, Lending, Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Lowering } from "../lowering.js";
import { isInsideMarked, lentContentOf, markerAround, restraintOn } from "./standing.js";

/** Makes `holder` an alias of `place`. */
export function alias(
  l: Lowering,
  node: Node,
  holder: Place,
  place: Place,
  how: Alias,
  details: Partial<Lending> = {},
): Place {
  const mayDangle = !!lentContentOf(l, node, place);
  l.emit(node, { op: "borrow", place, holder, kind: "interior", mayDangle, alias: how, ...details });
  l.aliases.set(holder, how.is);
  if ((place.about.storage === "lasting" && restraintOn(l, place)) || l.lookers.has(place.root))
    l.lookers.add(holder);
  return holder;
}

/** Returns a temporary that is the value in `place`, as an alias. */
export function aliased(
  l: Lowering,
  node: Node,
  place: Place,
  owns: boolean,
  details?: Partial<Lending>,
): Place {
  return alias(l, node, l.link(node, l.temporary(), place, false), place, { is: "itself", owns }, details);
}

/** Whether it matters who else can reach the members of a value. A view needs no help: its members are views. */
export function isFollowed(l: Lowering, { node, place }: Operand): boolean {
  const type = l.project.program.typeOf(node);
  const marker = markerOf(l.project, type);
  if (marker) return !isReadOnly(marker);
  return hasIdentity(l.project, type) && (isInsideMarked(l, place) || isMovable(l.project, type));
}

/** Whether Rust's rule against changing a collection under a look at it applies. */
export function isExclusive(l: Lowering, { node, place }: Operand): boolean {
  const marker = markerOf(l.project, l.project.program.typeOf(node)) ?? markerAround(l, place);
  return !!marker && !isReadOnly(marker);
}

export interface ElementAlias {
  readonly is: Alias["is"];
  readonly by: string;

  /** Which element, if that is known. The `rest` of a pattern are none of those that it names. */
  readonly key?: Place | "rest";
  /** The collection may not be changed while the alias is in use. */
  readonly pins?: boolean;
  /** What is given of the collection, if not all that it holds. */
  readonly types?: readonly Type[];
}

/** Makes `holder` an alias of the elements of a collection, or of the fields of a record. Returns whether it did. */
export function aliasElements(
  l: Lowering,
  node: Node,
  holder: Place,
  source: Operand,
  { is, by, key, pins, types }: ElementAlias,
): boolean {
  const { project } = l;
  if (!l.isMarked || !isFollowed(l, source)) return false;
  const elements = types ?? elementsOf(project, project.program.typeOf(source.node));
  const isPinned = !!pins && isExclusive(l, source);
  if (
    !elements.some((each) => each.isUnknowable || hasIdentity(project, each)) &&
    !(isPinned && is === "held")
  )
    return false;
  l.mentions.set(source.place, source.node);
  const within = l.iterators.get(source.place) ?? source.place;
  const owns = elements.some((each) => isMovable(project, each));
  const place = typeof key === "object" ? within.at(key) : within.field(key ? "<rest>" : EVERY);
  const mayDangle = !!lentContentOf(l, source.node, source.place);
  alias(
    l,
    node,
    holder,
    place,
    { is, owns, within, by },
    { kind: isPinned ? "shared" : "interior", mayDangle },
  );
  return true;
}
