import { join } from "node:path";
import type { Linter } from "eslint";
import type ts from "typescript";
import type { Compiler } from "../../rules/compiler/compiler.js";
import { startCompiler } from "../../rules/compiler/load.js";
import type { UserSettings } from "../../rules/contracts/settings.js";
import { checkFile } from "../../rules/hosts/command/file.js";
import { projectOf } from "../../rules/hosts/settings.js";
import { lintMessageOf } from "../../rules/report/json.js";
import type { Preset } from "../../rules/rule.js";

const ROOT = join(import.meta.dirname, "../..");
const FOLDER = join(ROOT, "tests/in-memory");

/** Those of `project.ts`, as a tsconfig spells them. */
const OPTIONS = {
  strict: true,
  allowJs: true,
  checkJs: true,
  jsx: "preserve",
  target: "es2022",
  module: "nodenext",
  moduleDetection: "force",
  lib: ["es2024", "esnext.disposable", "dom"],
  types: ["node"],
  typeRoots: [join(ROOT, "node_modules/@types")],
  paths: { borrowck: [join(ROOT, "src/index.ts")], "borrowck/eslint": [join(ROOT, "rules/index.ts")] },
};

/** Test files share it. Its process ends with theirs. */
let compiler: Compiler | undefined;

/** `projectOf` on TypeScript 7. The options are those whose values every compiler spells alike, such as `lib`. */
export function nativeProjectOf(files: Record<string, string>, compilerOptions: ts.CompilerOptions = {}) {
  compiler ??= startCompiler({ folder: join(ROOT, "node_modules/ts7"), version: "7" }, FOLDER);
  const pathOf = (name: string) => join(FOLDER, name);
  const texts = new Map(
    Object.entries(files).map(([name, text]) => [pathOf(name), text.replace(/^\uFEFF/, "")]),
  );
  const options = { ...compiler.readOptions(OPTIONS, FOLDER), ...compilerOptions };
  const roots = [...texts.keys()].filter((path) => !path.startsWith(pathOf("node_modules")));
  const { program } = compiler.open({ files: roots, options, references: [], faults: [] }, texts);

  return {
    program,
    pathOf,
    /** `settings` is what `settings.borrowck` would hold. */
    lint(name: string, how: { preset?: Preset; settings?: UserSettings } = {}): Linter.LintMessage[] {
      const project = projectOf(program, [how.settings]);
      const { messages } = checkFile(
        project,
        program.file(pathOf(name))!,
        how.preset ?? "recommended",
        [],
        FOLDER,
      );
      return messages.map(lintMessageOf);
    },
  };
}
