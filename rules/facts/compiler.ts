import { createRequire } from "node:module";
import type ts from "typescript";

/**
 * The compiler's API. `import` would make Node scan its 9 MB for export names, although the parser
 * has already loaded it.
 */
export const compiler: typeof ts = createRequire(import.meta.url)("typescript");
