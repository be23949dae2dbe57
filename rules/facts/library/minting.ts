import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import {
  functionAround,
  isCast,
  isCastToAnything,
  isConstCast,
  isTooDeep,
  uncast,
  writtenTypeOf,
  type Cast,
} from "../expressions.js";
import type { FileFacts } from "../file.js";
import { isReadOnly, markerOf, type Marker } from "../markers.js";
import { isPlatformSymbol } from "../origin.js";
import { isInstance, partAt, partsOf, type Path } from "../parts.js";
import { tagsOf } from "../tags.js";
import { isUnknowable, narrowedTypeOf, objectFlagsOf, successMembers, typeOf } from "../types.js";
import { counterparts, objectMembers } from "./views.js";

/** A marker that a cast gives to a value that has no right to it. */
export interface Minted {
  readonly operand: TSESTree.Node;
  readonly marker: Marker;
  /** Where in the operand the marked value lies. */
  readonly path: Path;
  readonly from: Marker | undefined;
}

type Forgery = Omit<Minted, "operand">;

const DEPTH = 4;

/** The "Accepts" column of the markers' table. */
function accepts(wanted: Marker, held: Marker | undefined): boolean {
  if (wanted === "Borrowed") return true;
  if (wanted === "BorrowedMut") return !isReadOnly(held);
  return wanted === held || (wanted === "Owned" && held === "Unique");
}

export function mintedBy(facts: FileFacts, cast: Cast): Minted | undefined {
  if (isCast(cast.parent) || isConstCast(cast)) return undefined;
  const operand = uncast(cast);
  const target = isTooDeep(operand) ? undefined : targetOf(facts, cast);
  // Such casts abound in generic code, where the parts of a type cost most to work out.
  const depth = isCastToAnything(cast) ? 0 : DEPTH;
  const forgery = target && forgeryIn(facts, () => typeOf(facts, operand), target, depth);
  return forgery && !isInsideMaker(facts, cast) ? { ...forgery, operand } : undefined;
}

function targetOf(facts: FileFacts, cast: Cast): ts.Type | undefined {
  if (!isCastToAnything(cast)) return writtenTypeOf(facts, cast.typeAnnotation);
  return facts.checker.getContextualType(facts.tsNode(cast) as ts.Expression);
}

/** `own` and its kin are where markers come from. */
function isInsideMaker(facts: FileFacts, cast: Cast): boolean {
  const owner = functionAround(cast);
  return !!owner && tagsOf(facts.tsNode(owner)).some(({ name }) => name === "borrowck");
}

function forgeryIn(
  facts: FileFacts,
  sourceOf: () => ts.Type,
  target: ts.Type,
  depth: number,
): Forgery | undefined {
  const marker = markerOf(facts, target);
  if (marker === "Borrowed" || !(marker || spellsMarker(facts, target, depth, false))) return undefined;
  const source = sourceOf();
  // `new Map()` and `Array(3)` have `any` for the elements that they do not have yet.
  if (source === target || (depth < DEPTH && source.flags & compiler.TypeFlags.Any)) return undefined;

  const held = successMembers(source).map((member) => markerOf(facts, member));
  if (held.length === 0) return undefined;
  // One fitting member makes the cast a narrowing.
  if (marker)
    return held.some((each) => accepts(marker, each)) ? undefined : { marker, path: [], from: held[0] };
  if (isUnknowable(source)) return spellsMarker(facts, target, depth, true);

  const verdicts = objectMembers(source).flatMap((member) =>
    counterparts(facts, member, target).map((wanted) => forgeryInParts(facts, member, wanted, depth)),
  );
  return verdicts.every(Boolean) ? verdicts[0] : undefined;
}

function forgeryInParts(
  facts: FileFacts,
  source: ts.Type,
  target: ts.Type,
  depth: number,
): Forgery | undefined {
  for (const [step, wanted] of depth > 0 ? partsOf(facts, target) : []) {
    const part = partAt(facts, source, step);
    const forgery = part && forgeryIn(facts, () => part, wanted, depth - 1);
    if (forgery) return { ...forgery, path: [step, ...forgery.path] };
  }
  return undefined;
}

/**
 * A marker inside `type` that not every value has a right to. With `inSight`, only one that the cast itself
 * shows: `data as Job` may well give a job back its type.
 */
function spellsMarker(facts: FileFacts, type: ts.Type, depth: number, inSight: boolean): Forgery | undefined {
  const paths = new Map<ts.Type, Path>([[type, []]]);
  for (const [next, path] of paths) {
    const marker = markerOf(facts, next);
    if (marker && marker !== "Borrowed" && !(inSight && marker === "BorrowedMut"))
      return { marker, path, from: undefined };
    for (const member of marker || path.length >= depth ? [] : objectMembers(next)) {
      // What is inside an instance was put there by its class, and no cast can speak for it.
      if (isInstance(member) || (inSight && !isSpeltOut(facts, member))) continue;
      for (const [step, part] of partsOf(facts, member))
        if (!paths.has(part)) paths.set(part, [...path, step]);
    }
  }
  return undefined;
}

function isSpeltOut({ checker }: FileFacts, type: ts.Type): boolean {
  const isLiteral = (objectFlagsOf(type) & compiler.ObjectFlags.Anonymous) !== 0;
  return !type.aliasSymbol && (isLiteral || checker.isTupleType(type) || isPlatformSymbol(type.getSymbol()));
}

/** The `Doc` of a cast to `Owned<Doc>`, if the operand is one already, so that a maker can replace the cast. */
export function contentOfCast(facts: FileFacts, cast: Cast): TSESTree.TypeNode | undefined {
  const { typeAnnotation } = cast;
  const [content, other] =
    (typeAnnotation.type === Syntax.TSTypeReference && typeAnnotation.typeArguments?.params) || [];
  if (!content || other) return undefined;
  const { checker } = facts;
  const type = writtenTypeOf(facts, content);
  const fits =
    checker.isTypeAssignableTo(narrowedTypeOf(facts, uncast(cast)), type) &&
    checker.isTypeAssignableTo(writtenTypeOf(facts, typeAnnotation), type);
  return fits ? content : undefined;
}
