import { dirname, relative, sep } from "node:path";

/** A folder and every folder above it, nearest first. */
export function foldersFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersFrom(parent)];
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** A path as a message shows it. */
export function shown(path: string, cwd: string): string {
  return relative(cwd, path) || ".";
}
