/** Which types are read-only views, and which would let a view be written. */
import type { Sym } from "../../compiler/symbol.js";
import type { Type } from "../../compiler/type.js";
import { isReadOnly, markerOf, type Marker } from "../../contracts/markers.js";
import { PLATFORM_MODELS } from "../../contracts/modelled.js";
import { remembered, type Project } from "../../contracts/project.js";
import type { Model } from "../../models/model.js";
import { counterparts, isInstance, objectMembers, partAt, partsOf, type Keys } from "../values/parts.js";

/** A `Borrowed` or `Shared` object, and where in some value it lies. */
export interface View {
  readonly marker: Marker;
  readonly keys: Keys;
}

/** How far into a type a view, or a writable member, is looked for. */
const DEPTH = 4;

export const viewMarkerOf = remembered((project, type: Type): Marker | undefined => {
  // A spread takes the phantom key along, although what it makes is a new object.
  const marker = type.is("Anonymous") ? undefined : markerOf(project, type);
  // So does a mapped type that strips `readonly`.
  return isReadOnly(marker) && !(type.is("Mapped") && hasWritableMember(type)) ? marker : undefined;
});

/** Whether a view given this type could come to harm. It is asked first, because declared types are cheap. */
export function mayExpose(project: Project, target: Type): boolean {
  return objectMembers(target).some((member) => !member.isUnknowable && !viewMarkerOf(project, member));
}

const answersOnViews = remembered<Type, boolean[]>(() => []);

/** Whether a value of this type may be a view, or have one inside. */
export function holdsView(project: Project, type: Type, depth = DEPTH): boolean {
  // A class keeps the types of its fields wherever it goes, so only its type arguments can differ.
  const variablePartsOf = (member: Type): readonly Type[] =>
    depth === 0 ? [] : isInstance(member) ? member.typeArguments : [...partsOf(project, member).values()];
  return (answersOnViews(project, type)[depth] ??= objectMembers(type).some(
    (member) =>
      viewMarkerOf(project, member) ||
      variablePartsOf(member).some((part) => holdsView(project, part, depth - 1)),
  ));
}

/** The first view on the way along `keys`, including its two ends. */
export function viewAlong(project: Project, type: Type, keys: Keys): View | undefined {
  let level = objectMembers(type);
  for (let at = 0; ; at++) {
    const marker = level.map((member) => viewMarkerOf(project, member)).find(Boolean);
    if (marker) return { marker, keys: keys.slice(0, at) };
    const key = keys[at];
    if (key === undefined) return undefined;
    level = [
      ...new Set(level.flatMap((member) => partAt(project, member, key) ?? []).flatMap(objectMembers)),
    ];
  }
}

/**
 * A view in `source` that could be written once the value has the type `target`. With `isCopied`, only those
 * members of the source go there, in a new object.
 */
export function exposedView(
  project: Project,
  source: Type,
  target: Type,
  isCopied?: (key: string) => boolean,
  depth = DEPTH,
): View | undefined {
  if (source === target && !isCopied) return undefined;
  // An instance does lose the types of its fields when it is taken for a plain record.
  const losesClass = depth === DEPTH && source.present.some(isInstance) && !target.present.some(isInstance);
  if (!losesClass && !holdsView(project, source, depth)) return undefined;
  for (const member of objectMembers(source)) {
    const marker = isCopied ? undefined : viewMarkerOf(project, member);
    const verdicts = counterparts(member, target).map((each) => {
      if (!marker) return exposedPart(project, member, each, isCopied, depth);
      return isWritable(project, each) ? { marker, keys: [] } : undefined;
    });
    if (verdicts[0] && verdicts.every(Boolean)) return verdicts[0];
  }
  return undefined;
}

function exposedPart(
  project: Project,
  source: Type,
  target: Type,
  isCopied: ((key: string) => boolean) | undefined,
  depth: number,
): View | undefined {
  if (depth === 0 || viewMarkerOf(project, target)) return undefined;
  for (const [key, part] of partsOf(project, source)) {
    const wanted = isCopied?.(key) === false ? undefined : partAt(project, target, key);
    const view = wanted && exposedView(project, part, wanted, undefined, depth - 1);
    if (view) return { ...view, keys: [key, ...view.keys] };
  }
  return undefined;
}

/** Whether anything can be changed through a value of this type, at any depth. */
export const isWritable = remembered((project, type: Type): boolean => {
  const depths = new Map([[type, 0]]);
  for (const [next, depth] of depths) {
    if (next.isUnknowable || next.isCallable || viewMarkerOf(project, next)) continue;
    // `view as T` gives back the very type that the view was made to restrict.
    if (next.kind === "parameter" ? depth === 0 : hasWritableMember(next)) return true;
    const parts = depth < DEPTH ? [...partsOf(project, next).values()].flatMap(objectMembers) : [];
    for (const part of parts) if (!depths.has(part)) depths.set(part, depth + 1);
  }
  return false;
});

function hasWritableMember({ hasWritableIndex, properties }: Type): boolean {
  // A user's own methods are callable on the view as well, so their type changes nothing.
  const isWriting = (member: Sym): boolean =>
    member.isMethod ? isMutator(member) : !member.isReadonly && !member.type.isCallable;
  return hasWritableIndex || properties.some((member) => !member.isSymbolKeyed && isWriting(member));
}

/** The models of the platform's methods of a name that change their receiver. */
export function mutatorsNamed(name: string | undefined): readonly Model[] {
  const writes = ({ effects }: Model): boolean =>
    effects.some((effect) => effect.does === "use" && effect.access === "write" && effect.on[0] === "this");
  return PLATFORM_MODELS.get(name ?? "")?.filter(writes) ?? [];
}

function isMutator({ name, declarations }: Sym): boolean {
  return mutatorsNamed(name).some(({ of }) =>
    declarations.some(
      ({ origin, owner }) => origin === "platform" && (!of || of.includes(owner?.name ?? "")),
    ),
  );
}
