import type ts from "typescript";
import { resourceTagOf } from "../calls/resources.js";
import { compiler } from "../compiler.js";
import type { FileFacts } from "../file.js";
import { isOpen } from "../library/fallibility.js";
import { isPlatformSymbol, originOf } from "../origin.js";
import { ELEMENT, isCallable, isMethod, isSymbolKeyed, MAP_KEY, partsOf, type Path } from "../parts.js";
import { PASSAGES } from "../platform/serializable.js";
import { intrinsicOf } from "../tags.js";
import { intersectionMembers, isErrType, isPrimitive, lineageOf, presentMembers } from "../types.js";

export type Reason =
  | "function"
  | "symbol"
  /** A built-in that structured clone does not know. */
  | "builtIn"
  /** It arrives without its prototype, and so without `member`. */
  | "instance"
  | "container"
  | "failure"
  | "buffer"
  | "notSend"
  | "transferOnly";

/** A part of a value that does not survive structured clone as it is. */
export interface Flaw {
  readonly reason: Reason;
  readonly path: Path;
  readonly typeName?: string;
  readonly member?: string;
  /** It is one member of a union. */
  readonly isOneOfSeveral?: boolean;
}

type Verdict = Omit<Flaw, "path">;

const { SymbolFlags, TypeFlags } = compiler;
/** Only a generic type that expands without end comes near these. */
const LONGEST_PATH = 24;
const MOST_TYPES = 2000;

/** The flaws of a type, nearest first. One that several paths lead to is given once, unless it is a leaf. */
export function flawsOfType(facts: FileFacts, root: ts.Type): Flaw[] {
  const flaws: Flaw[] = [];
  const seen = new Set<ts.Type>();
  const pending: [ts.Type, Path][] = [[root, []]];
  for (const [type, path] of pending) {
    for (const member of presentMembers(type).map((each) => withoutThis(facts, each))) {
      if (seen.has(member) || isOpen(member) || seen.size > MOST_TYPES) continue;
      const verdict = verdictOn(facts, member);
      if (verdict) flaws.push({ ...verdict, path, isOneOfSeveral: presentMembers(type).length > 1 });
      if (verdict && verdict.reason !== "notSend") continue;
      seen.add(member);
      if (path.length >= LONGEST_PATH) continue;
      for (const [step, part] of clonedPartsOf(facts, member)) pending.push([part, [...path, step]]);
    }
  }
  return flaws;
}

/** The type of `this` is a type parameter, but one that is known to be an instance of its class. */
export function withoutThis({ checker }: FileFacts, type: ts.Type): ts.Type {
  const isThis = type.isTypeParameter() && (type.getSymbol()?.flags ?? 0) & SymbolFlags.Class;
  return (isThis && checker.getBaseConstraintOfType(type)) || type;
}

function ownerOf({ parent }: ts.Declaration): ts.InterfaceDeclaration | ts.ClassLikeDeclaration | undefined {
  return parent && (compiler.isInterfaceDeclaration(parent) || compiler.isClassLike(parent))
    ? parent
    : undefined;
}

/** The built-in types that a type is or extends, nearest first. `Readonly<Date>` is known by its methods. */
function builtInsOf(facts: FileFacts, type: ts.Type): readonly ts.Symbol[] {
  const isNamedType = (symbol: ts.Symbol): boolean =>
    (symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface)) !== 0;
  const lineage = lineageOf(facts, type).filter((symbol) => isNamedType(symbol) && isPlatformSymbol(symbol));
  if (lineage.length > 0) return lineage;
  const owners = new Set(
    type
      .getProperties()
      .filter((member) => isMethod(member) && isPlatformSymbol(member))
      .flatMap((member) => member.declarations?.map(ownerOf) ?? []),
  );
  return [...owners].flatMap((owner) => (owner?.name && facts.checker.getSymbolAtLocation(owner.name)) ?? []);
}

function knownBuiltIn(builtIns: readonly ts.Symbol[]): string | undefined {
  // Being iterable says nothing about a generator or a `FormData`.
  return builtIns.find(
    ({ name }, at) => PASSAGES.has(name) && (at === 0 || !/^(?:Iterable|ArrayLike)$/.test(name)),
  )?.name;
}

function verdictOn(facts: FileFacts, type: ts.Type): Verdict | undefined {
  if (isPrimitive(type)) {
    return intersectionMembers(type).some(({ flags }) => flags & TypeFlags.ESSymbolLike)
      ? { reason: "symbol" }
      : undefined;
  }
  const builtIns = builtInsOf(facts, type);
  const isNamed = (wanted: string): boolean => builtIns.some(({ name }) => name === wanted);
  if (isCallable(type) || isNamed("Function")) return { reason: "function" };
  if (isErrType(type)) return { reason: "failure" };

  const known = knownBuiltIn(builtIns);
  const lost = lostMemberOf(type, builtIns);
  if (lost) return { ...lost, reason: resourceTagOf(facts, type) ? "container" : "instance" };
  if (isNamed("Buffer")) return { reason: "buffer" };
  if (known)
    return PASSAGES.get(known) === "transferred" ? { reason: "transferOnly", typeName: known } : undefined;

  const hasBehaviour = type.getProperties().some((member) => isMethod(member) && isPlatformSymbol(member));
  const builtIn = builtIns.find(({ flags }) => hasBehaviour || flags & SymbolFlags.Variable);
  if (builtIn) return { reason: "builtIn", typeName: builtIn.name };
  const optsOut = lineageOf(facts, type).some((symbol) => intrinsicOf(symbol) === "NotSend");
  return optsOut ? { reason: "notSend", typeName: facts.checker.typeToString(type) } : undefined;
}

/** A member that a copy of a class instance, or of anything else with methods, would not have. */
function lostMemberOf(
  type: ts.Type,
  builtIns: readonly ts.Symbol[],
): Pick<Flaw, "typeName" | "member"> | undefined {
  const builtIn = knownBuiltIn(builtIns);
  // Of a built-in other than an array, only the state that the platform knows is copied.
  const losesFields = builtIn !== undefined && !/Array$|^Object$|^Iterable$|^ArrayLike$/.test(builtIn);
  const lost = type.getProperties().filter((member) => {
    const [declaration] = member.declarations ?? [];
    if (!declaration || originOf(declaration) === "platform") return false;
    // What a project adds to a built-in's declaration is on its prototype, in every thread.
    if (builtIns.some(({ declarations }) => declarations?.some((each) => each === declaration.parent)))
      return false;
    // Such a member is a phantom brand.
    if (isSymbolKeyed(member) && (member.flags & SymbolFlags.Optional || !isMethod(member))) return false;
    if (compiler.isMethodSignature(declaration)) return true;
    const home = compiler.isParameter(declaration) ? declaration.parent.parent : declaration.parent;
    if (!compiler.isClassLike(home)) return false;
    if (isMethod(member) || compiler.isAccessor(declaration) || member.name.startsWith("#")) return true;
    return losesFields && !/^(?:name|message|stack|cause)$/.test(member.name);
  });
  const member = lost.find((each) => isMethod(each) && !isSymbolKeyed(each)) ?? lost[0];
  const declaration = member?.declarations?.[0] as ts.NamedDeclaration | undefined;
  if (!member || !declaration) return undefined;
  const named = intersectionMembers(type)
    .map((part) => part.getSymbol()?.name)
    .find((name) => name && !name.startsWith("__"));
  const typeName =
    (isMapped(type) ? undefined : named) ??
    ownerOf(declaration)?.name?.text ??
    type.aliasSymbol?.name ??
    "object";
  return { typeName, member: `${declaration.name?.getText() ?? member.name}${isMethod(member) ? "()" : ""}` };
}

function isMapped(type: ts.Type): boolean {
  return intersectionMembers(type).some(
    (part) => ((part as ts.ObjectType).objectFlags ?? 0) & compiler.ObjectFlags.Mapped,
  );
}

/** What structured clone goes on to copy from a value that is itself acceptable. */
function clonedPartsOf(facts: FileFacts, type: ts.Type): Iterable<readonly [string, ts.Type]> {
  if (isPrimitive(type)) return [];
  const known = knownBuiltIn(builtInsOf(facts, type));
  if (known === undefined) return [...fieldsOf(facts, type), ...elementsOf(facts, type)];
  if (PASSAGES.get(known) !== "collection") return [];
  // A tuple's elements go by their positions.
  return facts.checker.isTupleType(type) ? partsOf(facts, type) : elementsOf(facts, type);
}

function elementsOf(facts: FileFacts, type: ts.Type): (readonly [string, ts.Type])[] {
  return [...partsOf(facts, type)].filter(([step]) => step === ELEMENT || step === MAP_KEY);
}

/** The own enumerable members of an object: what a spread takes, and what is copied. */
export function fieldsOf(facts: FileFacts, type: ts.Type): (readonly [string, ts.Type])[] {
  return type
    .getProperties()
    .filter((member) => {
      const [declaration] = member.declarations ?? [];
      if (isSymbolKeyed(member) || member.name.startsWith("#")) return false;
      // Most of the options of a platform's dictionary are left out of any one value.
      if (member.flags & SymbolFlags.Optional && isPlatformSymbol(member)) return false;
      const isOnPrototype = !!declaration && (isMethod(member) || compiler.isAccessor(declaration));
      return !isOnPrototype || compiler.isObjectLiteralExpression(declaration.parent);
    })
    .map((member) => [member.name, facts.checker.getTypeOfSymbol(member)] as const);
}

/** Whether a spread of this type takes nothing: a built-in keeps its state out of sight. */
export function spreadsNothing(facts: FileFacts, type: ts.Type): boolean {
  return (
    isOpen(type) ||
    isPrimitive(type) ||
    builtInsOf(facts, type).some(({ flags }) => flags & SymbolFlags.Value)
  );
}
