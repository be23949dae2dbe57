/** Whether a clone can fail. */
import type { Declaration } from "../../compiler/declaration.js";
import type { Sym } from "../../compiler/symbol.js";
import { calleeName, constantBehind, nodesIn, receiverOf, resultsOf } from "../../compiler/syntax.js";
import type { Call, Expression, SourceFile } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { isDeferred } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { mayFail } from "../failures/fallibility.js";
import { CLONE_METHODS, libraryCallAt, operandOf } from "../values/callees.js";
import { isOpen, partsOf } from "../values/parts.js";

const TRY_CLONE = CLONE_METHODS.filter((name) => name !== "clone");
const COPIED_BUILT_IN = /(?:Array|Map|Set|Date|RegExp|Buffer|DataView)$/;
/** Only a generic type that expands without end has more parts. */
const MOST_TYPES = 1000;

/** A `tryClone` that cannot fail. */
export interface NeedlessTry {
  readonly call: Call;
  readonly subject: Expression;
  /** The class whose `tryClone` only calls `clone`, if that is the reason. */
  readonly inheritedFrom: string | undefined;
  /** Whether it is written as a call of the library's function, and not of a method. */
  readonly isFunction: boolean;
}

export function needlessTriesIn(project: Project, file: SourceFile): NeedlessTry[] {
  return nodesIn(file, "Call").flatMap((call) => needlessTryAt(project, call) ?? []);
}

function needlessTryAt(project: Project, call: Call): NeedlessTry | undefined {
  const name = calleeName(call) ?? "";
  const isFunction = call.arguments.length === 1 && libraryCallAt(project, call) === "tryClone";
  const isMethod = call.arguments.length === 0 && TRY_CLONE.includes(name);
  const subject = isFunction ? operandOf(call, 0) : isMethod ? receiverOf(call) : undefined;
  if (!subject || (subject.kind === "This" && subject.isSuper)) return undefined;

  const type = project.program.typeOf(subject);
  const members = type.present;
  if (members.length === 0 || members.some(isOpen) || isGeneric(type)) return undefined;
  const sources = members.map((member) => sourceOfDefault(project, member, isFunction ? TRY_CLONE : [name]));
  if (sources.every(Boolean)) return { call, subject, inheritedFrom: sources[0], isFunction };
  const isNeedless = isFunction
    ? surelyClones(project, type) && !mayFail(project, project.program.typeOf(call))
    : members.every((member) => equalsClone(project, member, name));
  return isNeedless ? { call, subject, inheritedFrom: undefined, isFunction } : undefined;
}

/** Whether `clone(node)` compiles, succeeds and gives its copy at once. */
export function isFreelyCloned(project: Project, node: Expression): boolean {
  return surelyClones(project, project.program.typeOf(node));
}

function resultOf(type: Type, method: string): Type | undefined {
  return type.property(method)?.type.callSignatures[0]?.result;
}

/** A promise may reject. */
function isInfallible(project: Project, result: Type | undefined): result is Type {
  return !!result && !mayFail(project, result) && !result.mayBePromise && !result.members.some(isOpen);
}

/** Whether it is certain that a clone of this type succeeds: nothing in it is fallible, generic or unknown. */
function surelyClones(project: Project, root: Type): boolean {
  const types = new Set(root.present);
  for (const type of types) {
    // The `clone` of a `Request` or a `Response` throws once the body is read.
    if (isOpen(type) || types.size > MOST_TYPES || type.property("bodyUsed")) return false;
    if (type.isPrimitive || type.isCallable) continue;
    const result = CLONE_METHODS.map((name) => resultOf(type, name)).find(Boolean);
    if (result ? !isInfallible(project, result) || isGeneric(type) : !isData(type)) return false;
    for (const part of result ? [] : partsOf(project, type).values())
      for (const member of part.present) types.add(member);
  }
  return true;
}

function isGeneric(root: Type): boolean {
  const types = new Set([root]);
  for (const type of types) {
    if (isDeferred(type) || types.size > MOST_TYPES) return true;
    for (const part of [...type.members, ...type.parts, ...type.typeArguments]) types.add(part);
  }
  return false;
}

/** Plain data or a built-in collection. An empty type could be anything. */
function isData(type: Type): boolean {
  const named = ({ properties }: Type): Sym[] => properties.filter(({ isSymbolKeyed }) => !isSymbolKeyed);
  const isBuiltIn = ({ isPlatform, declarations }: Sym): boolean =>
    isPlatform && declarations.some(({ owner }) => COPIED_BUILT_IN.test(owner?.name ?? ""));
  const isInstance = type.parts.some((part) => part.is("Class") && named(part).length > 0);
  const hasShape = named(type).length > 0 || type.stringIndex !== undefined;
  return hasShape && !isInstance && named(type).every((member) => !member.isMethod || isBuiltIn(member));
}

function onlyCallsClone({ implementation }: Declaration): boolean {
  const results = implementation ? resultsOf(implementation).map(constantBehind) : [];
  const isOwnClone = (node: Expression): boolean =>
    node.kind === "Call" && calleeName(node) === "clone" && receiverOf(node)?.kind === "This";
  return results.length > 0 && results.every(isOwnClone);
}

/** The base class from which a type has a `tryClone` that is just its own infallible `clone`. */
function sourceOfDefault(project: Project, type: Type, names: readonly string[]): string | undefined {
  const method = names.map((name) => type.property(name)).find(Boolean);
  const base = method?.declarations.find(onlyCallsClone)?.owner;
  const clone = type.property("clone")?.declarations[0];
  if (base?.kind !== "class" || !clone || clone.isAbstract) return undefined;
  // A value typed as the base class may be of a subclass that can fail.
  const isSubclass = type.parts
    .flatMap(({ symbol }) => symbol?.declarations ?? [])
    .some((each) => each.kind === "class" && each !== base && !each.isAbstract && each.heritage.length > 0);
  const isInherited = isSubclass || clone.owner !== base;
  return isInherited && isInfallible(project, resultOf(type, "clone"))
    ? (base.name ?? "its base class")
    : undefined;
}

/** Whether a `tryClone` method gives just what `clone` gives: no `Err`, no `undefined`, no other wrapper. */
function equalsClone(project: Project, type: Type, name: string): boolean {
  const [tried, cloned] = [resultOf(type, name), resultOf(type, "clone")];
  if (!isInfallible(project, tried) || !isInfallible(project, cloned)) return false;
  return tried.members.length === cloned.members.length && cloned.isAssignableTo(tried);
}
