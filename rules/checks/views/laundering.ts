/** Views that are given a writable type, which the compiler allows because it ignores `readonly`. */
import type { Call, Cast, Expression, Spread } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { EVERY } from "../../contracts/contract.js";
import { isReadOnly, markerOf } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { operandOf } from "../values/callees.js";
import type { Conversion } from "../values/conversions.js";
import {
  isCastToAnything,
  keysFrom,
  objectTypeOf,
  piecesOf,
  uncast,
  type Piece,
} from "../values/expressions.js";
import { counterparts, objectMembers, partAt, partsOf } from "../values/parts.js";
import { copyBehind, givesWritable, isLentToBuiltIn, viewBehind, type FoundView } from "./behind.js";
import { exposedView, holdsView, isWritable, mayExpose } from "./types.js";

/** The views in `value` that become writable when it is given the type `target`, or that of its place. */
export function launderedInto(
  project: Project,
  value: Expression,
  target: Type | undefined,
  keeps?: (key: string) => boolean,
): FoundView[] {
  return piecesOf({ node: value, place: [] }).flatMap(
    (piece) =>
      (piece.place.length === 0
        ? launderedPiece(project, piece, target, keeps)
        : launderedPiece(project, piece)) ?? [],
  );
}

function launderedPiece(
  project: Project,
  { node, spread }: Piece,
  target?: Type,
  keeps?: (key: string) => boolean,
): FoundView | undefined {
  if (node.kind === "Function" || givesWritable(project, node)) return undefined;
  const type = objectTypeOf(project, isCastToAnything(node) ? uncast(node) : node);
  // Inside a literal only the compiler knows which member of a union was meant.
  const wanted = type && (target ?? project.program.contextualTypeOf(spread?.into ?? node));
  if (!wanted || !mayExpose(project, wanted)) return undefined;

  const isSeen = holdsView(project, type);
  const copy = isSeen ? copyBehind(project, node) : undefined;
  if (copy?.isDeep) return undefined;
  const replaced = copy?.call.arguments.flatMap((each) =>
    each.kind === "Object" ? keysFrom(each.members, 0) : [],
  );
  const without = replaced ?? spread?.without;
  const isCopied =
    without || keeps
      ? (key: string): boolean => !without?.includes(key) && keeps?.(key) !== false
      : undefined;
  const view = exposedView(project, type, wanted, isCopied);
  return view ? { ...view, node } : isSeen ? undefined : hiddenIn(project, node, type, wanted, isCopied);
}

/** A view that the type of the expression does not show: the value itself, or what a shallow copy shares. */
function hiddenIn(
  project: Project,
  node: Expression,
  type: Type,
  wanted: Type,
  isCopied?: (key: string) => boolean,
): FoundView | undefined {
  const opens = (target: Type | undefined): boolean => {
    const members = target ? objectMembers(target) : [];
    return members.length > 0 && members.every((each) => isWritable(project, each));
  };
  for (const member of objectMembers(type)) {
    const targets = counterparts(member, wanted);
    if (!targets.every(opens)) continue;
    const keys = [...partsOf(project, member).keys()].filter((key) =>
      isCopied ? isCopied(key) : key === EVERY,
    );
    const paths = keys
      .filter((key) => targets.every((each) => opens(partAt(project, each, key))))
      .map((key) => [key]);
    for (const path of isCopied ? paths : [[], ...paths]) {
      const view = viewBehind(project, node, path);
      if (view) return view;
    }
  }
  return undefined;
}

export function launderedBy(project: Project, { value, target, pattern }: Conversion): FoundView[] {
  if (target && !mayExpose(project, target)) return [];
  if (pattern?.kind !== "Destructuring") return launderedInto(project, value, target);
  // A pattern keeps only the members that it names.
  const keeps = (key: string): boolean =>
    pattern.of === "array" || pattern.members.some((each) => each.isRest || each.key === key);
  return launderedInto(project, value, target, keeps);
}

/** A cast that mints a marker is left to `no-forged-ownership`. */
export function launderedByCast(project: Project, cast: Cast): FoundView[] {
  const target = project.program.writtenType(cast.type);
  const marker = markerOf(project, target);
  if (!mayExpose(project, target) || (marker && !isReadOnly(marker)) || isLentToBuiltIn(project, cast))
    return [];
  return launderedInto(project, uncast(cast), target);
}

/** `Object.assign(route, view)` gives the members of the view the types of those of `route`. */
export function launderedByAssign(project: Project, call: Call, source: Expression | Spread): FoundView[] {
  const target = operandOf(call, 0);
  if (!target || target.kind === "Object" || source.kind === "Spread") return [];
  const type = project.program.typeOf(target);
  return piecesOf({ node: source, place: [] }).flatMap(({ node, place, spread }) => {
    const wanted = place.reduce<Type | undefined>((outer, key) => outer && partAt(project, outer, key), type);
    const isCopied =
      place.length === 0 || spread ? (key: string): boolean => !spread?.without.includes(key) : undefined;
    return wanted ? launderedInto(project, node, wanted, isCopied) : [];
  });
}

export function launderedBySpread(project: Project, { expression: node }: Spread, target: Type): FoundView[] {
  const element = project.program.typeOf(node).numberIndex;
  const view = element && exposedView(project, element, target);
  return view ? [{ ...view, node, keys: [EVERY, ...view.keys] }] : [];
}
