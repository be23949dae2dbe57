import { printable } from "../printable.js";
import type { Span } from "./spans.js";
import type { Style, Tone } from "./style.js";
import { widthOf } from "./text.js";
import { cellsUnder, textIn, windowOn } from "./window.js";

export interface Label extends Span {
  readonly line: number;
  readonly text: string;
  readonly sign: "^" | "-";
  readonly tone: Tone;
}

/** As ESLint and the compiler count lines. */
export const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/;

const DEFAULT_COLUMNS = 120;
const NARROWEST_CODE = 20;

/** Numbered source lines with their labels under them. `margin` is the width of the numbers. */
export function drawExcerpt(
  lines: readonly string[],
  labels: readonly Label[],
  margin: number,
  { paint, columns = DEFAULT_COLUMNS }: Style,
): string[] {
  const width = Math.max(NARROWEST_CODE, columns - margin - " | ".length);
  const row = (text: string, line?: number): string =>
    `${paint("frame", `${String(line ?? "").padStart(margin)} |`)} ${text}`.trimEnd();
  const rows = [row("")];
  let shown: (Span & { line: number }) | undefined;

  for (const label of labels.toSorted((a, b) => a.line - b.line || a.start - b.start)) {
    const source = lines[label.line - 1]!;
    const skipped = shown ? label.line - shown.line - 1 : 0;
    if (skipped > 1) rows.push(paint("frame", "..."));
    if (skipped === 1) {
      const between = lines[label.line - 2]!;
      rows.push(row(textIn(between, windowOn(between, { start: 0, end: 0 }, width)), label.line - 1));
    }
    if (shown?.line !== label.line || Math.min(label.end, source.length) > shown.end) {
      shown = { ...windowOn(source, label, width), line: label.line };
      rows.push(row(textIn(source, shown), label.line));
    }
    for (const [offset, text] of underline(label, cellsUnder(source, shown, label), width)) {
      rows.push(row(" ".repeat(offset) + paint(label.tone, text)));
    }
  }
  return rows;
}

/** The label goes beside its underline if there is room, and otherwise below it. */
function underline(
  label: Label,
  { offset, size }: ReturnType<typeof cellsUnder>,
  width: number,
): [offset: number, text: string][] {
  const signs = label.sign.repeat(size);
  const text = printable(label.text);
  if (!text) return [[offset, signs]];
  if (offset + size + 1 + widthOf(text) <= width) return [[offset, `${signs} ${text}`]];
  return [
    [offset, signs],
    [Math.max(0, Math.min(offset, width - widthOf(text))), text],
  ];
}
