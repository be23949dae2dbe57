import type ts from "typescript";
import type { SourceFile } from "../../compiler/tree.js";
import { placeOf, type Locate, type Place, type Source } from "../../report/place.js";

export interface NodeMap {
  get(node: ts.Node): { readonly range: readonly [number, number] } | undefined;
}

/** How much of the text after an empty site has to match. */
const CLUE_LENGTH = 8;
/** ESLint hands the parser `//` for the `#!` of a shebang. */
const SHEBANG_LENGTH = 2;

/**
 * Finds sites in the text that ESLint lints. For a `.vue` or `.svelte` file the compiler was given another
 * text, but their parsers move each node back to where it was written.
 */
export function locatorFor(file: SourceFile, text: string, nodes: NodeMap): Locate {
  const source: Source = { path: file.path, text };
  const isAsWritten = text.length === file.text.length && text.endsWith(file.text.slice(SHEBANG_LENGTH));
  return (site) => {
    const place = placeOf(site);
    return site.file !== file || isAsWritten ? place : moved(place, site.raw, source, nodes);
  };
}

/** Not every node is mapped, so a place moves as far as the nearest one around it that puts it on its own text. */
function moved(place: Place, raw: ts.Node, source: Source, nodes: NodeMap): Place {
  const { start, end } = place;
  const clue = place.source.text.slice(start, end > start ? end : start + CLUE_LENGTH);
  let around: readonly [number, number] | undefined;
  for (let node: ts.Node | undefined = raw; node; node = node.parent) {
    const range = nodes.get(node)?.range;
    if (!range) continue;
    around ??= range;
    const shifts = [range[0] - node.getStart(), range[1] - node.end];
    const shift = shifts.find((by) => start + by >= 0 && source.text.startsWith(clue, start + by));
    if (shift !== undefined) return { source, start: start + shift, end: end + shift };
  }
  const [from, to] = around && around[1] <= source.text.length ? around : [0, 0];
  return { source, start: from, end: to, isRough: true };
}
