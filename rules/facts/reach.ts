import type ts from "typescript";
import { compiler } from "./compiler.js";
import { originOfFile } from "./origin.js";

/**
 * Tells which files can see a declaration in `sources`: those that import one, directly or not. A
 * file that cannot see the markers has no marked values, and is spared every question about them.
 */
export function reachOf(
  program: ts.Program,
  sources: readonly ts.SourceFile[],
): (file: ts.SourceFile) => boolean {
  if (sources.length === 0) return () => false;
  const checker = program.getTypeChecker();
  const importers = new Map<ts.SourceFile, ts.SourceFile[]>();
  for (const file of program.getSourceFiles()) {
    // The compiler's own list also has `require`, `import()` and import types.
    const { imports } = file as { imports?: readonly ts.Node[] };
    if (!imports) return () => true;
    for (const specifier of originOfFile(file) === "platform" ? [] : imports) {
      const imported =
        specifier.parent && checker.getSymbolAtLocation(specifier)?.declarations?.[0]?.getSourceFile();
      if (!imported) continue;
      if (!importers.has(imported)) importers.set(imported, []);
      importers.get(imported)?.push(file);
    }
  }

  const reached = new Set(sources);
  for (const file of reached) {
    if (
      !compiler.isExternalModule(file)
        ? file.isDeclarationFile
        : /\bdeclare (?:global|module)\b/.test(file.text)
    )
      return () => true;
    for (const importer of importers.get(file) ?? []) reached.add(importer);
  }
  return (file) => reached.has(file);
}
