import { isAbsolute, relative, sep } from "node:path";
import { positionOf, startOf } from "../compiler/text.js";
import type { Site, SourceFile } from "../compiler/tree.js";

/** A file as its author sees it. Unlike a tree, it keeps no program alive. */
export interface Source {
  readonly path: string;
  readonly text: string;
}

/** A stretch of a source, in UTF-16 units from 0. */
export interface Place {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  /** It only surrounds the site that was meant, so it must not be edited. */
  readonly isRough?: boolean;
}

export type Locate = (site: Site) => Place;

/** Lines and columns from 1, as ESLint gives them. */
export interface Extent {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

const sources = new WeakMap<SourceFile, Source>();

export function sourceOf(file: SourceFile): Source {
  let source = sources.get(file);
  if (!source) sources.set(file, (source = { path: file.path, text: file.text }));
  return source;
}

/** Where a site is, if the compiler read the file as it was written. */
export function placeOf(site: Site): Place {
  return { source: sourceOf(site.file), start: startOf(site), end: site.end };
}

export function extentOf({ source, start, end }: Place): Extent {
  const { line: endLine, column: endColumn } = positionOf(source, end);
  return { ...positionOf(source, start), endLine, endColumn };
}

/** A path as every message shows it. */
export function shown(path: string, cwd: string): string {
  return ((isAbsolute(path) ? relative(cwd, path) : path) || ".").replaceAll(sep, "/");
}
