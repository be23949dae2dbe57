import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { FileFacts } from "../file.js";
import { isBorrow, isOwning, markerOf, type Marker } from "../markers.js";
import { memoizeInProgram } from "../memo.js";
import { intrinsicDeclared, parameterAt, parameterTypeAt, signatureOf, thisTypeOf } from "../signatures.js";
import { calleeName, type Call } from "../syntax.js";
import { isPrimitive, mayBePlatformType, successMembers, typeArgumentsOf, typeOf } from "../types.js";

const STORING_METHOD =
  /^(?:push|unshift|splice|fill|add|set|put|insert|append|prepend|enqueue|offer|store|send|write|give|replace)(?![a-z])/;

/** Their parameters are spelt for inference, and show no marker. */
const LENDING_INTRINSICS = new Map<string, Marker>([
  ["borrow", "Borrowed"],
  ["borrowMut", "BorrowedMut"],
]);

/** What a signature asks of one operand. */
export interface Expectation {
  readonly marker: Marker | undefined;
  readonly type: ts.Type | undefined;
  /** A collection keeps the argument. */
  readonly stores: boolean;
}

const NO_EXPECTATION: Expectation = { marker: undefined, type: undefined, stores: false };
const STORED: Expectation = { ...NO_EXPECTATION, stores: true };

export function isStoringMethod(name: string | undefined): boolean {
  return STORING_METHOD.test(name ?? "");
}

export function expectationOf(facts: FileFacts, call: Call, position: number): Expectation {
  const signature = facts.usesMarkers ? signatureOf(facts, call) : undefined;
  if (!signature) return NO_EXPECTATION;
  if (fillsCollection(facts, call)) return STORED;
  const expectation = (expectationsOf(facts, signature)[position] ??= expectationAt(
    facts,
    signature,
    position,
  ));
  // A collection of `Owned` takes what it stores, not what it looks up.
  return expectation.stores && !isStoringMethod(calleeName(call)) ? NO_EXPECTATION : expectation;
}

/** `new Set([doc])` stores as `add` does, although its parameter's type is only inferred. */
function fillsCollection(facts: FileFacts, call: Call): boolean {
  if (call.type !== Syntax.NewExpression || call.arguments[0]?.type !== Syntax.ArrayExpression) return false;
  const type = typeOf(facts, call);
  const contents = typeArgumentsOf(facts, type).map((content) => markerOf(facts, content));
  return (
    contents.some(isOwning) && !contents.some(isBorrow) && mayBePlatformType(facts, type, ["Set", "Map"])
  );
}

const expectationsOf = memoizeInProgram<FileFacts, ts.Signature, Expectation[]>(() => []);

function expectationAt(facts: FileFacts, signature: ts.Signature, position: number): Expectation {
  const type = parameterTypeAt(facts, signature, position);
  if (!type) return NO_EXPECTATION;
  const lent =
    signature.declaration && LENDING_INTRINSICS.get(intrinsicDeclared(signature.declaration) ?? "");
  return {
    marker: lent ?? markerOfParameter(facts, type),
    type,
    stores: isElementParameter(facts, signature, position),
  };
}

/** `Owned<Doc> | PromiseLike<Owned<Doc>>`, as a promise's `resolve` has it, takes an owned value too. */
function markerOfParameter(facts: FileFacts, type: ts.Type): Marker | undefined {
  if (!type.isUnion()) return markerOf(facts, type);
  const markers = successMembers(type).map((member) => !isPrimitive(member) && markerOf(facts, member));
  return markerOf(facts, type) ?? markers.find((marker): marker is Marker => !!marker && isOwning(marker));
}

/** Whether a method's parameter is declared as a bare type parameter of its class. */
function isElementParameter(facts: FileFacts, signature: ts.Signature, position: number): boolean {
  const method = signature.declaration;
  if (!method || !(compiler.isMethodSignature(method) || compiler.isMethodDeclaration(method))) return false;
  const annotation = (
    parameterAt(signature, position)?.valueDeclaration as ts.ParameterDeclaration | undefined
  )?.type;
  const element = annotation && compiler.isArrayTypeNode(annotation) ? annotation.elementType : annotation;
  if (!element || !compiler.isTypeReferenceNode(element) || element.typeArguments) return false;
  const declaration = facts.checker.getSymbolAtLocation(element.typeName)?.declarations?.[0];
  return !!declaration && compiler.isTypeParameterDeclaration(declaration) && declaration.parent !== method;
}

/** The marker on a method's `this` parameter. */
export function receiverMarkerOf(facts: FileFacts, call: Call): Marker | undefined {
  const signature = facts.usesMarkers ? signatureOf(facts, call) : undefined;
  const type = signature && thisTypeOf(facts, signature);
  return type && markerOf(facts, type);
}
