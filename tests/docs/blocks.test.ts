// Every code block of the manual is checked. A block is linted with the last settings that its page showed.
import js from "@eslint/js";
import { Linter } from "eslint";
import { describe, expect, it } from "vitest";
import { readSettings } from "../../rules/contracts/settings.js";
import borrowck from "../../rules/index.js";
import { ASYNC_MUTEX } from "../support/async-mutex.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";
import { packageFileOf, PAGES, settingsConfigOf, type Block } from "./pages.js";

const blocks = PAGES.flatMap((page) => page.blocks);
const written = (language: string) => blocks.filter((block) => block.language === language);
const nameOf = (block: Block) => packageFileOf(block) ?? `${block.page}-${block.line}.ts`;

const manifests = blocks.flatMap(
  (block) => packageFileOf(block)?.replace("index.d.ts", "package.json") ?? [],
);

const project = projectOf({
  ...ASYNC_MUTEX,
  ...Object.fromEntries(manifests.map((path) => [path, `{ "types": "index.d.ts" }`])),
  ...Object.fromEntries(written("ts").map((block) => [nameOf(block), block.code])),
});

async function settingsFor({ page, line }: Block) {
  const earlier = blocks.filter((block) => block.page === page && block.line < line);
  const configs = await Promise.all(earlier.map(settingsConfigOf));
  return configs.findLast(Boolean)?.settings ?? {};
}

it("has no block under a label that would escape these checks, such as `typescript`", () => {
  const unchecked = blocks.filter(
    ({ language }) => !["ts", "js", "json", "sh", "rust", "text", ""].includes(language),
  );
  expect(unchecked.map(({ page, line }) => `${page}:${line}`)).toEqual([]);
});

describe.each(written("ts"))("$page:$line", (block) => {
  const name = nameOf(block);

  it("compiles", () => expect(project.compilerErrors(name)).toEqual([]));

  if (packageFileOf(block)) return;

  it("is reported on the marked lines only", async () => {
    const settings = await settingsFor(block);
    const presets = block.code.includes("// STRICT")
      ? (["recommended", "strict"] as const)
      : (["recommended"] as const);
    for (const preset of presets) {
      const reports = project.lint(name, { ...borrowck.configs[preset], settings });
      expect(asMarks(reports), preset).toEqual(marksIn(block.code, preset));
    }
  });
});

it.each(written("js"))("$page:$line is sound JavaScript, with valid settings", async (block) => {
  expect(new Linter().verify(block.code, js.configs.recommended)).toEqual([]);
  const config = await settingsConfigOf(block);
  if (config) expect(readSettings(config.settings?.borrowck).names.size).toBeGreaterThan(0);
});

it.each(written("json"))("$page:$line is JSON", ({ code }) => {
  expect(() => JSON.parse(code)).not.toThrow();
});
