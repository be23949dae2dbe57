/** Small questions about one value that lowering asks as it goes. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { resourceOf, resourceTagOf } from "./calls/resources.js";
import { compiler } from "./compiler.js";
import { type FileFacts } from "./file.js";
import { isBorrow, isOwning, isReadOnly, markerAt, markerOf, type Marker } from "./markers.js";
import { VIEW_TYPES } from "./platform/transfers.js";
import { unwrapped, type FunctionNode } from "./syntax.js";
import { tagsOf } from "./tags.js";
import {
  isPrimitive,
  mayBePlatformType,
  presentMembers,
  propertyOfType,
  settledType,
  symbolOf,
  typeArgumentsOf,
  typeOf,
} from "./types.js";

export function isPrimitiveAt(facts: FileFacts, node: TSESTree.Node): boolean {
  return node.type === Syntax.Literal || isPrimitive(typeOf(facts, node));
}

export function isView(facts: FileFacts, node: TSESTree.Node): boolean {
  return mayBePlatformType(facts, typeOf(facts, node), [...VIEW_TYPES, "ArrayBufferView"]);
}

/** The expressions that a member access goes through, outermost object first and itself last. */
export function accessPath(node: TSESTree.Node): TSESTree.Node[] {
  let step = unwrapped(node);
  const path = [step];
  while (step.type === Syntax.MemberExpression) path.push((step = unwrapped(step.object)));
  return path.reverse();
}

/** The first marker on the way to a value: `doc.tags` is as marked as `doc`. */
export function markerOnPath(facts: FileFacts, node: TSESTree.Node): Marker | undefined {
  if (!facts.usesMarkers) return undefined;
  for (const step of accessPath(node)) {
    const marker = markerAt(facts, step);
    if (marker) return marker;
  }
  return undefined;
}

/** The step of a member access at which a getter lends out its object's content, as `guard.value` does. */
export function lendingGetterOn(
  facts: FileFacts,
  node: TSESTree.Node,
): { depth: number; marker: Marker } | undefined {
  for (const [depth, step] of accessPath(node).entries()) {
    const marker = markerAt(facts, step);
    if (!marker || !isBorrow(marker)) continue;
    const isGetter = depth > 0 && symbolOf(facts, step)?.declarations?.some(compiler.isGetAccessor);
    return isGetter ? { depth, marker } : undefined;
  }
  return undefined;
}

/** The type that a member of a literal must have, when the whole must have `type`. */
export function memberTypeIn(facts: FileFacts, type: ts.Type, key: string | undefined): ts.Type | undefined {
  const [whole, other] = presentMembers(type);
  if (!whole || other) return undefined;
  const member = key === undefined ? undefined : propertyOfType(facts, whole, key);
  return member
    ? facts.checker.getTypeOfSymbol(member)
    : (whole.getNumberIndexType() ?? whole.getStringIndexType());
}

/** The fields that a spread would take out of a value. */
export function ownedFieldsOf(facts: FileFacts, node: TSESTree.Node): string[] {
  return presentMembers(typeOf(facts, node))
    .flatMap((type) => type.getProperties())
    .filter((member) => isOwning(markerOf(facts, facts.checker.getTypeOfSymbol(member))))
    .map(({ name }) => name);
}

export function hasOwnedElements(facts: FileFacts, node: TSESTree.Node): boolean {
  const type = typeOf(facts, node);
  const element = type.getNumberIndexType() ?? typeArgumentsOf(facts, type)[0];
  return !!element && isOwning(markerOf(facts, element));
}

/** The type that a function says its `return` statements give. */
export function writtenResultOf(facts: FileFacts, { returnType }: FunctionNode): ts.Type | undefined {
  if (!facts.usesMarkers || !returnType || returnType.typeAnnotation.type === Syntax.TSTypePredicate)
    return undefined;
  return settledType(facts, typeOf(facts, returnType.typeAnnotation));
}

export function contextualTypeOf(facts: FileFacts, node: TSESTree.Node): ts.Type | undefined {
  return facts.usesMarkers ? facts.checker.getContextualType(facts.tsNode(node) as ts.Expression) : undefined;
}

/** Whether a function has told its callers, with `@lends`, that its result keeps this parameter. */
export function admitsKeeping(facts: FileFacts, node: FunctionNode, parameter: string): boolean {
  const declaration = facts.tsNode(node.parent.type === Syntax.MethodDefinition ? node.parent : node);
  return tagsOf(declaration).some(({ name, subject }) => name === "lends" && subject === parameter);
}

export function isBinary(facts: FileFacts, node: TSESTree.Node): boolean {
  return isView(facts, node) || mayBePlatformType(facts, typeOf(facts, node), ["ArrayBuffer"]);
}

/** A container or a resource: something that has one owner. */
export function isHandle(facts: FileFacts, node: TSESTree.Node): boolean {
  const type = typeOf(facts, node);
  if (isReadOnly(markerOf(facts, type))) return false;
  return !!resourceOf(facts, type) || presentMembers(type).some((member) => resourceTagOf(facts, member));
}

export function isNumberAt(facts: FileFacts, node: TSESTree.Node): boolean {
  return (typeOf(facts, node).flags & compiler.TypeFlags.NumberLike) !== 0;
}
