import type { Linter } from "eslint";

/** A part of one line, in UTF-16 units from 0. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

type Pointer = Pick<Linter.LintMessage, "line" | "column" | "endLine" | "endColumn">;

const NAME = String.raw`[\p{ID_Continue}$#]`;
const TOKEN = new RegExp(String.raw`${NAME}+|\S`, "u");
const ROOT = new RegExp(String.raw`^(?!this\b)${NAME}+(?=[.[])`, "u");
const RECEIVER = new RegExp(String.raw`(?<=((?:${NAME}+!?\??\.)*))`, "uy");
const MEMBERS = new RegExp(String.raw`(?:!?\??\.${NAME}+)*`, "uy");
const STRING_OR_COMMENT = /(["'])(?:\\.|(?!\1)[^\\])*\1|\/\/.*|\/\*.*?\*\//g;

/** What a message points at on its first line. A bare position stands for the token there. */
export function reportedSpan(text: string, { line, column, endLine, endColumn }: Pointer): Span {
  const start = Math.min(Math.max((column || 1) - 1, 0), text.length);
  const end = (endLine ?? line) > line ? text.trimEnd().length : (endColumn ?? 0) - 1;
  if (end > start) return { start, end };
  const token = TOKEN.exec(text.slice(start));
  return token ? spanOf(token, start) : { start, end: start };
}

/** The first clue that the line holds outside `taken`; failing that, all the code on the line. */
export function tellingSpan(text: string, clues: readonly string[], taken?: Span): Span {
  const code = masked(text);
  // `doc` stands in for `doc.tags`, which may be borrowed or moved as a part of it.
  const roots = clues.flatMap((clue) => ROOT.exec(clue) ?? []);
  const found = [...clues, ...roots].flatMap((clue) => occurrences(code, clue));
  const free = found.find(({ start, end }) => !taken || end <= taken.start || start >= taken.end);
  const start = code.length - code.trimStart().length;
  return free ?? found[0] ?? { start, end: Math.max(start, code.trimEnd().length) };
}

/** The line with comments blanked and strings filled, so that neither is taken for code. */
function masked(text: string): string {
  return text.replace(STRING_OR_COMMENT, (part, quote?: string) => (quote ?? " ").repeat(part.length));
}

/** `json()` finds all of `reply.json(1)`, and `file` all of `file.read(1)`. */
function occurrences(code: string, clue: string): Span[] {
  const isCall = clue.endsWith("()");
  const name = (isCall ? clue.slice(0, -2) : clue).replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  const pattern = isCall
    ? String.raw`(?<!${NAME})${name}(?=\s*(?:\?\.|<.*>)?\()`
    : String.raw`(?<!${NAME}|[^.]\.)${name}(?!${NAME})`;
  return Array.from(code.matchAll(new RegExp(pattern, "gu")), (match) => {
    const { start, end } = spanOf(match);
    RECEIVER.lastIndex = start;
    MEMBERS.lastIndex = end;
    return {
      start: start - RECEIVER.exec(code)![1]!.length,
      end: afterArguments(code, end + MEMBERS.exec(code)![0].length),
    };
  });
}

/** Where an argument list that opens at `at` ends; `at` itself if none does on this line. */
function afterArguments(code: string, at: number): number {
  if (code[at] !== "(") return at;
  for (let next = at, depth = 0; next < code.length; next++) {
    if (code[next] === "(") depth++;
    if (code[next] === ")" && --depth === 0) return next + 1;
  }
  return at;
}

function spanOf(match: RegExpExecArray, offset = 0): Span {
  return { start: offset + match.index, end: offset + match.index + match[0].length };
}
