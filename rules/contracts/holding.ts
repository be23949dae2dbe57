/** What a type has inside it that the markers care about: owned values, borrows, functions, or any object. */
import type { Type } from "../compiler/type.js";
import { isBorrow, isDeferred, isOwning, markerOf, successMembers, type Marker } from "./markers.js";
import { remembered, type Project } from "./project.js";

const DEEPEST = 4;
/** A type with more inside it than this is not searched to the end. */
const BROADEST = 200;
const COLLECTION = /^(?:(?:Readonly)?(?:Array|Set|Map)|WeakMap|Promise|PromiseLike)$/;
const ITERATOR = /Iterator(?:Object)?$/;

export function isInstance(type: Type): boolean {
  return type.present.some(({ parts }) => parts.some(({ symbol }) => symbol?.is("Class")));
}

/** The types of the fields of an object. Built-ins have none that matter. */
export const fieldsOf = remembered((_, type: Type): ReadonlyMap<string, Type> => {
  const fields = type.properties.filter(
    (member) => member.is("Property") && !member.isSymbolKeyed && !member.isMethod && !member.isPlatform,
  );
  return new Map(fields.map(({ name, type: field }) => [name, field]));
});

function argumentsOf({ parts }: Type, names: RegExp): Type[] {
  return parts.flatMap((part) =>
    part.isTuple || (part.symbol?.isPlatform && names.test(part.symbol.name)) ? part.typeArguments : [],
  );
}

/** The elements, keys or fields of one member of a union. */
const contentsOf = remembered((project, type: Type): readonly Type[] => {
  const elements = argumentsOf(type, COLLECTION);
  if (elements.length > 0) return elements;
  if (type.isCallable || (type.symbol?.isPlatform && !type.is("Mapped"))) return [];
  const indexed = type.stringIndex ?? type.numberIndex;
  return [...fieldsOf(project, type).values(), ...(indexed ? [indexed] : [])];
});

/** What a walk of a value, or a list of its members, gives. */
export const elementsOf = remembered((project, type: Type): readonly Type[] =>
  successMembers(type)
    .filter(({ isPrimitive }) => !isPrimitive)
    .flatMap((member) => [...contentsOf(project, member), ...argumentsOf(member, ITERATOR).slice(0, 1)]),
);

/** Searches records and collections up to the first marker. An instance answers for its fields itself. */
function holds(project: Project, start: Type, isWanted: (marker: Marker) => boolean): boolean {
  const depths = new Map(successMembers(start).map((member) => [member, 0]));
  for (const [type, depth] of depths) {
    const marker = markerOf(project, type);
    if (marker && isWanted(marker)) return true;
    if (marker || type.isPrimitive || depth === DEEPEST || depths.size > BROADEST) continue;
    if (isInstance(type) || isDeferred(type)) continue;
    for (const content of contentsOf(project, type).flatMap(successMembers))
      if (!depths.has(content)) depths.set(content, depth + 1);
  }
  return false;
}

/** Whether a value moves when it is given away: it is owned, or is a record, collection or promise of what is. */
export const isMovable = remembered((project, type: Type): boolean => {
  const marker = markerOf(project, type);
  return marker ? isOwning(marker) : holds(project, type, isOwning);
});

export const holdsBorrow = remembered((project, type: Type): boolean => holds(project, type, isBorrow));

export const holdsExclusive = remembered((project, type: Type): boolean =>
  holds(project, type, (marker) => marker === "BorrowedMut"),
);

/** Whether an instance with no marker has a field that can be moved out of it. */
export const hasMovableField = remembered(
  (project, type: Type): boolean =>
    isInstance(type) && elementsOf(project, type).some((field) => isMovable(project, field)),
);

/** Whether a value is a function, or has one directly in it, and so may capture a borrow. */
export const holdsFunction = remembered((project, type: Type): boolean =>
  successMembers(type.settled).some(
    (member) =>
      !member.isPrimitive &&
      (member.isCallable ||
        (!isInstance(member) &&
          (contentsOf(project, member).some(({ isCallable }) => isCallable) ||
            member.properties.some(({ isMethod, isPlatform }) => isMethod && !isPlatform)))),
  ),
);

/** Whether it matters who else has such a value. Nobody can change a primitive, a function or a shared value. */
export const hasIdentity = remembered((project, type: Type): boolean =>
  type.present.some(
    (member) =>
      !member.isPrimitive &&
      !member.isUnknowable &&
      !member.isCallable &&
      markerOf(project, member) !== "Shared",
  ),
);
