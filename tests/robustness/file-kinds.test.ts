import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Linter } from "eslint";
import { parser } from "typescript-eslint";
import { describe, expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { compilerOptions, projectWith } from "../report/run.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";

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

describe.each(["recommended", "strict"] as const)("where the host gives no types, %s", (preset) => {
  const text =
    "export async function read(reply = new Response()) {\n  await reply.json();\n  await reply.json();\n}";
  const lint = (name: string, config: Linter.Config) => {
    const cwd = projectWith({
      "tsconfig.json": { compilerOptions: { ...compilerOptions, allowJs: true } },
      [name]: text,
    });
    return new Linter({ cwd }).verify(
      text,
      [{ files: [name], ...config }, borrowck.configs[preset]],
      join(cwd, name),
    );
  };

  it.each(["ts", "tsx", "mts", "cts"])("checks a .%s file all the same", (extension) => {
    expect(asMarks(lint(`sample.${extension}`, { languageOptions: { parser } }))).toEqual([
      "3 no-use-after-move",
    ]);
  });

  it.each(["js", "jsx", "mjs", "cjs"])("checks a .%s file, with ESLint's own parser", (extension) => {
    const languageOptions = { sourceType: "module" } as const;
    expect(asMarks(lint(`sample.${extension}`, { languageOptions }))).toEqual(["3 no-use-after-move"]);
  });

  it("says once what to configure for TypeScript that a processor cuts out, and nothing for JavaScript", () => {
    const processor: Linter.Processor = {
      preprocess: () => ["a.ts", "b.js"].map((filename) => ({ filename, text })),
      postprocess: (messages) => messages.flat(),
    };
    const configs = [
      { files: ["*.md"], processor },
      { files: ["**/*.{ts,js}"], languageOptions: { parser }, ...borrowck.configs[preset] },
    ];
    expect(
      new Linter().verify("", configs, { filename: "page.md", filterCodeBlock: () => true }),
    ).toMatchObject([
      { line: 1, message: expect.stringMatching(/needs type information.*projectService: true/) },
    ]);
  });
});
