import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import type { Resource } from "../effects.js";
import type { FileFacts } from "../file.js";
import { isOwning, markerOf } from "../markers.js";
import { memoize, memoizeInProgram } from "../memo.js";
import { childrenOf, implementationOf } from "../mutation.js";
import { originOf } from "../origin.js";
import { declaredName } from "../platform/lookup.js";
import { declarationCalled } from "../quick-types.js";
import { intrinsicDeclared, signatureOf, tagsOfCall } from "../signatures.js";
import { calleeName, receiverOf, type Call } from "../syntax.js";
import { tagsOf, type Tag, type TagName } from "../tags.js";
import { isPrimitive, settledType, signaturesOf, successMembers, typeOf } from "../types.js";
import { FACTORY_DEPTH } from "../vocabulary.js";
import { configuredFor } from "./configured.js";
import { describeResource, resourceOf, resourceTagOf } from "./resources.js";

/** A function with such a name probably hands out something that stays another's to release. */
const LOOKUP_NAME =
  /^(?:get|find|lookup|peek|current|shared|cached|default|use|ensure|at|first|last|resolve)(?![a-z])/;
const COPY_NAME = /^(?:clone|tryClone|try_clone|dup|duplicate|fork|copy|move)$/;
const FRESH_PLATFORM_CALL =
  /^(?:open|opendir|opendirSync|createImageBitmap|transferToImageBitmap|clone|move)$/;
const MAKING_INTRINSICS = ["clone", "tryClone", "own", "unique", "unpack"];

const isResourceTag = ({ name }: Tag): boolean => name === "resource";

/** The resource that a call outside the platform table makes its caller's to release. */
export function acquisitionOf(facts: FileFacts, call: Call): Resource | undefined {
  const tags =
    facts.usesMarkers || facts.vocabulary.tagged.has(declaredName(facts, call) ?? "")
      ? tagsOfCall(facts, call)
      : [];
  const isPromised =
    tags.some(({ name }) => name === "acquires") ||
    configuredFor(facts, facts.settings.acquires, call).length > 0;
  const declaration = declarationOf(facts, call);
  if (!isPromised && declaration && originOf(declaration) === "platform") return undefined;

  if (!isPromised && !mayGiveResource(facts, call, declaration)) return undefined;

  const result = settledType(facts, typeOf(facts, call));
  const resource = resourceOf(facts, result);
  if (isPromised) return resource ?? describeResource(facts, result);
  const has = (wanted: TagName): boolean => tags.some(({ name }) => name === wanted);
  // A container that only borrows its content has nothing to release.
  const onlyBorrows =
    has("lends") && successMembers(result).some((type) => resourceTagOf(facts, type)?.subject);
  if (!resource || has("forwards") || onlyBorrows) return undefined;
  if (call.type === Syntax.NewExpression)
    return declaration && sharesThis(declaration) ? undefined : resource;
  if (!declaration) return undefined;

  const makes = ({ name, subject = "" }: Tag): boolean =>
    name === "consumes" || name === "locks" || (name === "borrowck" && MAKING_INTRINSICS.includes(subject));
  if (tags.some(makes)) return resource;

  const name = calleeName(call) ?? "";
  const receiver = receiverOf(call);
  const owners = receiver ? successMembers(typeOf(facts, receiver)) : [];
  const isStatic = compiler.getCombinedModifierFlags(declaration) & compiler.ModifierFlags.Static;
  const isFluent =
    !isStatic &&
    !COPY_NAME.test(name) &&
    owners.some((owner) => describeResource(facts, owner).name === resource.name);
  if (tagsOf(declaration.parent).some(isResourceTag) || owners.some((owner) => resourceTagOf(facts, owner)))
    return isFluent ? undefined : resource;
  const implementation = bodyBehind(facts, declaration);
  if (implementation && isFactory(facts, implementation)) return resource;
  if (returnsTypeParameter(facts, declaration)) return undefined;
  if (isOwning(markerOf(facts, result))) return resource;
  if (implementation) return undefined;
  return isFluent || LOOKUP_NAME.test(name) ? undefined : resource;
}

/** The overloads of a constructor have one author and one body, so the first will do. */
function declarationOf(facts: FileFacts, call: Call): ts.Signature["declaration"] {
  const isNew = call.type === Syntax.NewExpression;
  return (isNew ? signaturesOf(typeOf(facts, call.callee), true)[0] : signatureOf(facts, call))?.declaration;
}

/** The function that runs for a signature, which may be one of its overloads. */
function bodyBehind(facts: FileFacts, declaration: ts.Declaration): ReturnType<typeof implementationOf> {
  const name = compiler.getNameOfDeclaration(declaration);
  const overloads = (name && facts.checker.getSymbolAtLocation(name)?.declarations) ?? [];
  return [declaration, ...overloads].map(implementationOf).find(Boolean);
}

/** Rules a call out by its written return type, which saves resolving a generic one. */
function mayGiveResource(facts: FileFacts, call: Call, declaration: ts.Node | undefined): boolean {
  if (declaration && ["borrow", "borrowMut", "isErr", "err"].includes(intrinsicDeclared(declaration) ?? ""))
    return false;
  if (call.type === Syntax.NewExpression) return true;
  if (declaration && onlyHandsOut(facts, declaration)) return false;
  const signature = signatureOf(facts, call);
  return !!signature && !isPrimitive(signature.getReturnType());
}

/** Where nothing is tagged, not even the markers, a body decides; reading it is cheaper than inferring its result. */
function onlyHandsOut(facts: FileFacts, declaration: ts.Node): boolean {
  const implementation = implementationOf(declaration);
  if (!implementation || implementation.type || facts.vocabulary.hasTags) return false;
  return !isFactory(facts, implementation);
}

function returnsTypeParameter(
  facts: FileFacts,
  declaration: ts.SignatureDeclaration | ts.JSDocSignature,
): boolean {
  const signature = facts.checker.getSignatureFromDeclaration(declaration as ts.SignatureDeclaration);
  const declared = signature && settledType(facts, signature.getReturnType());
  return !declared || successMembers(declared).some(({ flags }) => flags & compiler.TypeFlags.Instantiable);
}

/** The nodes of a body, without those of the functions in it unless `nested` is set. */
function nodesOf(body: ts.Node, nested: boolean): ts.Node[] {
  const nodes = [body];
  for (const node of nodes) if (nested || !compiler.isFunctionLike(node)) nodes.push(...childrenOf(node));
  return nodes;
}

/** A constructor that passes `this` on may have registered it with an owner. */
const sharesThis = memoize((constructor: ts.Node): boolean => {
  if (tagsOf(constructor.parent).some(isResourceTag)) return false;
  const body = implementationOf(constructor)?.body;
  return nodesOf(body ?? constructor, false).some((node) => {
    if (node.kind !== compiler.SyntaxKind.ThisKeyword || !compiler.isCallExpression(node.parent))
      return false;
    return !/\.(?:bind|register|freeze|seal|assign|defineProperty)$/.test(node.parent.expression.getText());
  });
});

const isFactory = memoizeInProgram((facts: FileFacts, implementation: { body: ts.Node }): boolean =>
  returnsFresh(facts, implementation, FACTORY_DEPTH),
);

/** Whether everything that a function returns was made for its caller alone. */
function returnsFresh(facts: FileFacts, { body }: { body: ts.Node }, depth: number): boolean {
  const returned = compiler.isBlock(body)
    ? nodesOf(body, false).flatMap((node) => (compiler.isReturnStatement(node) && node.expression) || [])
    : [body];
  return depth > 0 && returned.length > 0 && returned.every((value) => isFresh(facts, value, body, depth));
}

function isFresh(facts: FileFacts, value: ts.Node, body: ts.Node, depth: number): boolean {
  const fresh = (inner: ts.Node): boolean => isFresh(facts, inner, body, depth);
  if (compiler.isNewExpression(value) || compiler.isObjectLiteralExpression(value)) return true;
  if (value.kind === compiler.SyntaxKind.NullKeyword || value.getText() === "undefined") return true;
  if (compiler.isConditionalExpression(value)) return fresh(value.whenTrue) && fresh(value.whenFalse);
  if (
    compiler.isAwaitExpression(value) ||
    compiler.isParenthesizedExpression(value) ||
    compiler.isAsExpression(value)
  ) {
    return fresh(value.expression);
  }
  if (compiler.isCallExpression(value)) {
    const declaration = declarationCalled(facts, value);
    if (!declaration) return false;
    const name = compiler.getNameOfDeclaration(declaration)?.getText() ?? "";
    if (originOf(declaration) === "platform") return FRESH_PLATFORM_CALL.test(name);
    const tags = [...tagsOf(declaration), ...tagsOf(declaration.parent)].map((tag) => tag.name);
    if (tags.length > 0) return !tags.includes("forwards");
    const implementation = bodyBehind(facts, declaration);
    if (implementation) return returnsFresh(facts, implementation, depth - 1);
    return COPY_NAME.test(name) || (!LOOKUP_NAME.test(name) && !returnsTypeParameter(facts, declaration));
  }
  if (!compiler.isIdentifier(value)) return false;
  const mentions = nodesOf(body, true).filter(
    (node) => compiler.isIdentifier(node) && node.text === value.text,
  );
  const [first, ...others] = mentions.map((node) => node.parent);
  if (!first || !compiler.isVariableDeclaration(first) || !first.initializer) return false;
  const staysLocal = others.every(
    (node) => compiler.isPropertyAccessExpression(node) || compiler.isReturnStatement(node),
  );
  return staysLocal && depth > 0 && isFresh(facts, first.initializer, body, depth - 1);
}

/** Whether a constructor puts the argument at `position` in a field. */
export function constructorKeeps(facts: FileFacts, call: Call, position: number): boolean {
  const declaration = call.type === Syntax.NewExpression ? signatureOf(facts, call)?.declaration : undefined;
  const constructor = declaration && implementationOf(declaration);
  const parameter = constructor?.parameters[position];
  if (!constructor || !parameter) return false;
  if (compiler.isParameterPropertyDeclaration(parameter, constructor)) return true;
  return nodesOf(constructor.body, false).some(
    (node) =>
      compiler.isBinaryExpression(node) &&
      node.operatorToken.kind === compiler.SyntaxKind.EqualsToken &&
      node.right.getText() === parameter.name.getText() &&
      node.left.getText().startsWith("this."),
  );
}
