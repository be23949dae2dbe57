import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ESLint } from "eslint";
import { describe, expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { Random } from "../judge/random.js";
import { projectOf, ROOT } from "../support/project.js";
import { projectOnDisk } from "./disk-project.js";
import { halfTyped } from "./half-typed.js";
import { inFull, SAMPLE } from "./sample.js";

const { strict } = borrowck.configs;
const RULES = Object.keys(strict.rules!);

describe("the results", () => {
  const files = { "sample.ts": SAMPLE };
  const everything = projectOf(files).lint("sample.ts", strict);

  it("come from every rule", () => {
    expect(new Set(everything.map(({ ruleId }) => ruleId))).toEqual(new Set(RULES));
  });

  it("are the same with any subset of the rules, in any order", () => {
    const random = new Random(1);
    const mixed = Array.from({ length: 3 }, () => RULES.filter(() => random.chance(0.5)).reverse());
    for (const subset of [...RULES.map((rule) => [rule]), ...mixed]) {
      const rules = Object.fromEntries(subset.map((rule) => [rule, strict.rules![rule]]));
      // A project of its own, so that no answer is left over from another rule.
      const found = projectOf(files).lint("sample.ts", { ...strict, rules });
      expect(inFull(found)).toEqual(inFull(everything.filter(({ ruleId }) => subset.includes(ruleId!))));
    }
  });

  it("are the same under --concurrency", () => {
    const urlOf = (path: string) => JSON.stringify(pathToFileURL(join(ROOT, path)));
    const edited = [1, 2, 3].map((seed) => [`edited-${seed}.ts`, halfTyped(SAMPLE, seed)] as const);
    const texts = { ...files, ...Object.fromEntries(edited) };
    using project = projectOnDisk({
      ...texts,
      "eslint.config.js": `
        import { createRequire } from "node:module";
        import { register } from ${urlOf("node_modules/tsx/dist/esm/api/index.mjs")};
        register();
        const { parser } = createRequire(${urlOf("package.json")})("typescript-eslint");
        const { default: borrowck } = await import(${urlOf("rules/index.ts")});
        const languageOptions = { parser, parserOptions: { projectService: true } };
        export default [{ files: ["*.ts"], languageOptions }, borrowck.configs.strict];`,
    });
    const names = Object.keys(texts).sort();
    const command = [
      join(ROOT, "node_modules/eslint/bin/eslint.js"),
      "--concurrency=2",
      "--format=json",
      ...names,
    ];
    const { stdout, stderr } = spawnSync(process.execPath, command, {
      cwd: project.folder,
      encoding: "utf8",
    });
    expect(stdout, stderr).not.toBe("");

    const inOneThread = projectOf(texts);
    expect((JSON.parse(stdout) as ESLint.LintResult[]).map(({ messages }) => inFull(messages))).toEqual(
      names.map((name) => inFull(inOneThread.lint(name, strict))),
    );
  });
});
