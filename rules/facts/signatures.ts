import { AST_NODE_TYPES as Syntax } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "./compiler.js";
import type { FileFacts } from "./file.js";
import { memoize, memoizeIn, memoizeInProgram } from "./memo.js";
import { resolvedSignature } from "./quick-types.js";
import { unwrapped, type Call } from "./syntax.js";
import { tagsOf, type Tag } from "./tags.js";
import { signaturesOf, symbolOf, typeArgumentsOf, typeOf } from "./types.js";

/**
 * The overload that a call picks. Its own type parameters stay open unless the call spells them
 * out, so a marker that was merely inferred from an argument is not mistaken for a demand.
 */
export const signatureOf = memoizeIn((facts: FileFacts, call: Call): ts.Signature | undefined => {
  const constructs = call.type === Syntax.NewExpression || call.callee.type === Syntax.Super;
  const candidates = signaturesOf(typeOf(facts, call.callee), constructs);
  if (candidates.length === 0 || (candidates.length === 1 && !call.typeArguments)) return candidates[0];
  const resolved = resolvedSignature(facts, facts.tsNode(call) as ts.CallExpression);
  if (call.typeArguments) return resolved;
  return candidates.find(({ declaration }) => declaration === resolved?.declaration) ?? resolved;
});

/** The parameter that receives the argument at `index`. */
export function parameterAt(signature: ts.Signature, index: number): ts.Symbol | undefined {
  const last = signature.parameters.at(-1);
  return signature.parameters[index] ?? (last && isRest(last) ? last : undefined);
}

function isRest({ valueDeclaration }: ts.Symbol): boolean {
  return !!valueDeclaration && compiler.isParameter(valueDeclaration) && !!valueDeclaration.dotDotDotToken;
}

/** The type that the argument at `index` must have: for a rest parameter, that of its element. */
export function parameterTypeAt(
  facts: FileFacts,
  signature: ts.Signature,
  index: number,
): ts.Type | undefined {
  const parameter = parameterAt(signature, index);
  if (!parameter) return undefined;
  const type = facts.checker.getTypeOfSymbol(parameter);
  if (!isRest(parameter)) return type;
  if (!facts.checker.isTupleType(type)) return type.getNumberIndexType();
  const elements = typeArgumentsOf(facts, type);
  return elements[index - signature.parameters.length + 1] ?? elements.at(-1);
}

export function thisTypeOf(facts: FileFacts, signature: ts.Signature): ts.Type | undefined {
  return signature.thisParameter && facts.checker.getTypeOfSymbol(signature.thisParameter);
}

/** The ownership tags of what is called. */
export function tagsOfCall(facts: FileFacts, call: Call): readonly Tag[] {
  const declaration = signatureOf(facts, call)?.declaration;
  const own = declaration ? tagsOf(declaration) : [];
  if (own.length > 0 || call.type === Syntax.NewExpression) return own;
  const symbol = symbolOf(facts, unwrapped(call.callee));
  return symbol ? tagsOfSymbol(facts, symbol) : own;
}

/** A comment on a variable or property, or on the interface member that a method implements. */
const tagsOfSymbol = memoizeInProgram(
  (facts: FileFacts, { declarations = [] }: ts.Symbol): readonly Tag[] => {
    const [first, overload] = declarations;
    if (!first || overload) return [];
    return tagsOf(first).length > 0 ? tagsOf(first) : inheritedTags(facts, first);
  },
);

function inheritedTags({ checker }: FileFacts, member: ts.Declaration): readonly Tag[] {
  if (!compiler.isMethodDeclaration(member) || !compiler.isClassLike(member.parent)) return [];
  const name = member.name.getText();
  return (member.parent.heritageClauses ?? [])
    .flatMap((clause) => clause.types)
    .flatMap((base) => checker.getTypeAtLocation(base).getProperty(name)?.declarations ?? [])
    .flatMap(tagsOf);
}

/** Which of the library's functions is called, under whatever name: `tryClone` for `try_clone(x)`. */
export function intrinsicCalled(facts: FileFacts, call: Call): string | undefined {
  if (!facts.usesMarkers) return undefined;
  const declaration = signatureOf(facts, call)?.declaration;
  return declaration && intrinsicDeclared(declaration);
}

export const intrinsicDeclared = memoize(
  (declaration: ts.Node): string | undefined =>
    tagsOf(declaration).find(({ name }) => name === "borrowck")?.subject,
);
