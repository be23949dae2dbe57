/** Opens projects with TypeScript 5.9 or 6. */
import { dirname, join } from "node:path";
import type ts from "typescript";
import { classicBackend, type ClassicCompiler } from "./classic.js";
import type { Compiler, Config, Fault, Opened, Unsaved } from "./compiler.js";
import { stampOf } from "./disk.js";
import { isDeclarationFile } from "./origin.js";
import { Program } from "./program.js";

/** Parsing the standard library takes longer than a small project does. As in `tsc --build`, it is done once. */
const declarations = new WeakMap<ClassicCompiler, Map<string, { stamp?: string; file?: ts.SourceFile }>>();

export function classicCompiler(typescript: ClassicCompiler, cwd: string): Compiler {
  const faultOf = ({ code, file, start, messageText }: ts.Diagnostic): Fault => {
    const text = typescript.flattenDiagnosticMessageText(messageText, "\n");
    if (!file || start === undefined) return { code, text };
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    return { code, text, at: { path: file.fileName, offset: start, line: line + 1, column: character + 1 } };
  };

  function open(config: Config, unsaved: Unsaved = new Map(), oldProgram?: ts.Program): Opened {
    const options = config.options as ts.CompilerOptions;
    const host = hostFor(typescript, options, cwd, unsaved, oldProgram);
    const { files: rootNames, references: projectReferences } = config;
    const made = typescript.createProgram({ rootNames, options, host, projectReferences, oldProgram });
    return {
      program: new Program(classicBackend(typescript, made)),
      syntaxFaultsIn: (paths) =>
        paths.flatMap((path) => made.getSyntacticDiagnostics(made.getSourceFile(path))).map(faultOf),
      edited: (path, text) => open(config, new Map(unsaved).set(path, text), made),
      close() {},
    };
  }

  return {
    version: typescript.version,
    readConfig(path) {
      const errors: ts.Diagnostic[] = [];
      const parsed = typescript.getParsedCommandLineOfConfigFile(path, undefined, {
        ...typescript.sys,
        getCurrentDirectory: () => dirname(path),
        onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error),
      });
      if (parsed) errors.push(...typescript.getConfigFileParsingDiagnostics(parsed));
      const { fileNames: files = [], options = {}, projectReferences: references = [] } = parsed ?? {};
      return { files, options, references, faults: errors.map(faultOf) };
    },
    readOptions: (spelt, folder) =>
      typescript.convertCompilerOptionsFromJson(spelt, folder, join(folder, "tsconfig.json")).options,
    open: (config, unsaved) => open(config, unsaved),
    isAlive: () => true,
    close() {},
  };
}

function hostFor(
  typescript: ClassicCompiler,
  options: ts.CompilerOptions,
  cwd: string,
  unsaved: Unsaved,
  before: ts.Program | undefined,
): ts.CompilerHost & { useSourceOfProjectReferenceRedirect(): boolean } {
  const disk = typescript.createCompilerHost(options, true);
  const shared = declarations.get(typescript) ?? new Map();
  declarations.set(typescript, shared);
  const unedited = new Map(before?.getSourceFiles().map((file) => [file.fileName, file]));
  return {
    ...disk,
    jsDocParsingMode: typescript.JSDocParsingMode.ParseForTypeInfo,
    getCurrentDirectory: () => cwd,
    useSourceOfProjectReferenceRedirect: () => true,
    fileExists: (path) => unsaved.has(path) || disk.fileExists(path),
    getSourceFile(path, how, _onError, isStale) {
      const text = unsaved.get(path);
      const known = isStale || isRedirect(unedited.get(path)) ? undefined : unedited.get(path);
      if (known && (text ?? known.text) === known.text) return known;
      if (text !== undefined) return typescript.createSourceFile(path, text, how, true);
      if (!isDeclarationFile(path)) return disk.getSourceFile(path, how);
      const stamp = stampOf(path);
      if (shared.get(path)?.stamp !== stamp) shared.set(path, { stamp, file: disk.getSourceFile(path, how) });
      return shared.get(path)?.file;
    },
  };
}

/** A second copy of one package stands in a program as a pointer to the first, which a host may not hand back. */
function isRedirect(file: ts.SourceFile | undefined): boolean {
  return !!(file as { redirectInfo?: unknown } | undefined)?.redirectInfo;
}
