import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ESLint, type Linter } from "eslint";
import { parser } from "typescript-eslint";
import borrowck from "../../rules/index.js";
import { ROOT } from "../support/project.js";

const COMPILER_OPTIONS = {
  strict: true,
  target: "es2022",
  module: "nodenext",
  lib: ["es2024", "esnext.disposable", "dom"],
  types: ["node"],
  typeRoots: [join(ROOT, "node_modules/@types")],
  paths: { borrowck: [join(ROOT, "src/index.ts")] },
};

/** A project in a temporary folder, for whatever reads a tsconfig. Its files may import `borrowck`. */
export function projectOnDisk(files: Record<string, string>) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "borrowck-")));
  const setup = {
    "package.json": JSON.stringify({ type: "module" }),
    "tsconfig.json": JSON.stringify({ compilerOptions: COMPILER_OPTIONS }),
  };
  for (const [name, text] of Object.entries({ ...setup, ...files })) writeFileSync(join(folder, name), text);
  return { folder, [Symbol.dispose]: () => rmSync(folder, { recursive: true, force: true }) };
}

/** Lints unsaved text as an editor does: in one process, with one project service. */
export function editorIn(folder: string, config: Linter.Config = borrowck.configs.strict) {
  const parserOptions = {
    projectService: true,
    tsconfigRootDir: folder,
    disallowAutomaticSingleRunInference: true,
  };
  const eslint = new ESLint({
    cwd: folder,
    overrideConfigFile: true,
    overrideConfig: [{ files: ["**/*.ts"], languageOptions: { parser, parserOptions } }, config],
  });
  return async (name: string, text: string) => {
    const [result] = await eslint.lintText(text, { filePath: join(folder, name) });
    return result!.messages;
  };
}
