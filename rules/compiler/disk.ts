import { existsSync, readFileSync, statSync } from "node:fs";
import { sep } from "node:path";

/** A file's text as both compilers decode it: UTF-8, or UTF-16 after a byte-order mark. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.length >= 2 && bytes.readUInt16LE();
  if (mark !== 0xfeff && mark !== 0xfffe) return bytes.toString("utf8").replace(/^\uFEFF/, "");
  const units = bytes.subarray(2, bytes.length & ~1);
  return (mark === 0xfffe ? units.swap16() : units).toString("utf16le");
}

/** Differs once a file or a folder has been written to. */
export function stampOf(path: string): string | undefined {
  const stats = existsSync(path) ? statSync(path, { throwIfNoEntry: false }) : undefined;
  return stats && `${stats.mtimeMs} ${stats.size}`;
}

/** The compilers spell every path with forward slashes. */
export function compilerPath(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}
