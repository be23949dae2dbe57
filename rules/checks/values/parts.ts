/** What is inside a type, and the keys that lead there. */
import type { Type } from "../../compiler/type.js";
import { EVERY } from "../../contracts/contract.js";
import { isDeferred, successMembers } from "../../contracts/markers.js";
import { remembered, type Project } from "../../contracts/project.js";

/** The way from a value to something inside it: the names of members, `EVERY` and `MAP_KEY`. */
export type Keys = readonly string[];

export const MAP_KEY = "<key>";

const MAP = /^(?:Readonly|Weak)?Map$/;
const HOLDER = /^(?:Readonly)?Set$|^ArrayLike$|^Promise(?:Like)?$|Iterable$|Iterator$|Generator$/;

/** Whether a type says too little to tell what a value is. */
export function isOpen(type: Type): boolean {
  return type.isUnknowable || type.kind === "nonPrimitive" || isDeferred(type);
}

export function isInstance(type: Type): boolean {
  return !!type.symbol?.is("Class");
}

export function objectMembers(type: Type): readonly Type[] {
  return successMembers(type).filter(({ isPrimitive }) => !isPrimitive);
}

/** The members of `target` that a `source` is taken for. */
export function counterparts(source: Type, target: Type): readonly Type[] {
  const members = objectMembers(target);
  const fitting = members.length > 1 ? members.filter((each) => source.isAssignableTo(each)) : [];
  return fitting.length > 0 ? fitting : members;
}

/** The types directly inside a collection or record, by the key of each. Built-ins show only their elements. */
export const partsOf = remembered((_, type: Type): ReadonlyMap<string, Type> => {
  const parts = new Map<string, Type>();
  if (type.isPrimitive || type.isCallable) return parts;
  for (const member of type.typedProperties(
    (each) => !each.isSymbolKeyed && !each.isMethod && !each.isPlatform,
  ))
    parts.set(member.name, member.type);
  const indexed = type.numberIndex ?? type.stringIndex;
  if (indexed) parts.set(EVERY, indexed);

  for (const { typeArguments, symbol } of type.parts) {
    const [first, second] = typeArguments;
    if (!first || !symbol?.isPlatform) continue;
    if (second && MAP.test(symbol.name)) parts.set(MAP_KEY, first).set(EVERY, second);
    else if (HOLDER.test(symbol.name)) parts.set(EVERY, first);
  }
  return parts;
});

export function partAt(project: Project, type: Type, key: string): Type | undefined {
  const parts = partsOf(project, type);
  return parts.get(key) ?? (key.startsWith("<") ? undefined : type.property(key)?.type) ?? parts.get(EVERY);
}

/** What the members of some types may have under a key. Of an open type, every part is as open. */
export function partsAt(project: Project, types: readonly Type[], key: string): Type[] {
  const inner = types.flatMap((type) => {
    const part = isOpen(type) ? type : partAt(project, type, key);
    return part ?? (key === EVERY ? [...partsOf(project, type).values()] : []);
  });
  return [...new Set(inner.flatMap(({ present }) => present))];
}

/** Whether two keys may name the same member. */
export function mayMeet(one: string | undefined, other: string | undefined): boolean {
  return one === other || one === EVERY || other === EVERY;
}

export function startsWith(keys: Keys, start: Keys): boolean {
  return start.length <= keys.length && start.every((key, at) => mayMeet(key, keys[at]));
}

/** A path as a message shows it: `ledger.rows[…].balance`. */
export function pathText(root: string, keys: Keys): string {
  const steps = keys.map((key) => {
    if (key === EVERY) return "[…]";
    if (key === MAP_KEY) return ".keys()";
    if (/^\d+$/.test(key)) return `[${key}]`;
    return /^[#\p{ID_Continue}$]+$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  });
  return root + steps.join("");
}
