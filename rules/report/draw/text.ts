import { eastAsianWidth } from "get-east-asian-width";

/** Characters that a terminal obeys instead of showing: controls, line separators and bidirectional overrides. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Default_Ignorable_Code_Point}]+$/u;
const EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\uFE0F/u;
const TAB = "    ";

const segmenter = new Intl.Segmenter();

/** One line of text that is safe to print. Escapes are spelt as JSON spells them, so JSON stays valid. */
export function printable(text: string): string {
  return text
    .replaceAll("\t", TAB)
    .replace(UNPRINTABLE, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function printableLines(text: string): string[] {
  return text.split(/\r?\n/).map(printable);
}

export function graphemesOf(text: string): string[] {
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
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

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
