import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import { isTooDeep, libraryCallAt } from "../expressions.js";
import type { FileFacts } from "../file.js";
import { implementationOf } from "../mutation.js";
import { isPlatformSymbol } from "../origin.js";
import { isCallable, isMethod, isSymbolKeyed, partsOf } from "../parts.js";
import { calleeName, receiverOf } from "../syntax.js";
import {
  intersectionMembers,
  isPrimitive,
  narrowedTypeOf,
  presentMembers,
  propertyOfType,
  signaturesOf,
  typeArgumentsOf,
  unionMembers,
} from "../types.js";
import { isDeferred, isOpen, mayFail } from "./fallibility.js";

const TRY_CLONE: readonly string[] = ["tryClone", "try_clone"];
/** In the order in which the runtime looks for them. */
export const CLONE_METHODS: readonly string[] = [...TRY_CLONE, "clone"];

const COPIED_BUILT_IN = /(?:Array|Map|Set|Date|RegExp|Buffer|DataView)$/;
/** Only a generic type that expands without end has more parts. */
const MOST_TYPES = 1000;

/** A `tryClone` that cannot fail. */
export interface NeedlessTry {
  readonly subject: TSESTree.Node;
  /** The class whose `tryClone` only calls `clone`, if that is the reason. */
  readonly inheritedFrom: string | undefined;
  /** Whether it is written as a call of the library's function, and not of a method. */
  readonly isFunction: boolean;
}

function resultOf(facts: FileFacts, type: ts.Type, method: string): ts.Type | undefined {
  const member = propertyOfType(facts, type, method);
  return member && signaturesOf(facts.checker.getTypeOfSymbol(member), false)[0]?.getReturnType();
}

function isInfallible(facts: FileFacts, result: ts.Type | undefined): result is ts.Type {
  return !!result && !mayFail(facts, result) && !unionMembers(result).some(isOpen);
}

/** Whether it is certain that a clone of this type succeeds: nothing in it is fallible, generic or unknown. */
function surelyClones(facts: FileFacts, root: ts.Type): boolean {
  const types = new Set(presentMembers(root));
  for (const type of types) {
    if (isOpen(type) || types.size > MOST_TYPES) return false;
    if (isPrimitive(type) || isCallable(type)) continue;
    const result = CLONE_METHODS.map((name) => resultOf(facts, type, name)).find(Boolean);
    if (result ? !isInfallible(facts, result) : !isData(type)) return false;
    if (result && isGeneric(facts, type)) return false;
    for (const part of result ? [] : partsOf(facts, type).values()) {
      for (const member of presentMembers(part)) types.add(member);
    }
  }
  return true;
}

function isGeneric(facts: FileFacts, root: ts.Type): boolean {
  const types = new Set([root]);
  for (const type of types) {
    if (isDeferred(type) || types.size > MOST_TYPES) return true;
    const parts = type.isUnionOrIntersection() ? type.types : typeArgumentsOf(facts, type);
    for (const part of parts) types.add(part);
  }
  return false;
}

/** Plain data or a built-in collection. An empty type could be anything. */
function isData(type: ts.Type): boolean {
  const members = type.getProperties().filter((member) => !isSymbolKeyed(member));
  const isInstance = intersectionMembers(type).some(
    (part) => part.isClass() && part.getProperties().some((member) => !isSymbolKeyed(member)),
  );
  const isBuiltIn = (member: ts.Symbol): boolean =>
    isPlatformSymbol(member) &&
    !!member.declarations?.some(
      ({ parent }) => compiler.isInterfaceDeclaration(parent) && COPIED_BUILT_IN.test(parent.name.text),
    );
  const hasShape = members.length > 0 || type.getStringIndexType() !== undefined;
  return hasShape && !isInstance && members.filter(isMethod).every(isBuiltIn);
}

/** Whether `clone(node)` compiles and succeeds. */
export function isFreelyCloned(facts: FileFacts, node: TSESTree.Node): boolean {
  return surelyClones(facts, narrowedTypeOf(facts, node));
}

function onlyCallsClone(declaration: ts.Node): boolean {
  const body = implementationOf(declaration)?.body;
  const [only, ...rest] = body && compiler.isBlock(body) ? body.statements : [body];
  let value = only && compiler.isReturnStatement(only) ? only.expression : only;
  while (value && (compiler.isAssertionExpression(value) || compiler.isParenthesizedExpression(value))) {
    value = value.expression;
  }
  return rest.length === 0 && /^this\s*\.\s*clone\s*\(\s*\)$/.test(value?.getText() ?? "");
}

/** The base class from which a type has a `tryClone` that is just its own infallible `clone`. */
function sourceOfDefault(facts: FileFacts, type: ts.Type, names: readonly string[]): string | undefined {
  const method = names.map((name) => propertyOfType(facts, type, name)).find(Boolean);
  const declaration = method?.declarations?.find(onlyCallsClone);
  const clone = propertyOfType(facts, type, "clone")?.declarations?.[0];
  if (!declaration || !clone || !compiler.isClassLike(declaration.parent)) return undefined;
  // A value typed as the base class may be of a subclass that can fail.
  const isSubclass = intersectionMembers(type).some(({ symbol }: Partial<ts.Type>) =>
    symbol?.declarations?.some(
      (node) =>
        compiler.isClassLike(node) &&
        node !== declaration.parent &&
        !isAbstract(node) &&
        node.heritageClauses,
    ),
  );
  const isInherited = isSubclass || clone.parent !== declaration.parent;
  if (!isInherited || isAbstract(clone) || !isInfallible(facts, resultOf(facts, type, "clone")))
    return undefined;
  return declaration.parent.name?.text ?? "its base class";
}

function isAbstract(declaration: ts.Declaration): boolean {
  return (compiler.getCombinedModifierFlags(declaration) & compiler.ModifierFlags.Abstract) !== 0;
}

/** Whether a `tryClone` method gives just what `clone` gives: no `Err`, no `undefined`, no other wrapper. */
function equalsClone(facts: FileFacts, type: ts.Type, name: string): boolean {
  const [tried, cloned] = [resultOf(facts, type, name), resultOf(facts, type, "clone")];
  if (!isInfallible(facts, tried) || !isInfallible(facts, cloned)) return false;
  return (
    unionMembers(tried).length === unionMembers(cloned).length &&
    facts.checker.isTypeAssignableTo(cloned, tried)
  );
}

export function needlessTryAt(facts: FileFacts, call: TSESTree.CallExpression): NeedlessTry | undefined {
  const name = calleeName(call) ?? "";
  const [argument] = call.arguments;
  const isFunction = call.arguments.length === 1 && libraryCallAt(facts, call) === "tryClone";
  const subject = isFunction
    ? argument
    : !argument && TRY_CLONE.includes(name)
      ? receiverOf(call)
      : undefined;
  if (!subject || subject.type === Syntax.Super || subject.type === Syntax.SpreadElement) return undefined;
  if (isTooDeep(subject)) return undefined;

  const type = narrowedTypeOf(facts, subject);
  const members = presentMembers(type);
  if (members.length === 0 || members.some(isOpen) || isGeneric(facts, type)) return undefined;
  const sources = members.map((member) => sourceOfDefault(facts, member, isFunction ? TRY_CLONE : [name]));
  if (sources.every(Boolean)) return { subject, inheritedFrom: sources[0], isFunction };
  const isNeedless = isFunction
    ? surelyClones(facts, type) && !mayFail(facts, narrowedTypeOf(facts, call))
    : members.every((member) => equalsClone(facts, member, name));
  return isNeedless ? { subject, inheritedFrom: undefined, isFunction } : undefined;
}
