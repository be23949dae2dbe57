import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "./compiler.js";
import { variableOf, type FileFacts } from "./file.js";
import { memoizeIn, memoizeInProgram } from "./memo.js";
import { isPlatformSymbol } from "./origin.js";
import { mayNarrow, NULLISH, PRIMITIVE, quickSymbol, quickType, typeOfSymbol } from "./quick-types.js";
import { intrinsicOf } from "./tags.js";

export { propertyOfType, signaturesOf } from "./quick-types.js";

const { TypeFlags, ObjectFlags, SymbolFlags } = compiler;

/**
 * The type of an expression or a declared name, for deciding what kind of thing it is. It may be
 * wider than the narrowed type by `null` and `undefined`: declared types are read where they suffice,
 * since checking an expression costs far more.
 */
export function typeOf(facts: FileFacts, node: TSESTree.Node): ts.Type {
  const variable = declarationOf(facts, node);
  if (variable?.symbol && variable.type === undefined) {
    const type = variable.symbol.flags & SymbolFlags.Value ? typeOfSymbol(facts, variable.symbol) : undefined;
    variable.type = type && !mayNarrow(type) ? type : null;
  }
  return variable?.type ?? quickType(facts, facts.tsNode(node));
}

/** The type exactly as the compiler narrows it. */
export function narrowedTypeOf(facts: FileFacts, node: TSESTree.Node): ts.Type {
  return facts.checker.getTypeAtLocation(facts.tsNode(node));
}

/** The symbol that a name or a member access refers to, through imports and re-exports. */
export function symbolOf(facts: FileFacts, node: TSESTree.Node): ts.Symbol | undefined {
  return declarationOf(facts, node)?.symbol ?? quickSymbol(facts, facts.tsNode(node));
}

/** All the mentions of a variable share one question to the checker. */
function declarationOf(facts: FileFacts, node: TSESTree.Node): Declared | undefined {
  const variable = node.type === Syntax.Identifier ? variableOf(facts, node) : undefined;
  return variable && declared(facts, variable);
}

interface Declared {
  readonly symbol: ts.Symbol | undefined;
  /** Null when it may be narrowed, so that each mention has to ask. */
  type?: ts.Type | null;
}

const declared = memoizeIn((facts: FileFacts, { identifiers: [name] }: TSESLint.Scope.Variable): Declared => {
  const declaration = name && facts.tsNode(name);
  return { symbol: declaration && quickSymbol(facts, declaration) };
});

/** A member keyed by a well-known symbol: `dispose` finds `[Symbol.dispose]`. */
export function wellKnownMember(facts: FileFacts, type: ts.Type, name: string): ts.Symbol | undefined {
  const prefix = `__@${name}@`;
  const members = facts.checker.getApparentType(type).getProperties();
  return members.find(({ escapedName }) => (escapedName as string).startsWith(prefix));
}

export function unionMembers(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function intersectionMembers(type: ts.Type): readonly ts.Type[] {
  return type.isIntersection() ? type.types : [type];
}

/** The members of a union other than `null` and `undefined`. */
export function presentMembers(type: ts.Type): readonly ts.Type[] {
  return unionMembers(type).filter((member) => !(member.flags & NULLISH));
}

/** The members of a union that are there and are not an `Err`. */
export function successMembers(type: ts.Type): readonly ts.Type[] {
  return presentMembers(type).filter((member) => !isErrType(member));
}

export function isErrType(type: ts.Type): boolean {
  return intersectionMembers(type).some((part) => intrinsicOf(part.getSymbol()) === "Err");
}

export function isPrimitive(type: ts.Type): boolean {
  if (!type.isUnionOrIntersection()) return (type.flags & PRIMITIVE) !== 0;
  return unionMembers(type).every((member) =>
    intersectionMembers(member).some(({ flags }) => flags & PRIMITIVE),
  );
}

/** `any`, `unknown`, or what a type error leaves behind. */
export function isUnknowable(type: ts.Type): boolean {
  return (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0;
}

export function objectFlagsOf(type: ts.Type): ts.ObjectFlags {
  return type.flags & TypeFlags.Object ? (type as ts.ObjectType).objectFlags : ObjectFlags.None;
}

export function typeArgumentsOf(facts: FileFacts, type: ts.Type): readonly ts.Type[] {
  if (!(objectFlagsOf(type) & ObjectFlags.Reference)) return [];
  const reference = type as ts.TypeReference;
  // The last argument of a class or interface may be its `this` type.
  return facts.checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0);
}

/** The symbols of a type and of everything that it extends or is intersected with, nearest first. */
export const lineageOf = memoizeInProgram(({ checker }: FileFacts, type: ts.Type): readonly ts.Symbol[] => {
  const symbols = new Set<ts.Symbol>();
  const types = new Set([type]);
  for (const next of types) {
    if (next.isIntersection()) for (const part of next.types) types.add(part);
    const constraint = next.isTypeParameter() ? checker.getBaseConstraintOfType(next) : undefined;
    if (constraint) types.add(constraint);
    const symbol = next.getSymbol();
    if (next.aliasSymbol) symbols.add(next.aliasSymbol);
    if (!symbol || symbols.has(symbol)) continue;
    symbols.add(symbol);
    if (!(symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface))) continue;
    for (const base of checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes() ?? []) types.add(base);
  }
  return [...symbols];
});

/** Whether the value may be, or inherit from, one of these types of the language or a runtime. */
export function mayBePlatformType(facts: FileFacts, type: ts.Type, names: readonly string[]): boolean {
  return presentMembers(type).some((member) =>
    lineageOf(facts, member).some((symbol) => names.includes(symbol.name) && isPlatformSymbol(symbol)),
  );
}

export const mayBePromise = memoizeInProgram((facts: FileFacts, type: ts.Type): boolean =>
  mayBePlatformType(facts, type, ["Promise", "PromiseLike"]),
);

/** What `await` would give. */
export function settledType(facts: FileFacts, type: ts.Type): ts.Type {
  return mayBePromise(facts, type) ? (facts.checker.getAwaitedType(type) ?? type) : type;
}
