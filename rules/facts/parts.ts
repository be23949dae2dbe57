import type ts from "typescript";
import { compiler } from "./compiler.js";
import type { FileFacts } from "./file.js";
import { memoizeIn } from "./memo.js";
import { isPlatformSymbol } from "./origin.js";
import { intersectionMembers, isPrimitive, typeArgumentsOf } from "./types.js";

/** The way from a value to something inside it: property names, `ELEMENT` and `MAP_KEY`. */
export type Path = readonly string[];

/** Any element of a collection, any value of a map or record, or what a promise gives. */
export const ELEMENT = "<element>";
export const MAP_KEY = "<key>";

const MAP = /^(?:Readonly|Weak)?Map$/;
const HOLDER = /^(?:Readonly)?Set$|^ArrayLike$|^Promise(?:Like)?$|Iterable$|Iterator$|Generator$/;

export function isSymbolKeyed({ escapedName }: ts.Symbol): boolean {
  return (escapedName as string).startsWith("__@");
}

export function isMethod({ declarations }: ts.Symbol): boolean {
  // A mapped type keeps the declarations of its members, but not their flags.
  return !!declarations?.some(
    (node) => compiler.isMethodDeclaration(node) || compiler.isMethodSignature(node),
  );
}

export function isInstance(type: ts.Type): boolean {
  return ((type.getSymbol()?.flags ?? 0) & compiler.SymbolFlags.Class) !== 0;
}

export function isCallable(type: ts.Type): boolean {
  return type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0;
}

/** The types directly inside a collection or record, by the step to each. Built-ins show only their elements. */
export const partsOf = memoizeIn((facts: FileFacts, type: ts.Type): ReadonlyMap<string, ts.Type> => {
  const parts = new Map<string, ts.Type>();
  if (isPrimitive(type) || isCallable(type)) return parts;
  for (const member of type.getProperties()) {
    const { name } = member;
    if (isSymbolKeyed(member) || isMethod(member) || isPlatformSymbol(member)) continue;
    parts.set(name, facts.checker.getTypeOfSymbol(member));
  }
  const indexed = type.getNumberIndexType() ?? type.getStringIndexType();
  if (indexed) parts.set(ELEMENT, indexed);

  for (const part of intersectionMembers(type)) {
    const [first, second] = typeArgumentsOf(facts, part);
    const symbol = part.getSymbol();
    if (!first || !symbol || !isPlatformSymbol(symbol)) continue;
    if (second && MAP.test(symbol.name)) parts.set(MAP_KEY, first).set(ELEMENT, second);
    else if (HOLDER.test(symbol.name)) parts.set(ELEMENT, first);
  }
  return parts;
});

export function partAt(facts: FileFacts, type: ts.Type, step: string): ts.Type | undefined {
  const parts = partsOf(facts, type);
  return parts.get(step) ?? parts.get(ELEMENT);
}

/** A path as a message shows it: `ledger.rows[…].balance`. */
export function pathText(root: string, path: Path): string {
  const steps = path.map((step) => {
    if (step === ELEMENT) return "[…]";
    if (step === MAP_KEY) return ".keys()";
    if (/^\d+$/.test(step)) return `[${step}]`;
    return /^[#\p{ID_Continue}$]+$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  });
  return root + steps.join("");
}
