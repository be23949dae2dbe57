import { printable } from "../printable.js";
import type { Span } from "./spans.js";
import { graphemesOf, widthOf } from "./text.js";

const CUT = "…";
/** No grapheme worth showing is longer, in UTF-16 units. It bounds the work on a minified line. */
const LONGEST_GRAPHEME = 16;

/** The part of a line that fits in `width` cells and shows as much of `focus` as it can. */
export function windowOn(line: string, focus: Span, width: number): Span {
  const room = width - 2 * CUT.length;
  if (reach(line, 0, width, "right") === line.length) return { start: 0, end: line.length };
  const focusEnd = Math.min(focus.end, reach(line, focus.start, room, "right"));
  const spare = room - widthOf(printable(line.slice(focus.start, focusEnd)));
  const end = reach(line, reach(line, focus.start, Math.floor(spare / 2), "left"), room, "right");
  return { start: reach(line, end, room, "left"), end };
}

/** The offset that lies at most `cells` cells to one side of `from`. */
function reach(line: string, from: number, cells: number, side: "left" | "right"): number {
  const limit = cells * LONGEST_GRAPHEME;
  const graphemes =
    side === "right"
      ? graphemesOf(line.slice(from, from + limit))
      : graphemesOf(line.slice(Math.max(0, from - limit), from)).reverse();
  let length = 0;
  for (const grapheme of graphemes) {
    if ((cells -= widthOf(printable(grapheme))) < 0) break;
    length += grapheme.length;
  }
  return side === "right" ? from + length : from - length;
}

export function textIn(line: string, { start, end }: Span): string {
  return `${start > 0 ? CUT : ""}${printable(line.slice(start, end))}${end < line.length ? CUT : ""}`;
}

/** The cells of `textIn(line, window)` that lie under `span`: at least one. */
export function cellsUnder(line: string, window: Span, span: Span): { offset: number; size: number } {
  const width = (from: number, to: number): number => widthOf(printable(line.slice(from, to)));
  return {
    offset: (window.start > 0 ? CUT.length : 0) + width(window.start, span.start),
    size: Math.max(1, width(span.start, Math.min(span.end, window.end))),
  };
}
