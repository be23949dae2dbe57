import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { FileFacts } from "../file.js";
import { isReadOnly, markerOf, type Marker } from "../markers.js";
import { memoizeIn } from "../memo.js";
import { writesOfMethod } from "../mutation.js";
import { isPlatformSymbol } from "../origin.js";
import { isCallable, isInstance, isMethod, isSymbolKeyed, partAt, partsOf, type Path } from "../parts.js";
import { isPrimitive, isUnknowable, objectFlagsOf, successMembers, typeArgumentsOf } from "../types.js";

/** A `Borrowed` or `Shared` object, and where in some value it lies. */
export interface View {
  readonly marker: Marker;
  readonly path: Path;
}

/** How far into a type a view, or a writable member, is looked for. */
const DEPTH = 4;

export function objectMembers(type: ts.Type): readonly ts.Type[] {
  return successMembers(type).filter((member) => !isPrimitive(member));
}

function viewMarkerOf(facts: FileFacts, type: ts.Type): Marker | undefined {
  // A spread takes the phantom key along, although what it makes is a new object.
  if (objectFlagsOf(type) & compiler.ObjectFlags.Anonymous) return undefined;
  const marker = markerOf(facts, type);
  if (!isReadOnly(marker)) return undefined;
  // So does a mapped type that strips `readonly`.
  return objectFlagsOf(type) & compiler.ObjectFlags.Mapped && hasWritableMember(facts, type)
    ? undefined
    : marker;
}

/** Whether a view given this type could come to harm. It is asked first, because declared types are cheap. */
export function mayExpose(facts: FileFacts, target: ts.Type): boolean {
  return objectMembers(target).some((member) => !isUnknowable(member) && !viewMarkerOf(facts, member));
}

const reachesView = memoizeIn<FileFacts, number, Map<ts.Type, boolean>>(() => new Map());

/** Whether a value of this type may be a view, or have one inside. */
export function holdsView(facts: FileFacts, type: ts.Type, depth = DEPTH): boolean {
  const answers = reachesView(facts, depth);
  const answer =
    answers.get(type) ??
    objectMembers(type).some(
      (member) =>
        viewMarkerOf(facts, member) !== undefined ||
        (depth > 0 && variablePartsOf(facts, member).some((part) => holdsView(facts, part, depth - 1))),
    );
  answers.set(type, answer);
  return answer;
}

/** A class keeps the types of its fields wherever it goes, so only its type arguments can differ. */
function variablePartsOf(facts: FileFacts, type: ts.Type): readonly ts.Type[] {
  return isInstance(type) ? typeArgumentsOf(facts, type) : [...partsOf(facts, type).values()];
}

/** The first view on the way along `path`, including its two ends. */
export function viewAlong(facts: FileFacts, type: ts.Type, path: Path): View | undefined {
  let level = objectMembers(type);
  for (let at = 0; at <= path.length; at++) {
    const marker = level.map((member) => viewMarkerOf(facts, member)).find(Boolean);
    if (marker) return { marker, path: path.slice(0, at) };
    const step = path[at];
    if (step === undefined) break;
    level = [...new Set(level.flatMap((member) => partAt(facts, member, step) ?? []).flatMap(objectMembers))];
  }
  return undefined;
}

/** The members of `target` that a `source` is taken for. */
export function counterparts({ checker }: FileFacts, source: ts.Type, target: ts.Type): readonly ts.Type[] {
  const members = objectMembers(target);
  const fitting =
    members.length > 1 ? members.filter((each) => checker.isTypeAssignableTo(source, each)) : [];
  return fitting.length > 0 ? fitting : members;
}

/** A view in `source` that could be written once the value has the type `target`. */
export function exposedView(
  facts: FileFacts,
  source: ts.Type,
  target: ts.Type,
  depth = DEPTH,
): View | undefined {
  if (source === target || !holdsView(facts, source, depth)) return undefined;
  for (const member of objectMembers(source)) {
    const marker = viewMarkerOf(facts, member);
    const verdicts = counterparts(facts, member, target).map((each) => {
      if (!marker) return exposedPart(facts, member, each, () => true, depth);
      return isWritable(facts, each) ? { marker, path: [] } : undefined;
    });
    if (verdicts[0] && verdicts.every(Boolean)) return verdicts[0];
  }
  return undefined;
}

/** The same for a shallow copy of `source`, which has only the members that `isCopied` accepts. */
export function exposedPart(
  facts: FileFacts,
  source: ts.Type,
  target: ts.Type,
  isCopied: (step: string) => boolean,
  depth = DEPTH,
): View | undefined {
  if (depth === 0 || viewMarkerOf(facts, target)) return undefined;
  for (const [step, part] of partsOf(facts, source)) {
    const wanted = isCopied(step) ? partAt(facts, target, step) : undefined;
    const view = wanted && exposedView(facts, part, wanted, depth - 1);
    if (view) return { ...view, path: [step, ...view.path] };
  }
  return undefined;
}

/** Whether anything can be changed through a value of this type, at any depth. */
const isWritable = memoizeIn((facts: FileFacts, type: ts.Type): boolean => {
  const depths = new Map([[type, 0]]);
  for (const [next, depth] of depths) {
    if (isUnknowable(next) || isCallable(next) || viewMarkerOf(facts, next)) continue;
    // `view as T` gives back the very type that the view was made to restrict.
    if (next.isTypeParameter() ? depth === 0 : hasWritableMember(facts, next)) return true;
    const parts = depth < DEPTH ? [...partsOf(facts, next).values()].flatMap(objectMembers) : [];
    for (const part of parts) if (!depths.has(part)) depths.set(part, depth + 1);
  }
  return false;
});

function hasWritableMember(facts: FileFacts, type: ts.Type): boolean {
  const { checker } = facts;
  return (
    checker.getIndexInfosOfType(type).some(({ isReadonly }) => !isReadonly) ||
    type.getProperties().some((member) => {
      if (isSymbolKeyed(member)) return false;
      // A user's own methods are callable on the view as well, so their type changes nothing.
      if (isMethod(member)) return isPlatformSymbol(member) && writesOfMethod(facts, member).length > 0;
      return !isReadOnlyMember(member) && !isCallable(checker.getTypeOfSymbol(member).getNonNullableType());
    })
  );
}

/** The compiler has no public way to ask whether a mapped type or `as const` made a member `readonly`. */
const internals = compiler as unknown as {
  getCheckFlags(symbol: ts.Symbol): number;
  CheckFlags: { Readonly: number };
};

function isReadOnlyMember(member: ts.Symbol): boolean {
  const { flags, valueDeclaration } = member;
  if (internals.getCheckFlags(member) & internals.CheckFlags.Readonly) return true;
  if (flags & compiler.SymbolFlags.Accessor) return !(flags & compiler.SymbolFlags.SetAccessor);
  const modifiers = valueDeclaration ? compiler.getCombinedModifierFlags(valueDeclaration) : 0;
  return (modifiers & compiler.ModifierFlags.Readonly) !== 0;
}
