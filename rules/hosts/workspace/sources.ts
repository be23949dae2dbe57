import ignore, { type Ignore } from "ignore";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { isDeclarationFile } from "../../compiler/origin.js";
import { foldersFrom, isWithin, repositoryOf } from "./paths.js";

export const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];

const COMPONENT = /\.(?:vue|svelte|astro)$/;
const TOOL_CONFIG = /\.config\.[cm]?js$|^\..*rc\.[cm]?js$/;
const JAVASCRIPT = /\.([cm]?)jsx?$/;
const SKIPPED_FOLDER = /^(?:\..*|node_modules|dist)$/;
/** These names are given to sources too, so only their JavaScript is skipped. */
const OUTPUT_FOLDER = /^(?:build|out|coverage)$/;

interface IgnoreFile {
  readonly folder: string;
  readonly patterns: Ignore;
}

/** A file that holds scripts among markup, which the compiler cannot read alone. */
export function isComponent(path: string): boolean {
  return COMPONENT.test(path);
}

/** Nearly every project has some, and leaves them out of its tsconfig on purpose. */
export function isToolConfig(path: string): boolean {
  return TOOL_CONFIG.test(basename(path));
}

export function isJavaScript(path: string): boolean {
  return JAVASCRIPT.test(path);
}

export function isScript(path: string): boolean {
  return EXTENSIONS.some((extension) => path.endsWith(extension));
}

export function hasCode(path: string): boolean {
  return isScript(path) && !isDeclarationFile(path);
}

/** The scripts and components under a folder that are neither ignored nor built. Symbolic links are not followed. */
export function sourcesUnder(root: string): string[] {
  const top = repositoryOf(root) ?? root;
  const above = foldersFrom(root)
    .filter((folder) => folder !== root && isWithin(folder, top))
    .flatMap(ignoreFileIn);
  // Whoever names an ignored folder wants to see inside it.
  return walk(root, isIgnored(root, true, above) ? [] : above, false);
}

function walk(folder: string, above: readonly IgnoreFile[], isOutput: boolean): string[] {
  const ignoreFiles = [...ignoreFileIn(folder), ...above];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      if (SKIPPED_FOLDER.test(entry.name) || isIgnored(path, true, ignoreFiles)) return [];
      return walk(path, ignoreFiles, isOutput || OUTPUT_FOLDER.test(entry.name));
    }
    if (!entry.isFile() || !(isScript(path) || isComponent(path)) || isIgnored(path, false, ignoreFiles))
      return [];
    return isJavaScript(path) && (isOutput || isCompiled(path)) ? [] : [path];
  });
}

function isCompiled(path: string): boolean {
  const sources = [".$1ts", ".tsx"].map((extension) => path.replace(JAVASCRIPT, extension));
  return basename(path).includes(".min.") || sources.some((source) => existsSync(source));
}

function ignoreFileIn(folder: string): IgnoreFile[] {
  const path = join(folder, ".gitignore");
  if (!existsSync(path)) return [];
  return [
    {
      folder,
      patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(readFileSync(path, "utf8")),
    },
  ];
}

/** As in git, the nearest file that has an opinion decides. */
function isIgnored(path: string, isFolder: boolean, ignoreFiles: readonly IgnoreFile[]): boolean {
  for (const { folder, patterns } of ignoreFiles) {
    const name = relative(folder, path).replaceAll(sep, "/");
    const { ignored, unignored } = patterns.test(isFolder ? `${name}/` : name);
    if (ignored || unignored) return ignored;
  }
  return false;
}
