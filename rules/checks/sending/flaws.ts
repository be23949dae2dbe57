/** Which parts of a type do not survive structured clone. */
import type { Sym } from "../../compiler/symbol.js";
import type { Type } from "../../compiler/type.js";
import { EVERY } from "../../contracts/contract.js";
import { intrinsicOf, isErrType } from "../../contracts/markers.js";
import { remembered, type Project } from "../../contracts/project.js";
import { resourceTagOf } from "../../contracts/resources.js";
import { LOST_MEMBERS, NEVER_STORED, PASSAGES } from "../../models/web/serializable.js";
import { isInstance, isOpen, MAP_KEY, partAt, partsOf, type Keys } from "../values/parts.js";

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
  | "transferOnly"
  | "notStored";

/** A part of a value that may not survive structured clone as it is. */
export interface Flaw {
  readonly reason: Reason;
  readonly keys: Keys;
  readonly type?: Type;
  readonly typeName?: string;
  readonly member?: string;
  /** It is one member of a union. */
  readonly isOneOfSeveral?: boolean;
  /** It lies in a member that a package declares. */
  readonly isForeign?: boolean;
}

type Verdict = Omit<Flaw, "keys">;
type Part = readonly [key: string, type: Type, isForeign?: boolean];

/** Only a generic type that expands without end comes near these. */
const DEEPEST = 24;
const MOST_TYPES = 2000;
/** A value may leave out the first members of one type, and still have another. */
const MOST_WAYS = 4;

/** The flaws of a type, nearest first. */
export const flawsOfType = remembered((project, root: Type): readonly Flaw[] => {
  const flaws: Flaw[] = [];
  const ways = new Map<Type, number>();
  const pending: [Type, Keys, isForeign: boolean][] = [[root, [], false]];
  for (const [type, keys, isForeign] of pending) {
    for (const member of type.present.map(withoutThis)) {
      const count = ways.get(member) ?? 0;
      if (count === MOST_WAYS || isOpen(member) || ways.size > MOST_TYPES) continue;
      const verdict = verdictOn(project, member);
      if (verdict)
        flaws.push({ ...verdict, keys, type: member, isForeign, isOneOfSeveral: type.present.length > 1 });
      if ((verdict && verdict.reason !== "notSend") || member.isPrimitive) continue;
      ways.set(member, count + 1);
      for (const [key, part, isInPackage = isForeign] of keys.length < DEEPEST
        ? clonedPartsOf(project, member)
        : [])
        pending.push([part, [...keys, key], isInPackage]);
    }
  }
  return flaws;
});

/** The flaws of what a spread takes from a type: its elements into an array, or its fields into an object. */
export function flawsOfSpread(project: Project, type: Type, isIterated: boolean): Flaw[] {
  const parts = type.present.map(withoutThis).flatMap((member): readonly Part[] => {
    const element = isIterated ? partAt(project, member, EVERY) : undefined;
    if (element) return [[EVERY, element]];
    // A built-in keeps its state out of sight.
    const isClosed =
      isOpen(member) || member.isPrimitive || builtInsOf(project, member).some((each) => each.is("Value"));
    return isIterated || isClosed ? [] : fieldsOf(member);
  });
  return parts.flatMap(([key, part, isForeign]) =>
    flawsOfType(project, part).map((flaw) => ({
      ...flaw,
      keys: [key, ...flaw.keys],
      isForeign: flaw.isForeign || (isForeign && flaw.keys.length === 0),
    })),
  );
}

/** The type of `this` is a type parameter, but one that is known to be an instance of its class. */
export function withoutThis(type: Type): Type {
  return (type.kind === "parameter" && isInstance(type) && type.constraint) || type;
}

const isBuiltInMethod = (member: Sym): boolean => member.isMethod && member.isPlatform;

/** The built-in types that a type is or extends, nearest first. `Readonly<Date>` is known by its methods. */
const builtInsOf = remembered((_, { lineage, properties }: Type): readonly Sym[] => {
  const isNamedType = (symbol: Sym): boolean => symbol.is("Class") || symbol.is("Interface");
  const named = lineage.filter((symbol) => isNamedType(symbol) && symbol.isPlatform);
  if (named.length > 0) return named;
  const owners = properties
    .filter(isBuiltInMethod)
    .flatMap(({ declarations }) => declarations.map(({ owner }) => owner));
  return [...new Set(owners)].flatMap((owner) => owner?.symbol ?? []).filter(isNamedType);
});

function knownAmong(builtIns: readonly Sym[]): string | undefined {
  // Being iterable says nothing about a generator or a `FormData`.
  return builtIns.find(
    ({ name }, at) => PASSAGES.has(name) && (at === 0 || !/^(?:Iterable|ArrayLike)$/.test(name)),
  )?.name;
}

const verdictOn = remembered((project, type: Type): Verdict | undefined => {
  if (type.isPrimitive)
    return type.parts.some(({ kind }) => kind === "symbol") ? { reason: "symbol" } : undefined;
  const builtIns = builtInsOf(project, type);
  const names = builtIns.map(({ name }) => name);
  if (type.isCallable || names.includes("Function")) return { reason: "function" };
  if (isErrType(type)) return { reason: "failure" };

  const lost = lostMemberOf(type, builtIns);
  if (lost) return { ...lost, reason: resourceTagOf(project, type) ? "container" : "instance" };
  if (names.includes("Buffer")) return { reason: "buffer" };
  const lossy = names.find((name) => LOST_MEMBERS.has(name));
  if (lossy) return { reason: "instance", typeName: lossy, member: LOST_MEMBERS.get(lossy) };
  const known = knownAmong(builtIns);
  if (known && NEVER_STORED.includes(known)) return { reason: "notStored", typeName: known };
  if (known)
    return PASSAGES.get(known) === "transferred" ? { reason: "transferOnly", typeName: known } : undefined;

  const builtIn = type.properties.some(isBuiltInMethod)
    ? builtIns[0]
    : builtIns.find((each) => each.is("Variable"));
  if (builtIn) return { reason: "builtIn", typeName: builtIn.name };
  const optsOut = type.lineage.some((symbol) => intrinsicOf(symbol) === "NotSend");
  return optsOut ? { reason: "notSend", typeName: type.text } : undefined;
});

const isAccessor = ({ declarations: [first] }: Sym): boolean =>
  first?.kind === "getter" || first?.kind === "setter";

/** A member that a copy of a class instance, or of anything else with methods, would not have. */
function lostMemberOf(type: Type, builtIns: readonly Sym[]): Pick<Flaw, "typeName" | "member"> | undefined {
  const builtIn = knownAmong(builtIns);
  // Of a built-in other than an array, only the state that the platform knows is copied.
  const losesFields = builtIn !== undefined && !/Array$|^Object$|^Iterable$|^ArrayLike$/.test(builtIn);
  const lost = type.properties.filter((member) => {
    const [declaration] = member.declarations;
    if (!declaration || declaration.origin === "platform") return false;
    const { owner, kind } = declaration;
    // What a project adds to a built-in's declaration is on its prototype, in every thread.
    if (builtIns.some(({ declarations }) => declarations.includes(owner!))) return false;
    // Such a member is a phantom brand.
    if (member.isSymbolKeyed && (member.is("Optional") || !member.isMethod)) return false;
    if (kind === "methodSignature" || owner?.kind !== "class") return kind === "methodSignature";
    if (member.isMethod || isAccessor(member) || member.name.startsWith("#")) return true;
    return losesFields && !/^(?:name|message|stack|cause)$/.test(member.name);
  });
  const member = lost.find((each) => each.isMethod && !each.isSymbolKeyed) ?? lost[0];
  if (!member) return undefined;
  const isMapped = type.parts.some((part) => part.is("Mapped"));
  const named = type.parts.map(({ symbol }) => symbol?.name).find((name) => name && !name.startsWith("__"));
  const typeName = (isMapped ? undefined : named) ?? member.declarations[0]!.owner?.name ?? type.alias?.name;
  const key = member.isSymbolKeyed ? `[${member.name}]` : member.name;
  return { typeName: typeName ?? "object", member: member.isMethod ? `${key}()` : key };
}

/** What structured clone goes on to copy from an object that is itself acceptable. */
function clonedPartsOf(project: Project, type: Type): readonly Part[] {
  const known = knownAmong(builtInsOf(project, type));
  if (known !== undefined && PASSAGES.get(known) !== "collection") return [];
  // A tuple's elements go by their positions.
  const parts = [...partsOf(project, type)].filter(
    ([key]) => key === EVERY || key === MAP_KEY || type.isTuple,
  );
  return known === undefined ? [...fieldsOf(type), ...parts] : parts;
}

/** The own enumerable members of an object: what a spread takes, and what is copied. */
function fieldsOf(whole: Type): Part[] {
  const isOwn = (member: Sym): boolean => {
    if (member.isSymbolKeyed || member.name.startsWith("#")) return false;
    // Most of the options of a platform's dictionary are left out of any one value.
    if (member.is("Optional") && member.isPlatform) return false;
    return (
      !(member.isMethod || isAccessor(member)) || member.declarations[0]?.owner?.kind === "objectLiteral"
    );
  };
  return whole
    .typedProperties(isOwn)
    .map(({ name, type, declarations }) => [name, type, declarations[0]?.origin === "package"]);
}
