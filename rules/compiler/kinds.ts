import type ts from "typescript";
import type { Enums, RawNode } from "./backend.js";

export type KindName = keyof typeof ts.SyntaxKind;

/** Names for the ends of ranges, and older spellings, which share a number with a kind's own name. */
const SECOND_NAME = /^(?:First|Last)[A-Z]|^(?:AssertClause|AssertEntry|ImportTypeAssertionContainer|Count)$/;

const tables = new WeakMap<Enums["SyntaxKind"], readonly KindName[]>();

/** Each compiler numbers its kinds of node differently, so they are told apart by name. */
export function kindNamesOf({ SyntaxKind }: Enums): readonly KindName[] {
  let names = tables.get(SyntaxKind);
  if (!names) {
    const found: KindName[] = [];
    for (const [name, kind] of Object.entries(SyntaxKind)) {
      if (typeof kind === "number" && !SECOND_NAME.test(name)) found[kind] ??= name as KindName;
    }
    tables.set(SyntaxKind, (names = found));
  }
  return names;
}

/** In JavaScript, TypeScript 7 turns JSDoc into nodes of the tree. The other compilers do not. */
export function isFromComment({ flags }: RawNode, { NodeFlags }: Enums): boolean {
  return (flags & ((NodeFlags as { Reparsed?: number }).Reparsed ?? 0)) !== 0;
}

export function hasModifier(names: readonly KindName[], node: RawNode, modifier: KindName): boolean {
  const { modifiers } = node as { modifiers?: readonly RawNode[] };
  return !!modifiers && modifiers.some(({ kind }) => names[kind] === modifier);
}

/** A key that is known without running anything. `[Symbol.dispose]` is `Symbol.dispose`. */
export function keyOf(names: readonly KindName[], node: RawNode, isComputed = false): string | undefined {
  switch (names[node.kind]) {
    case "Identifier":
      return isComputed ? undefined : (node as ts.Identifier).text;
    case "PrivateIdentifier":
    case "StringLiteral":
    case "NoSubstitutionTemplateLiteral":
    case "NumericLiteral":
      return (node as ts.LiteralExpression).text;
    case "ComputedPropertyName":
    case "ParenthesizedExpression":
      return keyOf(names, (node as ts.ComputedPropertyName).expression, true);
    case "PropertyAccessExpression": {
      const { expression, name } = node as ts.PropertyAccessExpression;
      const isWellKnown =
        names[expression.kind] === "Identifier" && (expression as ts.Identifier).text === "Symbol";
      return isWellKnown ? `Symbol.${name.text}` : undefined;
    }
    default:
      return undefined;
  }
}

export const PRIMITIVE_KEYWORDS: readonly KindName[] = [
  "VoidKeyword",
  "UndefinedKeyword",
  "BooleanKeyword",
  "NumberKeyword",
  "StringKeyword",
  "BigIntKeyword",
];
