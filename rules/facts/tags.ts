import type ts from "typescript";
import { compiler } from "./compiler.js";
import { memoize } from "./memo.js";

const TAG_NAMES = [
  "borrowck",
  "consumes",
  "borrows",
  "lends",
  "forwards",
  "acquires",
  "releases",
  "locks",
  "waits",
  "resource",
] as const;

export type TagName = (typeof TAG_NAMES)[number];

/** One JSDoc tag; `@consumes a, b` is read as two. */
export interface Tag {
  readonly name: TagName;
  readonly subject: string | undefined;
}

const ANY_TAG = new RegExp(`[\\s*]@(?:${TAG_NAMES.join("|")})(?![\\w/-])`);
const EACH_TAG = new RegExp(
  `(?<=[\\s*])@(${TAG_NAMES.join("|")})(?![\\w/-])[ \\t]*([\\p{ID_Continue}$]+(?:[ \\t]*,[ \\t]*[\\p{ID_Continue}$]+)*)?`,
  "gu",
);

export const hasTags = memoize((file: ts.SourceFile): boolean => ANY_TAG.test(file.text));

/** The node that carries a declaration's comment: for `const f = () => {}`, the statement. */
function commented(declaration: ts.Node): ts.Node {
  let node = declaration;
  const isValue =
    compiler.isArrowFunction(node) ||
    compiler.isFunctionExpression(node) ||
    compiler.isFunctionTypeNode(node);
  if (isValue && "name" in node.parent) node = node.parent;
  return compiler.isVariableDeclaration(node) ? node.parent.parent : node;
}

/** Read from the text, because the parser may have been told to skip JSDoc. */
export const tagsOf = memoize((declaration: ts.Node): readonly Tag[] => {
  const file = declaration.getSourceFile() as ts.SourceFile | undefined;
  if (!file || declaration.pos < 0 || !hasTags(file)) return [];
  const { pos } = commented(declaration);
  const comment = [
    ...(compiler.getTrailingCommentRanges(file.text, pos) ?? []),
    ...(compiler.getLeadingCommentRanges(file.text, pos) ?? []),
  ]
    .map((range) => file.text.slice(range.pos, range.end))
    .findLast((text) => text.startsWith("/**"));
  return [...(comment ?? "").matchAll(EACH_TAG)].flatMap(([, name, subjects]) =>
    (subjects?.split(",") ?? [undefined]).map((subject) => ({
      name: name as TagName,
      subject: subject?.trim(),
    })),
  );
});

/** Which of the library's own declarations this is: `clone` for `@borrowck clone`. */
export function intrinsicOf(symbol: ts.Symbol | undefined): string | undefined {
  for (const declaration of symbol?.declarations ?? []) {
    const tag = tagsOf(declaration).find(({ name }) => name === "borrowck");
    if (tag) return tag.subject;
  }
  return undefined;
}
