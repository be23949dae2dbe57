/** What the objects on the way to a place say about it. */
import type { FunctionNode, Node, Variable } from "../../compiler/tree.js";
import { isBorrow, isOwning, markerAt, markerOf, type Marker } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { DISPOSERS } from "../../contracts/states.js";
import type { Restraint } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { CLOSING_NAMES } from "../../models/conventions.js";
import type { Lowering } from "../lowering.js";

/** The objects that a place lies in, nearest first. */
function ownersOf({ mentions }: Lowering, place: Place): { place: Place; node: Node }[] {
  const owners: { place: Place; node: Node }[] = [];
  for (let owner = place.parent; owner; owner = owner.parent) {
    const node = mentions.get(owner);
    if (node) owners.push({ place: owner, node });
  }
  return owners;
}

/** The marker of the nearest marked object that a place lies in. */
export function markerAround(l: Lowering, place: Place): Marker | undefined {
  for (const { node } of ownersOf(l, place)) {
    const marker = markerAt(l.project, node);
    if (marker) return marker;
  }
  return undefined;
}

/** Whether the place lies in a value that one holder alone may change. */
export function isInsideMarked(l: Lowering, place: Place): boolean {
  const marker = markerAround(l, place);
  return marker ? isOwning(marker) || marker === "BorrowedMut" : l.aliases.has(place.root);
}

/** The content that a getter lends out, as `guard.value` does, if the place is that or lies in it. */
export function lentContentOf(
  l: Lowering,
  node: Node,
  place: Place,
): { place: Place; marker: Marker } | undefined {
  if (!l.isMarked || place.depth === 0) return undefined;
  for (const step of [{ place, node }, ...ownersOf(l, place)].reverse()) {
    const marker = markerAt(l.project, step.node);
    if (!marker || !isBorrow(marker)) continue;
    const { parent } = step.node;
    const named = parent.kind === "PatternMember" && parent.target === step.node ? parent : step.node;
    const isGetter =
      step.place.depth > 0 &&
      l.project.program.symbolOf(named)?.declarations.some(({ kind }) => kind === "getter");
    if (isGetter) return { place: step.place, marker };
    if (marker === "Borrowed") break;
  }
  return undefined;
}

export function restraintOn(l: Lowering, place: Place): Restraint | undefined {
  const { project } = l;
  const { variable } = place.about;
  const owners = ownersOf(l, place);
  const itself = l.mentions.get(place);
  const nodes = [...owners.map(({ node }) => node), ...(itself && place.depth > 0 ? [itself] : [])];
  if (nodes.some((node) => markerAt(project, node) === "BorrowedMut")) return "borrow";
  const isReceiver = variable?.how === "this";
  if (isReceiver && place.depth > 0 && !endsReceiver(project, variable.owner)) return "receiver";
  if (variable && !isReceiver && isOthersToo(l, variable)) return "module";
  const hasDestructor = owners.some(
    (owner) =>
      !(isReceiver && owner.place.depth === 0) &&
      DISPOSERS.some((key) => project.program.typeOf(owner.node).property(key)?.isPlatform === false),
  );
  return hasDestructor ? "destructor" : undefined;
}

/** Whether a method is the last that its object is asked: it takes the object over, or releases it. */
function endsReceiver(project: Project, method: FunctionNode): boolean {
  const { program } = project;
  const key = method.parent.kind === "Property" ? (method.parent.key ?? "") : "";
  if (DISPOSERS.includes(key) || CLOSING_NAMES.includes(key)) return true;
  if (method.thisType && isOwning(markerOf(project, program.writtenType(method.thisType)))) return true;
  return (
    method.role === "method" &&
    program
      .declarationOf(method)
      .tags.some(({ name, subject = "this" }) => /^(?:consumes|releases)$/.test(name) && subject === "this")
  );
}

/** Whether other modules can reach a module's variable, or run this function on it as often as they like. */
function isOthersToo({ node }: Lowering, variable: Variable): boolean {
  if (variable.owner.role !== "topLevel") return false;
  if (variable.how === "import" || variable.isExported) return true;
  let outermost = node;
  while (outermost.outer && outermost.outer.role !== "topLevel") outermost = outermost.outer;
  const { parent, role } = outermost;
  if (role === "topLevel" || role === "statics") return false;
  return parent.kind === "Declare"
    ? parent.target.kind === "Name" && !!parent.target.variable?.isExported
    : role === "method" || role === "constructor";
}
