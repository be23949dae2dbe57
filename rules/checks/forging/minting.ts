/** Markers that a cast or a type predicate gives to a value that has no right to them. */
import { functionAround } from "../../compiler/syntax.js";
import type { Cast, Expression, Site, SourceFile, TypeNode } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import {
  intrinsicDeclared,
  isReadOnly,
  markerOf,
  successMembers,
  type Marker,
} from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { castsIn, isCastToAnything, uncast } from "../values/expressions.js";
import { counterparts, isInstance, objectMembers, partAt, partsOf, type Keys } from "../values/parts.js";

export interface Forgery {
  readonly marker: Marker;
  /** Where in the value the marked one lies. */
  readonly keys: Keys;
  readonly from: Marker | undefined;
}

export interface Minted extends Forgery {
  readonly cast: Cast;
  readonly operand: Expression;
}

const DEPTH = 4;

export function mintedByCastsIn(project: Project, file: SourceFile): Minted[] {
  const { program } = project;
  return castsIn(file).flatMap((cast) => {
    const operand = uncast(cast);
    const target = isCastToAnything(cast) ? program.contextualTypeOf(cast) : program.writtenType(cast.type);
    // Such casts abound in generic code, where the parts of a type cost most to work out.
    const depth = isCastToAnything(cast) ? 0 : DEPTH;
    const forgery = target && forgeryIn(project, () => program.typeOf(operand), target, depth);
    // `own` and its kin are where markers come from.
    const isInsideMaker = (): boolean => !!intrinsicDeclared(program.declarationOf(functionAround(cast)));
    return forgery && !isInsideMaker() ? [{ ...forgery, cast, operand }] : [];
  });
}

export function mintedByGuardsIn(
  project: Project,
  file: SourceFile,
): (Forgery & { site: Site; parameter: string })[] {
  return file.functions.flatMap((node) => {
    const site = node.returnType;
    const signature = site?.form === "predicate" ? project.program.signatureDeclaredBy(node) : undefined;
    const { position = -1, type } = signature?.predicate ?? {};
    const parameter = signature?.parameters[position];
    const forgery = parameter && type && forgeryIn(project, () => parameter.type, type);
    return forgery && site ? [{ ...forgery, site, parameter: parameter.name }] : [];
  });
}

/** The "Accepts" column of the markers' table. */
function accepts(wanted: Marker, held: Marker | undefined): boolean {
  if (wanted === "Borrowed") return true;
  if (wanted === "BorrowedMut") return !isReadOnly(held);
  return wanted === held || (wanted === "Owned" && held === "Unique");
}

/** A marker that a value would gain by being taken for a `target`. Its type is asked for only if need be. */
export function forgeryIn(
  project: Project,
  sourceOf: () => Type,
  target: Type,
  depth = DEPTH,
): Forgery | undefined {
  const marker = markerOf(project, target);
  if (marker === "Borrowed" || !(marker || spellsMarker(project, target, depth, false))) return undefined;
  const source = sourceOf();
  // `new Map()` and `Array(3)` have `any` for the elements that they do not have yet.
  if (source === target || (depth < DEPTH && source.kind === "any")) return undefined;

  const held = successMembers(source).map((member) => markerOf(project, member));
  if (held.length === 0) return undefined;
  // One fitting member makes the cast a narrowing.
  if (marker)
    return held.some((each) => accepts(marker, each)) ? undefined : { marker, keys: [], from: held[0] };
  if (source.isUnknowable) return spellsMarker(project, target, depth, true);

  const verdicts = objectMembers(source).flatMap((member) =>
    counterparts(member, target).map((wanted) => forgeryInParts(project, member, wanted, depth)),
  );
  return verdicts.every(Boolean) ? verdicts[0] : undefined;
}

function forgeryInParts(project: Project, source: Type, target: Type, depth: number): Forgery | undefined {
  for (const [key, wanted] of depth > 0 ? partsOf(project, target) : []) {
    const part = partAt(project, source, key);
    const forgery = part && forgeryIn(project, () => part, wanted, depth - 1);
    if (forgery) return { ...forgery, keys: [key, ...forgery.keys] };
  }
  return undefined;
}

/**
 * A marker inside `type` that not every value has a right to. With `inSight`, only one that the cast itself
 * shows: `data as Job` may well give a job back its type.
 */
function spellsMarker(project: Project, type: Type, depth: number, inSight: boolean): Forgery | undefined {
  const paths = new Map<Type, Keys>([[type, []]]);
  for (const [next, keys] of paths) {
    const marker = markerOf(project, next);
    if (marker && marker !== "Borrowed" && !(inSight && marker === "BorrowedMut"))
      return { marker, keys, from: undefined };
    for (const member of marker || keys.length >= depth ? [] : objectMembers(next)) {
      // What is inside an instance was put there by its class, and no cast can speak for it.
      if (isInstance(member) || (inSight && !isSpeltOut(member))) continue;
      for (const [key, part] of partsOf(project, member))
        if (!paths.has(part)) paths.set(part, [...keys, key]);
    }
  }
  return undefined;
}

function isSpeltOut(type: Type): boolean {
  return !type.alias && (type.is("Anonymous") || type.isTuple || !!type.symbol?.isPlatform);
}

/** The `Doc` of a cast to `Owned<Doc>`, if the operand is one already, so that a maker can replace the cast. */
export function contentOfCast({ program }: Project, cast: Cast): TypeNode | undefined {
  const [content, other] = cast.type.typeArguments;
  if (!content || other) return undefined;
  const types = [program.typeOf(uncast(cast)), program.writtenType(cast.type)];
  return types.every((type) => type.isAssignableTo(program.writtenType(content))) ? content : undefined;
}
