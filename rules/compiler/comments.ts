import type { RawNode } from "./backend.js";
import { isFromComment } from "./kinds.js";
import type { Program } from "./program.js";
import { skipTrivia } from "./text.js";
import type { SourceFile } from "./tree.js";

export interface Comment {
  readonly start: number;
  /** With its delimiters. */
  readonly text: string;
}

/** The tokens in which `//` starts no comment. */
const QUOTED =
  /^(?:StringLiteral|RegularExpressionLiteral|NoSubstitutionTemplateLiteral|Template(?:Head|Middle|Tail)|JsxText)$/;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

/** Every comment of a file, in order. */
export function commentsIn({ kindNames, backend }: Program, { text, topLevel }: SourceFile): Comment[] {
  const quoted = [{ start: text.length, end: text.length }];
  const pending: RawNode[] = [topLevel.raw];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (isFromComment(node, backend.enums)) continue;
    const kind = kindNames[node.kind]!;
    if (QUOTED.test(kind))
      quoted.push({ start: kind === "JsxText" ? node.pos : skipTrivia(text, node.pos), end: node.end });
    node.forEachChild((child) => void pending.push(child));
  }
  const comments: Comment[] = [];
  let from = 0;
  for (const { start, end } of quoted.sort((a, b) => a.start - b.start)) {
    for (const match of text.slice(from, start).matchAll(COMMENT))
      comments.push({ start: from + match.index, text: match[0] });
    from = end;
  }
  return comments;
}
