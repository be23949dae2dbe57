/** Positions and comments. Source text is for showing and for tags; no verdict reads code from it. */
import type { Site, SourceFile } from "./tree.js";

const TRIVIA = /(?:\s+|\/\/.*|\/\*[^]*?\*\/|^#!.*)/y;
const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/g;

/** Goes over the spaces and comments from `pos`, and returns where they end. */
export function skipTrivia(
  text: string,
  pos: number,
  onComment?: (comment: string, at: number) => void,
): number {
  let at = pos;
  for (TRIVIA.lastIndex = at; TRIVIA.test(text); TRIVIA.lastIndex = at) {
    const start = at;
    at = TRIVIA.lastIndex;
    if (text[start] === "/") onComment?.(text.slice(start, at), start);
  }
  return at;
}

export function startOf({ file, pos, end }: Site): number {
  return Math.min(skipTrivia(file.text, pos), end);
}

/** The code at a site, to quote in a message or to move in a suggestion. */
export function textOf(site: Site): string {
  return site.file.text.slice(startOf(site), site.end);
}

type Text = Pick<SourceFile, "text">;

const lineStarts = new WeakMap<Text, readonly number[]>();

/** The line and the column of an offset, both from 1. */
export function positionOf(file: Text, offset: number): { line: number; column: number } {
  let starts = lineStarts.get(file);
  if (!starts) {
    starts = [0, ...Array.from(file.text.matchAll(LINE_BREAK), (match) => match.index + match[0].length)];
    lineStarts.set(file, starts);
  }
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low]! + 1 };
}

export function lineOf(site: Site): number {
  return positionOf(site.file, startOf(site)).line;
}
