import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Linter } from "eslint";
import ts from "typescript";
import { parser } from "typescript-eslint";
import { classicBackend } from "../../rules/compiler/classic.js";
import { Program } from "../../rules/compiler/program.js";
import { openProject } from "../../rules/contracts/project.js";
import { readSettings } from "../../rules/contracts/settings.js";
import borrowck from "../../rules/index.js";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const FOLDER = join(ROOT, "tests/in-memory");

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowJs: true,
  checkJs: true,
  jsx: ts.JsxEmit.Preserve,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ["lib.es2024.d.ts", "lib.esnext.disposable.d.ts", "lib.dom.d.ts"],
  types: ["node"],
  typeRoots: [join(ROOT, "node_modules/@types")],
  paths: { borrowck: [join(ROOT, "src/index.ts")], "borrowck/eslint": [join(ROOT, "rules/index.ts")] },
};

/** Parsing the standard library takes longer than any test, so files on disk are parsed once. */
const parsed = new Map<string, ts.SourceFile | undefined>();

function hostFor(texts: Map<string, string>, options: ts.CompilerOptions): ts.CompilerHost {
  const disk = ts.createCompilerHost(options, true);
  return {
    ...disk,
    getCurrentDirectory: () => FOLDER,
    fileExists: (path) => texts.has(path) || disk.fileExists(path),
    directoryExists: (path) =>
      [...texts.keys()].some((file) => file.startsWith(`${path}/`)) || ts.sys.directoryExists(path),
    realpath: (path) => (texts.has(path) ? path : disk.realpath!(path)),
    readFile: (path) => texts.get(path) ?? disk.readFile(path),
    getSourceFile(path, how) {
      const text = texts.get(path);
      if (text !== undefined) return ts.createSourceFile(path, text.replace(/^\uFEFF/, ""), how, true);
      if (!parsed.has(path)) parsed.set(path, disk.getSourceFile(path, how));
      return parsed.get(path);
    },
  };
}

/** A project that exists only in memory. Its files may import `borrowck` and each other. */
export function projectOf(files: Record<string, string>, compilerOptions: ts.CompilerOptions = {}) {
  const pathOf = (name: string) => join(FOLDER, name);
  const texts = new Map(Object.entries(files).map(([name, text]) => [pathOf(name), text]));
  const options = { ...OPTIONS, ...compilerOptions };
  const roots = [...texts.keys()].filter((path) => !path.startsWith(pathOf("node_modules")));
  const program = ts.createProgram(roots, options, hostFor(texts, options));
  const languageOptions = { parser, parserOptions: { programs: [program] } };

  return {
    program,
    pathOf,
    languageOptions,
    lint(name: string, config: Linter.Config = borrowck.configs.recommended) {
      const typed = { files: ["**/*.{ts,tsx,js}"], languageOptions };
      return new Linter({ cwd: FOLDER }).verify(files[name]!, [typed, config], pathOf(name));
    },
    /** The project as the engine sees it, with no host. */
    opened({ filters = true } = {}) {
      const project = openProject(new Program(classicBackend(ts, program)), readSettings(undefined), filters);
      return { project, fileOf: (name: string) => project.program.file(pathOf(name))! };
    },
    compilerErrors(name: string) {
      const file = program.getSourceFile(pathOf(name))!;
      return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
        (error) => {
          const { line } = file.getLineAndCharacterOfPosition(error.start ?? 0);
          return `${name}:${line + 1} ${ts.flattenDiagnosticMessageText(error.messageText, "\n")}`;
        },
      );
    },
  };
}
