/** Finds a compiler on disk. borrowck brings none of its own. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type ts from "typescript";
import type { ClassicCompiler } from "./classic.js";

// `import` would make Node scan the whole compiler for the names of its exports.
const require = createRequire(import.meta.url);

/** The compiler that made a program. Another copy might number its kinds of node differently. */
export function compilerBehind(program: ts.Program): ClassicCompiler {
  const library = program.getSourceFiles().find((file) => program.isSourceFileDefaultLibrary(file));
  const beside = library && join(dirname(library.fileName), "typescript.js");
  return require(beside && existsSync(beside) ? beside : "typescript") as ClassicCompiler;
}
