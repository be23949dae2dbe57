import { readdirSync, readFileSync } from "node:fs";
import { Linter } from "eslint";
import { parser } from "typescript-eslint";
import { describe, expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";
import { SAMPLE } from "./sample.js";

const FOLDER = new URL("fixtures/kinds/", import.meta.url);
const files = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [name, readFileSync(new URL(name, FOLDER), "utf8")]),
);

describe("unusual files", () => {
  const project = projectOf(files, { experimentalDecorators: true });

  it.each(Object.keys(files))("%s is reported on the marked lines only", (name) => {
    expect(asMarks(project.lint(name))).toEqual(marksIn(files[name]!));
  });
});

describe.each(["recommended", "strict"] as const)("without type information, %s", (preset) => {
  const lint = (text: string, name: string, languageOptions: Linter.LanguageOptions) =>
    new Linter().verify(text, [{ files: [name], languageOptions }, borrowck.configs[preset]], name);

  it.each(["ts", "tsx", "mts", "cts"])("says once in a .%s file what to configure", (extension) => {
    expect(lint(SAMPLE, `sample.${extension}`, { parser })).toMatchObject([
      { line: 1, message: expect.stringMatching(/needs type information.*projectService: true/) },
    ]);
  });

  it.each(["js", "jsx", "mjs", "cjs"])("is silent in a .%s file, with either parser", (extension) => {
    const text = "async function read(reply) { await reply.json(); await reply.json(); }";
    expect(lint(text, `sample.${extension}`, {})).toEqual([]);
    expect(lint(text, `sample.${extension}`, { parser })).toEqual([]);
  });
});
