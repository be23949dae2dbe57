import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import type { Opened, Unsaved } from "../../compiler/compiler.js";
import { compilerPath } from "../../compiler/disk.js";
import type { Program } from "../../compiler/program.js";
import { unresolvedImports } from "../../compiler/unresolved.js";
import { hasCode } from "./sources.js";
import type { Tsconfig } from "./tsconfigs.js";

/** The program of a tsconfig, with `extras` added to its files. */
export function openTsconfig(tsconfig: Tsconfig, extras: readonly string[], unsaved?: Unsaved): Opened {
  const { compiler, config, folder } = tsconfig;
  const options = extras.length > 0 ? { ...config.options, allowJs: true } : config.options;
  const open = (...added: string[]): Opened =>
    compiler.open({ ...config, options, files: [...config.files, ...added.map(compilerPath)] }, unsaved);
  const first = open(...extras);
  const nodeTypes = nodeTypesLackedBy(first.program, folder);
  if (!nodeTypes) return first;
  // It is closed last, so that the compiler need not parse its files again.
  const second = open(...extras, nodeTypes);
  first.close();
  return second;
}

/** TypeScript 6 and 7 load no `@types` package unasked, and without Node's a leaked handle would pass. */
export function nodeTypesLackedBy(program: Program, folder: string): string | undefined {
  if (program.backend.paths.some((path) => path.includes("/@types/node/"))) return undefined;
  const installed = nodeTypesFrom(folder);
  return installed && unresolvedImports(program, ownPathsOf(program), isBuiltin).length > 0
    ? installed
    : undefined;
}

function nodeTypesFrom(folder: string): string | undefined {
  try {
    const manifest = createRequire(join(folder, "package.json")).resolve("@types/node/package.json");
    return join(dirname(manifest), "index.d.ts");
  } catch {
    return undefined;
  }
}

/** The user's own sources. */
export function ownPathsOf(program: Program): string[] {
  return program.backend.paths.filter((path) => hasCode(path) && program.originOf(path) === "project");
}
