import { join } from "node:path";
import ts from "typescript";
import { root } from "./threads/support/bundle.js";

/** What the compiler says of a module that imports from "borrowck". */
export function compilerErrors(source: string): string[] {
  const file = join(root, "probe.ts");
  const options = {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2024,
    module: ts.ModuleKind.NodeNext,
    types: [],
    paths: { borrowck: [join(root, "src/index.ts")] },
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name === file ? source : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  return program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}
