import { eastAsianWidth } from "get-east-asian-width";

const INVISIBLE = /^[\p{Mn}\p{Me}\p{Default_Ignorable_Code_Point}]+$/u;
const EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\uFE0F/u;

/** Making one takes some milliseconds, which a clean run need not spend. */
let segmenter: Intl.Segmenter | undefined;

export function graphemesOf(text: string): string[] {
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
}

/** How many terminal cells printable text fills. */
export function widthOf(text: string): number {
  return graphemesOf(text).reduce((width, grapheme) => width + cellsOf(grapheme), 0);
}

function cellsOf(grapheme: string): number {
  if (INVISIBLE.test(grapheme)) return 0;
  return EMOJI.test(grapheme) ? 2 : eastAsianWidth(grapheme.codePointAt(0)!);
}

/** Breaks a line between words, and never inside `code`. The first row has `taken` cells less to fill. */
export function wrap(line: string, width: number, taken = 0): string[] {
  const rows = [""];
  let room = width - taken;
  for (const word of line.match(/\s*(?:`[^`]*`|\S)+/g) ?? []) {
    const size = widthOf(word);
    const breaks = size > room && room < width;
    rows.push(breaks ? word.trimStart() : rows.pop() + word);
    room = breaks ? width - widthOf(word.trimStart()) : room - size;
  }
  return rows;
}
