/** Which types must be released, and how. */
import type { Sym } from "../compiler/symbol.js";
import { receiverOf, unwrapped } from "../compiler/syntax.js";
import type { Tag } from "../compiler/tags.js";
import type { FunctionNode } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { ENDING_NAMES } from "../models/conventions.js";
import { FRAMES } from "../models/web/media.js";
import { librariesOf } from "./libraries.js";
import {
  isBorrow,
  isReadOnly,
  markerOf,
  searchContents,
  successMembers,
  taggedDeclarations,
} from "./markers.js";
import { declaredName } from "./modelled.js";
import { remembered, type Project } from "./project.js";
import { namesType } from "./specifiers.js";
import { survivorsOf } from "./statements.js";
import { closed, DISPOSED, DISPOSERS, type Resource, type SpentState } from "./states.js";
import { vocabularyOf } from "./vocabulary.js";

const CONTENT_DEPTH = 3;

function modelledResourceOf(project: Project, { lineage }: Type): Resource | undefined {
  for (const symbol of lineage) {
    for (const { resources, declares } of librariesOf(project)) {
      const resource = resources?.find(({ name }) => name === declaredName(symbol));
      if (resource && symbol.declarations.some(declares)) return resource;
    }
  }
  return undefined;
}

/** The `@resource` tag of a type or of one that it extends. */
export const resourceTagOf = remembered((project, type: Type): Tag | undefined =>
  (taggedDeclarations(project).length > 0 ? type.lineage : [])
    .flatMap(({ declarations }) => declarations)
    .flatMap(({ tags }) => tags)
    .find(({ name }) => name === "resource"),
);

export function disposerOf(type: Type): Sym | undefined {
  return type.property("Symbol.dispose") ?? type.property("Symbol.asyncDispose");
}

/** A `Disposable` of the user's own making. Another package's may need no care at all. */
export const isOwnDisposable = remembered((project, type: Type): boolean => {
  const isOwn = ({ declarations }: Sym): boolean => declarations.every(({ origin }) => origin === "project");
  const isProtocol = ({ name }: Sym): boolean => name === "Disposable" || name === "AsyncDisposable";
  const hasDisposers = !project.filters || DISPOSERS.some((key) => vocabularyOf(project).declared.has(key));
  if (
    type.isPrimitive ||
    !type.lineage.some((symbol) => (hasDisposers && isOwn(symbol)) || isProtocol(symbol))
  )
    return false;
  const disposer = disposerOf(type);
  if (!disposer || (type.property("Symbol.iterator") && type.property("next"))) return false;
  return isOwn(disposer) || type.lineage.every((symbol) => isOwn(symbol) || isProtocol(symbol));
});

/** The obligation that comes with a new value of this type, if there is one. */
export const resourceOf = remembered((project, type: Type): Resource | undefined => {
  const resources = successMembers(type).map((member) => resourceOfMember(project, member, 0));
  return resources.includes(undefined) ? undefined : resources[0];
});

function resourceOfMember(project: Project, type: Type, depth: number): Resource | undefined {
  if (type.isPrimitive || type.isUnknowable) return undefined;
  const marker = markerOf(project, type);
  if (isBorrow(marker) || marker === "Shared") return undefined;
  const modelled = modelledResourceOf(project, type);
  // A package's value may as well be lent as handed over, so only a model of the call makes it an obligation.
  const isOwed = modelled && !modelled.optional && type.mayBePlatform([modelled.name]);
  if (modelled && (isOwed || !isConfigured(project, type))) return isOwed ? modelled : undefined;
  const tag = resourceTagOf(project, type);
  // `@resource T` names a type parameter; any other word is the start of a remark.
  const contents = tag?.subject === undefined ? [] : type.parts.flatMap((part) => part.typeArguments);
  const mustRelease =
    contents.length > 0
      ? contents.some((content) => holdsResource(project, content, depth + 1))
      : tag !== undefined || isConfigured(project, type) || isOwnDisposable(project, type);
  return mustRelease ? describeResource(project, type) : undefined;
}

export function isConfigured(project: Project, type: Type): boolean {
  return project.settings.acquires.some(
    (entry) => entry.type !== undefined && entry.method === undefined && namesType(project, entry.type, type),
  );
}

function holdsResource(project: Project, type: Type, depth: number): boolean {
  return (
    depth <= CONTENT_DEPTH &&
    searchContents(type, (member) => {
      if (resourceOfMember(project, member, depth)) return true;
      // Dropping walks plain objects and collections, and stops at any other class.
      const isInstance = member.lineage.some((symbol) => symbol.is("Class"));
      return isInstance || isBorrow(markerOf(project, member)) ? false : undefined;
    })
  );
}

/** How a value of this type would be released, given that it must be. */
export const describeResource = remembered((project, declared: Type): Resource => {
  const [type = declared] = successMembers(declared);
  const name = type.lineage.find((symbol) => !/^(?:__|Owned|Unique)/.test(symbol.name))?.name;
  const configured = project.settings.releases.flatMap((entry) => entry.method ?? []);
  const names = new Set(type.properties.map((member) => member.name));
  const tagged = type.properties.filter(({ declarations }) =>
    declarations.some(({ tags }) => tags.some((tag) => tag.name === "releases" && tag.subject === "this")),
  );
  const contents = type.parts.flatMap((part) => part.typeArguments);
  const needsAwait = [type, ...contents].some((one) => disposerOf(one) && !one.property("Symbol.dispose"));
  return {
    name: name ?? "value",
    releasers: [
      ...tagged.map((member) => member.name),
      ...[...configured, ...ENDING_NAMES].filter((method) => names.has(method)),
      ...methodsCalledBy(disposerOf(type)?.declarations[0]?.implementation),
      ...DISPOSERS,
    ],
    afterRelease: sparing(project, type, resourceTagOf(project, type) ? closed() : DISPOSED),
    declaration: disposerOf(type) && (needsAwait ? "await using" : "using"),
    ignorable: name === "Disposable",
    callable: type.callSignatures.length > 0,
  };
});

/** The methods that a disposer calls on its own object, which do the releasing for it. */
export function methodsCalledBy(disposer: FunctionNode | undefined): string[] {
  return (disposer?.nodes ?? []).flatMap((node) => {
    const callee =
      node.kind === "Call" && receiverOf(node)?.kind === "This" ? unwrapped(node.callee) : undefined;
    return (callee?.kind === "Member" && callee.key) || [];
  });
}

/** A frame that comes out of a decoder or a stream is its receiver's to close. */
export function frameResourceOf(project: Project, type: Type): Resource | undefined {
  return type.mayBePlatform(FRAMES.map(({ name }) => name)) ? resourceOf(project, type) : undefined;
}

/** What is left of a value of this type once it has been disposed. */
export const stateAfterDispose = remembered((project, declared: Type): SpentState => {
  const [type = declared] = successMembers(declared);
  const state =
    modelledResourceOf(project, type)?.afterRelease ?? (resourceTagOf(project, type) ? closed() : DISPOSED);
  return sparing(project, type, state);
});

/** The same state, but for the members that are said to survive it. */
export function sparing(project: Project, type: Type, state: SpentState): SpentState {
  const survivors = survivorsOf(project, type);
  return survivors.length > 0 ? { ...state, harmless: [...state.harmless, ...survivors] } : state;
}

/** A container or a resource: something that has one owner. */
export function isHandle(project: Project, type: Type): boolean {
  if (isReadOnly(markerOf(project, type))) return false;
  return !!resourceOf(project, type) || type.present.some((member) => resourceTagOf(project, member));
}
