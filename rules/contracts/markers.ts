/** Which marker a type has, and which of the library's declarations something is. */
import type { Declaration } from "../compiler/declaration.js";
import { isDeclarationFile } from "../compiler/origin.js";
import type { Sym } from "../compiler/symbol.js";
import { accessPath } from "../compiler/syntax.js";
import type { Call, Expression, Node, SourceFile } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { perProject, remembered, type Project } from "./project.js";

/** Weakest first: a type has the first marker whose state its brand admits. */
const STATES = {
  borrowed: "Borrowed",
  shared: "Shared",
  mut: "BorrowedMut",
  owned: "Owned",
  unique: "Unique",
} as const;

export type Marker = (typeof STATES)[keyof typeof STATES];

const MARKERS: readonly Marker[] = Object.values(STATES);

export const isOwning = (marker: Marker | undefined): boolean => marker === "Owned" || marker === "Unique";
export const isBorrow = (marker: Marker | undefined): boolean =>
  marker === "Borrowed" || marker === "BorrowedMut";
export const isReadOnly = (marker: Marker | undefined): boolean =>
  marker === "Borrowed" || marker === "Shared";

/** Every declaration outside the platform's that carries a tag. */
export const taggedDeclarations = perProject(({ program }): readonly Declaration[] =>
  program.backend.paths
    .filter(program.isTagged)
    .flatMap((path) => program.declarationsIn(path))
    .filter(({ tags }) => tags.length > 0),
);

/** The markers' brand: one for each installed copy of borrowck. */
const brandsOf = perProject((project): readonly Declaration[] =>
  taggedDeclarations(project).filter(
    (each) => each.kind === "variable" && intrinsicDeclared(each) === "ownership",
  ),
);

/** The files that import a brand, directly or not; undefined if it is global, so that all can see it. */
const filesSeeingMarkers = perProject((project): { readonly paths?: ReadonlySet<string> } => {
  const { program } = project;
  const reached = new Set(brandsOf(project).map(({ path }) => path));
  if (reached.size === 0) return { paths: reached };
  if (!project.filters) return {};
  const importers = new Map<string, string[]>();
  for (const path of program.backend.paths) {
    for (const imported of program.originOf(path) === "platform" ? [] : program.importsOf(path))
      if (!importers.get(imported)?.push(path)) importers.set(imported, [path]);
  }
  for (const path of reached) {
    if (program.isModule(path) ? program.augments(path) : isDeclarationFile(path)) return {};
    for (const importer of importers.get(path) ?? []) reached.add(importer);
  }
  return { paths: reached };
});

/** False when nothing that the file imports leads to borrowck's types, so no value in it can be marked. */
export function seesMarkers(project: Project, { path }: SourceFile): boolean {
  return filesSeeingMarkers(project).paths?.has(path) ?? true;
}

export function markerAt(project: Project, node: Node): Marker | undefined {
  if (node.kind === "Literal" || !seesMarkers(project, node.file)) return undefined;
  return markerOf(project, project.program.typeOf(node));
}

/** The marker of a type. A union has the weakest of its objects' markers, if each has one. */
export const markerOf = remembered((project, type: Type): Marker | undefined => {
  const brands = brandsOf(project);
  if (brands.length === 0) return undefined;
  if (type.kind === "union") {
    const markers = successMembers(type)
      .filter((member) => member.kind === "intersection" || !member.isPrimitive)
      .map((member) => markerOf(project, member));
    return markers.includes(undefined) ? undefined : MARKERS.find((marker) => markers.includes(marker));
  }
  if (type.kind !== "intersection" && type.isPrimitive) return undefined;
  // A type computed from a type parameter has no members yet, only its name.
  const alias = isDeferred(type) ? intrinsicOf(type.alias) : undefined;
  if (MARKERS.includes(alias as Marker)) return alias as Marker;
  const { apparent } = type;
  if (apparent.kind === "union") return markerOf(project, apparent);
  const brand = apparent.properties.find(
    (member) =>
      member.isSymbolKeyed &&
      brands.some(
        ({ name, path }) =>
          member.name === `Symbol.${name}` && member.declarations.some((each) => each.path === path),
      ),
  );
  const states = brand?.type.members.map(({ literal }) => literal) ?? [];
  return Object.entries(STATES).find(([state]) => states.includes(state))?.[1];
});

/** The first marker on the way to a value: `doc.tags` is as marked as `doc`. */
export function markerOnPath(project: Project, node: Expression): Marker | undefined {
  for (const step of accessPath(node)) {
    const marker = markerAt(project, step);
    if (marker) return marker;
  }
  return undefined;
}

export function isDeferred(type: Type): boolean {
  return type.parts.some(({ kind }) => kind === "deferred" || kind === "parameter");
}

/** Which of the library's own declarations this is: `clone` for `@borrowck clone`. */
export function intrinsicDeclared(declaration: Declaration | undefined): string | undefined {
  return declaration?.tags.find(({ name }) => name === "borrowck")?.subject;
}

export function intrinsicOf(symbol: Sym | undefined): string | undefined {
  return symbol?.declarations.map(intrinsicDeclared).find(Boolean);
}

/** Which of the library's functions is called, under whatever name: `tryClone` for `try_clone(x)`. */
export function intrinsicCalled(project: Project, call: Call): string | undefined {
  return seesMarkers(project, call.file)
    ? intrinsicDeclared(project.program.signatureOf(call)?.declaration)
    : undefined;
}

export function isErrType(type: Type): boolean {
  return type.parts.some((part) => part.kind === "object" && intrinsicOf(part.symbol) === "Err");
}

/** The members of a union that are there and are not an `Err`. */
export function successMembers(type: Type): readonly Type[] {
  return type.present.filter((member) => !isErrType(member));
}

const SEARCH_DEPTH = 3;
/** A type with more inside it than this, such as a syntax tree's node, is not searched to the end. */
const SEARCH_BREADTH = 200;

/** Searches a type and what it holds, nearest first. `judge` answers undefined to look inside. */
export function searchContents(start: Type, judge: (type: Type) => boolean | undefined): boolean {
  const depths = new Map(successMembers(start).map((member) => [member, 0]));
  for (const [type, depth] of depths) {
    const verdict = type.isPrimitive ? false : judge(type);
    if (verdict) return true;
    if (verdict === false || depth === SEARCH_DEPTH || depths.size > SEARCH_BREADTH) continue;
    for (const content of contentsOf(type).flatMap(successMembers))
      if (!depths.has(content)) depths.set(content, depth + 1);
  }
  return false;
}

/** Whether a value of this type is a borrow, or is a promise, collection or record of one. */
export const containsBorrow = remembered((project, type: Type): boolean =>
  searchContents(type, (member) => {
    const marker = markerOf(project, member);
    return marker && isBorrow(marker);
  }),
);

/** The types that a generic class or a record directly holds. */
function contentsOf(type: Type): readonly Type[] {
  return type.parts.flatMap((part) => {
    if (part.is("Reference")) return part.typeArguments;
    if (part.kind !== "object" || part.isCallable || (part.symbol?.isPlatform && !part.is("Mapped")))
      return [];
    return part.typedProperties((member) => member.is("Property")).map((member) => member.type);
  });
}
