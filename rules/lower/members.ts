/** Reading a member: a field, an element, or a call of a getter. */
import { accessPath, isWritten } from "../compiler/syntax.js";
import type { Expression, Member, Node, PatternMember } from "../compiler/tree.js";
import { accessorOf } from "../contracts/accessors.js";
import type { Place } from "../graph/places.js";
import { READ, type Lowering } from "./lowering.js";
import { lendForGetter } from "./marked/results.js";

/** How far a chain of fields is followed; linked structures can be spelt out without end. */
const MAX_FIELDS = 32;

export function member(l: Lowering, node: Member): Place {
  let object = l.placeOf(node.object);
  if (object.depth >= MAX_FIELDS) {
    l.emit(node.object, { op: "use", place: object, access: "read" });
    object = l.unknown(node);
  }
  if (node.isOptional) shortCircuit(l, node.object, object);
  return memberOf(l, node, node.object, object);
}

export function memberOf(l: Lowering, node: Member | PatternMember, owner: Node, object: Place): Place {
  const { key, index } = node;
  if (l.isMarked) l.mentions.set(object, owner);
  if (key === undefined) {
    const place = index ? l.expression(index, READ) : l.unknown(node);
    return object.at(place.depth === 0 ? place : l.link(node, l.temporary(), place, false));
  }
  const getter = accessorOf(l.project, node, "get");
  if (!getter || (node.kind === "Member" && isWritten(node))) return object.field(key);
  if (typeof getter === "string") return object.field(getter);
  const result = l.temporary();
  l.emit(owner, { op: "use", place: object, access: "copy" });
  l.emit(node, {
    op: "call",
    form: "get",
    receiver: { node: owner, place: object },
    key,
    arguments: [],
    result,
  });
  if (l.isMarked)
    lendForGetter(l, node.kind === "Member" ? node : node.target, { node: owner, place: object }, result);
  return result;
}

/** For `?.`: skips the rest of the chain when there is nothing in `place`. */
export function shortCircuit(l: Lowering, node: Node, place: Place): void {
  if (!l.shortCircuit) return;
  const present = l.graph.label();
  l.fork(node, l.isAbsent(node, place), l.shortCircuit, present);
  l.graph.place(present);
}

/** The value of an enum's member, or of another constant that is reached from outside any function. */
export function namedConstant(l: Lowering, node: Expression): Place | undefined {
  const [root, ...steps] = node.kind === "Member" ? accessPath(node) : [];
  const isOutside = root?.kind === "Name" && (!root.variable || root.variable.owner.role === "topLevel");
  if (!isOutside || steps.some((step) => (step as Member).key === undefined)) return undefined;
  const value = l.project.program.symbolOf(node)?.type.literal;
  return value === undefined ? undefined : l.constant(value);
}
