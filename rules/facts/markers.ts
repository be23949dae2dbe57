import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "./compiler.js";
import type { FileFacts } from "./file.js";
import { memoizeInProgram } from "./memo.js";
import { isPlatformSymbol } from "./origin.js";
import { intrinsicOf } from "./tags.js";
import {
  intersectionMembers,
  isPrimitive,
  objectFlagsOf,
  successMembers,
  typeArgumentsOf,
  typeOf,
  unionMembers,
} from "./types.js";

/** Weakest first: a type has the first marker whose state its brand admits. */
const STATES = {
  borrowed: "Borrowed",
  shared: "Shared",
  mut: "BorrowedMut",
  owned: "Owned",
  unique: "Unique",
} as const;
const MARKERS: readonly string[] = Object.values(STATES);

export type Marker = (typeof STATES)[keyof typeof STATES];

export function isOwning(marker: Marker | undefined): boolean {
  return marker === "Owned" || marker === "Unique";
}

export function isBorrow(marker: Marker | undefined): boolean {
  return marker === "Borrowed" || marker === "BorrowedMut";
}

export function isReadOnly(marker: Marker | undefined): boolean {
  return marker === "Borrowed" || marker === "Shared";
}

export function markerAt(facts: FileFacts, node: TSESTree.Node): Marker | undefined {
  return facts.usesMarkers ? markerOf(facts, typeOf(facts, node)) : undefined;
}

/** The marker of a type. A union has the weakest of its objects' markers, if each has one. */
export function markerOf(facts: FileFacts, type: ts.Type): Marker | undefined {
  return facts.usesMarkers ? markerInProgram(facts, type) : undefined;
}

const markerInProgram = memoizeInProgram((facts: FileFacts, type: ts.Type): Marker | undefined => {
  const { checker, markerKeys } = facts.vocabulary;
  if (type.isUnion()) {
    const markers = successMembers(type)
      .filter((member) => member.isIntersection() || !isPrimitive(member))
      .map((member) => markerInProgram(facts, member));
    if (markers.includes(undefined)) return undefined;
    return MARKERS.find((marker) => markers.includes(marker as Marker)) as Marker | undefined;
  }
  if (!type.isIntersection() && isPrimitive(type)) return undefined;

  // A type computed from a type parameter has no members yet, only its name.
  const isDeferred = intersectionMembers(type).some(({ flags }) => flags & compiler.TypeFlags.Instantiable);
  const alias = isDeferred ? intrinsicOf(type.aliasSymbol) : undefined;
  if (alias && MARKERS.includes(alias)) return alias as Marker;

  const apparent = checker.getApparentType(type);
  if (apparent.isUnion()) return markerInProgram(facts, apparent);
  const brand = apparent.getProperties().find(({ escapedName }) => markerKeys.has(escapedName));
  if (!brand) return undefined;
  const states = unionMembers(checker.getTypeOfSymbol(brand)).map(
    (state) => state.isStringLiteral() && state.value,
  );
  return Object.entries(STATES).find(([state]) => states.includes(state))?.[1];
});

const SEARCH_DEPTH = 3;
/** A type with more inside it than this, such as a syntax tree's node, is not searched to the end. */
const SEARCH_BREADTH = 200;

/** Searches a type and what it holds, nearest first. `judge` answers undefined to look inside. */
export function searchContents(
  facts: FileFacts,
  start: ts.Type,
  judge: (type: ts.Type) => boolean | undefined,
): boolean {
  const depths = new Map(successMembers(start).map((member) => [member, 0]));
  for (const [type, depth] of depths) {
    const verdict = isPrimitive(type) ? false : judge(type);
    if (verdict) return true;
    if (verdict === false || depth === SEARCH_DEPTH || depths.size > SEARCH_BREADTH) continue;
    for (const content of contentsOf(facts, type).flatMap(successMembers))
      if (!depths.has(content)) depths.set(content, depth + 1);
  }
  return false;
}

/** Whether a value of this type is a borrow, or is a promise, collection or record of one. */
export const containsBorrow = memoizeInProgram(
  (facts: FileFacts, type: ts.Type): boolean =>
    facts.usesMarkers &&
    searchContents(facts, type, (member) => {
      const marker = markerOf(facts, member);
      return marker && isBorrow(marker);
    }),
);

/** The types that a generic class or a record directly holds. */
function contentsOf(facts: FileFacts, type: ts.Type): readonly ts.Type[] {
  return intersectionMembers(type).flatMap((part) => {
    const flags = objectFlagsOf(part);
    if (flags & compiler.ObjectFlags.Reference) return typeArgumentsOf(facts, part);
    if (
      !flags ||
      part.getCallSignatures().length > 0 ||
      (isPlatformSymbol(part.getSymbol()) && !(flags & compiler.ObjectFlags.Mapped))
    )
      return [];
    return part
      .getProperties()
      .filter((member) => member.flags & compiler.SymbolFlags.Property)
      .map((member) => facts.checker.getTypeOfSymbol(member));
  });
}
