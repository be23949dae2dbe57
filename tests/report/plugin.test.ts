import { join } from "node:path";
import { ESLint, type Linter } from "eslint";
import * as svelteParser from "svelte-eslint-parser";
import { parser } from "typescript-eslint";
import { beforeEach, describe, expect, it, vi } from "vitest";
import vueParser from "vue-eslint-parser";
import borrowck from "../../rules/index.js";
import oxlint from "../../rules/oxlint.json" with { type: "json" };
import { applySuggestion } from "../support/marks.js";
import { installed, writeFiles, type Files } from "./files.js";
import { ACROSS_FILES, BUG, CLEAN, compilerOptions, LEAK, projectWith, BUSY } from "./run.js";

const TSCONFIG = { "tsconfig.json": { compilerOptions, include: ["src"] } };
const NODE_TYPES = { "node_modules/@types/node": installed("@types/node") };

const notes = () =>
  vi
    .mocked(process.emitWarning)
    .mock.calls.flatMap(([text, kind]) => (kind === ("borrowck" as never) ? [text] : []));
beforeEach(() => void vi.spyOn(process, "emitWarning").mockImplementation(() => {}));

/** Lints a file as it is on disk, or an editor's text for it. */
function editorIn(cwd: string, languageOptions: Linter.LanguageOptions = { parser }) {
  const overrideConfig = [
    { files: ["**/*.{ts,js,vue,svelte}"], languageOptions },
    borrowck.configs.recommended,
  ];
  const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig });
  return async (name: string, text?: string) => {
    const filePath = join(cwd, name);
    const [result] = await (text === undefined
      ? eslint.lintFiles(filePath)
      : eslint.lintText(text, { filePath }));
    return result!.messages;
  };
}

const typed = (tsconfigRootDir: string) => ({
  projectService: true,
  tsconfigRootDir,
  disallowAutomaticSingleRunInference: true,
  extraFileExtensions: [".vue", ".svelte"],
});
const linesOf = (messages: Linter.LintMessage[]) => messages.map(({ line }) => line);

describe.each(["6", "7"] as const)("where the host gives no types, on TypeScript %s", (version) => {
  const open = (files: Files) => {
    const folder = projectWith({ ...TSCONFIG, ...files }, version);
    return { folder, lint: editorIn(folder) };
  };
  const HARMLESS = "export async function load(reply: Response) { return reply.status; }";

  it("names the line in the other file", async () => {
    const [finding] = await open(ACROSS_FILES).lint("src/main.ts");
    expect(finding).toMatchObject({
      line: 4,
      column: 9,
      message: expect.stringContaining("at src/http.ts:2"),
    });
  });

  it("follows unsaved text, in the file and in what it calls, and then the disk", async () => {
    const { folder, lint } = open(ACROSS_FILES);
    expect(linesOf(await lint("src/main.ts", `\uFEFF\n\n${ACROSS_FILES["src/main.ts"]}`))).toEqual([6]);
    await lint("src/http.ts", HARMLESS);
    expect(await lint("src/main.ts")).toEqual([]);
    writeFiles(folder, { "src/http.ts": `${ACROSS_FILES["src/http.ts"]}\n` });
    expect(linesOf(await lint("src/main.ts"))).toEqual([4]);
  });

  it("checks a new file, and TypeScript that the tsconfig leaves out", async () => {
    const { folder, lint } = open({ "src/a.ts": CLEAN, "scripts/b.ts": BUG });
    expect(await lint("src/a.ts")).toEqual([]);
    writeFiles(folder, { "src/saved.ts": BUG });
    expect(linesOf(await lint("src/saved.ts"))).toEqual([4]);
    expect(linesOf(await lint("src/never/saved.ts", BUG))).toEqual([4]);
    expect(linesOf(await lint("scripts/b.ts"))).toEqual([4]);
  });
});

describe("the plugin", () => {
  it("has the recommended preset in a config for oxlint too", () => {
    expect(oxlint.rules).toEqual(borrowck.configs.recommended.rules);
  });

  it("needs no tsconfig, and reads settings from package.json", async () => {
    const lint = editorIn(
      projectWith({
        "a.js": BUG,
        "b.ts":
          "declare function free(a: object): void;\nexport function f(a: object) { free(a); return a; }",
        "package.json": { borrowck: { consumes: [{ function: "free" }], rules: {} } },
      }),
    );
    expect([linesOf(await lint("a.js")), linesOf(await lint("b.ts"))]).toEqual([[4], [2]]);
  });

  it("reports a broken tsconfig once on each of its files, until it is mended", async () => {
    const folder = projectWith({
      "tsconfig.json": { extends: "./.svelte-kit/tsconfig.json" },
      ".svelte-kit/ambient.d.ts": "",
      "a.ts": BUG,
    });
    const lint = editorIn(folder);
    expect(await lint("a.ts")).toMatchObject([
      { messageId: "noProject", message: expect.stringContaining("svelte-kit sync") },
    ]);
    writeFiles(folder, { ".svelte-kit/tsconfig.json": { compilerOptions } });
    expect(linesOf(await lint("a.ts"))).toEqual([4]);
  });

  it("notes once what it does not check, and reports nothing", async () => {
    const unresolved = 'import pg from "pg"; export const pool = new pg.Pool();';
    const names = {
      "src/a.ts": unresolved,
      "src/b.ts": unresolved,
      "tool.config.js": BUG,
      "a.js": BUG,
      "b.js": BUG,
      "A.vue": "",
    };
    const lint = editorIn(projectWith({ ...TSCONFIG, ...names }));
    for (const name of Object.keys(names)) expect(await lint(name)).toEqual([]);
    expect(notes()).toEqual([
      expect.stringContaining("`pg` in src/a.ts"),
      expect.stringContaining("leaves out, such as a.js"),
      expect.stringContaining("without types, such as A.vue"),
    ]);
  });

  it("notes a function whose calls are too much work to follow", async () => {
    const lint = editorIn(projectWith({ ...TSCONFIG, "src/a.ts": BUSY }));
    expect([await lint("src/a.ts"), await lint("src/a.ts")]).toEqual([[], []]);
    expect(notes()).toEqual([expect.stringContaining("`busy` at src/a.ts:3")]);
  });

  it("finds a leak though the host's program lacks Node's types, and notes it if they are not installed", async () => {
    const lintWith = (files: Files) => {
      const folder = projectWith({ ...TSCONFIG, "src/a.ts": LEAK, ...files }, "6");
      return editorIn(folder, { parser, parserOptions: typed(folder) })("src/a.ts");
    };
    expect([linesOf(await lintWith(NODE_TYPES)), notes()]).toEqual([[3], []]);
    expect([await lintWith({}), notes()]).toEqual([[], [expect.stringContaining("Install `@types/node`")]]);
  });

  it.each(["the host's", "its own"])(
    "follows a call into a referenced project, with %s program",
    async (whose) => {
      const options = { ...compilerOptions, composite: true, outDir: "dist" };
      const files = {
        "core/tsconfig.json": { compilerOptions: options },
        "core/http.ts": ACROSS_FILES["src/http.ts"],
        "app/tsconfig.json": { compilerOptions: options, references: [{ path: "../core" }] },
        "app/main.ts": ACROSS_FILES["src/main.ts"].replace("./http.js", "../core/http.js"),
      };
      const folder = projectWith(files, "6");
      const lint = editorIn(
        folder,
        whose === "its own" ? { parser } : { parser, parserOptions: typed(folder) },
      );
      expect(await lint("app/main.ts")).toMatchObject([
        { line: 4, message: expect.stringContaining("at core/http.ts:2") },
      ]);
    },
  );

  it("lets no control character from the source into a message", async () => {
    const text = BUG.replace("const reply =", "const all = { '\u001B[2J':")
      .replace('("")', '("") }')
      .replaceAll("reply", "all['\u001B[2J']");
    const [finding] = await editorIn(projectWith({ "a.ts": text }))("a.ts");
    expect(finding!.message).toMatch(/^[ -~]*\\u001b[ -~]*$/);
  });
});

describe.each([
  {
    name: "src/App.vue",
    outer: vueParser,
    wrap: (script: string) =>
      `<template>\n  <p>é</p>\n</template>\n<script lang="ts">\nexport const a = 1;\n</script>\n\n<script setup lang="ts">\n${script}\n</script>\n`,
  },
  {
    name: "src/App.svelte",
    outer: svelteParser,
    wrap: (script: string) =>
      `<p>é {1 + 1}</p>\n\n<script lang="ts">\n${script}\nlet n = 1;\n$: twice = n * 2;\n</script>\n<b>{twice}</b>`,
  },
])("$name", ({ name, outer, wrap }) => {
  it("has its findings, their other sites and their edits where they were written", async () => {
    const script = `import { load } from "./http.js";\n${LEAK}\nasync function run(reply: Response) {\n  await load(reply);\n  await reply.text();\n}`;
    const text = wrap(script.replace("export ", ""));
    const tsconfig = { compilerOptions: { ...compilerOptions, types: ["node"] }, include: ["src"] };
    const folder = projectWith(
      { ...ACROSS_FILES, ...NODE_TYPES, "tsconfig.json": tsconfig, [name]: text },
      "6",
    );
    const lint = editorIn(folder, {
      parser: outer as Linter.Parser,
      parserOptions: { parser, ...typed(folder) },
    });
    const lineOf = (code: string) => text.split("\n").findIndex((line) => line.includes(code)) + 1;

    const [leak, reread, ...rest] = await lint(name);
    expect(leak).toMatchObject({ ruleId: "borrowck/no-leaked-resource", line: lineOf("const file") });
    expect(applySuggestion(text, leak!.suggestions![0]!)).toBe(
      text.replace("const file", "await using file"),
    );
    expect(reread).toMatchObject({ line: lineOf("reply.text"), column: 9, endColumn: 14 });
    expect(reread!.message).toMatch(new RegExp(`on line ${lineOf("await load")}\\b.*src/http.ts:2`));
    expect(rest).toEqual([]);
  });
});
