/** What is declared or assigned to. The compiler spells a destructuring in two ways, and the tree in one. */
import type ts from "typescript";
import type { RawNode } from "../backend.js";
import { keyOf } from "../kinds.js";
import type * as tree from "../tree.js";
import { readExpression, readOptional } from "./expressions.js";
import type { Reader } from "./reader.js";

type Key = Pick<tree.Member, "key" | "index" | "keySite">;

export function readKey(r: Reader, raw: RawNode): Key {
  const key = keyOf(r.names, raw);
  const isComputed = key === undefined && r.kindOf(raw) === "ComputedPropertyName";
  const index = isComputed ? readExpression(r, (raw as ts.ComputedPropertyName).expression) : undefined;
  return { key, index, keySite: r.site(raw) };
}

function position(r: Reader, raw: RawNode, at: number): Key {
  return { key: String(at), index: undefined, keySite: r.site(raw) };
}

function patternMember(
  r: Reader,
  raw: RawNode,
  key: Key,
  target: tree.Pattern,
  fallback: RawNode | undefined,
  isRest: boolean,
): tree.PatternMember {
  const member = r.make("PatternMember", raw, {
    ...key,
    target,
    fallback: readOptional(r, fallback),
    isRest,
  });
  if (!isRest) r.noteAccess(member);
  return member;
}

export function readDeclared(r: Reader, raw: ts.BindingName, how: tree.Variable["how"]): tree.Pattern {
  const kind = r.kindOf(raw);
  if (kind === "Identifier") return r.declare(raw as ts.Identifier, how);
  const of = kind === "ObjectBindingPattern" ? "object" : "array";
  const elements = Array.from((raw as ts.ObjectBindingPattern).elements);
  const members = elements.flatMap((each, at) => {
    const { name, propertyName, initializer, dotDotDotToken } = each;
    if (!name) return [];
    const key = of === "array" ? position(r, each, at) : readKey(r, propertyName ?? name);
    return [patternMember(r, each, key, readDeclared(r, name, how), initializer, !!dotDotDotToken)];
  });
  return r.make("Destructuring", raw, { of, members });
}

export function readAssigned(r: Reader, raw: RawNode): tree.Pattern {
  const kind = r.kindOf(raw);
  if (kind === "ArrayLiteralExpression") {
    const members = Array.from((raw as ts.ArrayLiteralExpression).elements).flatMap((each, at) =>
      r.kindOf(each) === "OmittedExpression" ? [] : [assignedMember(r, each, position(r, each, at), each)],
    );
    return r.make("Destructuring", raw, { of: "array", members });
  }
  if (kind === "ObjectLiteralExpression") {
    const members = Array.from((raw as ts.ObjectLiteralExpression).properties, (each) => {
      const { name, initializer } = each as Partial<ts.PropertyAssignment>;
      if (!name) return assignedMember(r, each, position(r, each, 0), each);
      if (initializer) return assignedMember(r, each, readKey(r, name), initializer);
      const fallback = (each as ts.ShorthandPropertyAssignment).objectAssignmentInitializer;
      return patternMember(r, each, readKey(r, name), readAssigned(r, name), fallback, false);
    });
    return r.make("Destructuring", raw, { of: "object", members });
  }
  const target = readExpression(r, raw);
  r.noteWrite(target);
  return target;
}

function assignedMember(r: Reader, raw: RawNode, key: Key, written: RawNode): tree.PatternMember {
  const kind = r.kindOf(written);
  if (kind === "SpreadElement" || kind === "SpreadAssignment")
    return patternMember(
      r,
      raw,
      key,
      readAssigned(r, (written as ts.SpreadElement).expression),
      undefined,
      true,
    );
  const { left = written, right } = kind === "BinaryExpression" ? (written as ts.BinaryExpression) : {};
  return patternMember(r, raw, key, readAssigned(r, left), right, false);
}
