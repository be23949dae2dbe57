/** Finds a compiler on disk. borrowck brings none of its own. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type ts from "typescript";
import { classicCompiler } from "./classic-compiler.js";
import type { ClassicCompiler } from "./classic.js";
import type { Compiler } from "./compiler.js";
import { nativeCompiler } from "./native-compiler.js";

// `import` would make Node scan the whole compiler for the names of its exports.
const require = createRequire(import.meta.url);

/** A project that keeps version 6 under the usual name, for typescript-eslint, has 7 under the first. */
const PACKAGE_NAMES = ["@typescript/native", "typescript"];

export interface Installation {
  readonly folder: string;
  readonly version: string;
}

/** The compilers that code in a folder could import. */
export function installationsFrom(folder: string): Installation[] {
  return PACKAGE_NAMES.flatMap((name) => {
    try {
      const manifest = createRequire(join(folder, "package.json")).resolve(`${name}/package.json`);
      return { folder: dirname(manifest), version: (require(manifest) as Installation).version };
    } catch {
      return [];
    }
  });
}

/** Version 7.0 has no stable API. */
export function isSupported({ version }: Installation): boolean {
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  return major === 5 ? minor >= 9 : major === 7 ? minor >= 1 : major > 5;
}

export function startCompiler({ folder, version }: Installation, cwd: string): Compiler {
  return parseInt(version) >= 7
    ? nativeCompiler(folder, version, cwd)
    : classicCompiler(require(folder) as ClassicCompiler, cwd);
}

/** The compiler that made a program. Another copy might number its kinds of node differently. */
export function compilerBehind(program: ts.Program): ClassicCompiler {
  const library = program.getSourceFiles().find((file) => program.isSourceFileDefaultLibrary(file));
  const beside = library && join(dirname(library.fileName), "typescript.js");
  return require(beside && existsSync(beside) ? beside : "typescript") as ClassicCompiler;
}
