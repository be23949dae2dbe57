import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";

/** A folder and every folder above it, nearest first. */
export function foldersFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersFrom(parent)];
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The root of the git repository that a folder is in. */
export function repositoryOf(folder: string): string | undefined {
  return foldersFrom(folder).find((each) => existsSync(join(each, ".git")));
}
