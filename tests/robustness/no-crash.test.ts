import { describe, expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { projectOf } from "../support/project.js";
import { generate, type Source } from "./generate.js";
import { halfTyped } from "./half-typed.js";
import { SAMPLE } from "./sample.js";

/** Lints with every rule, which throws if one crashes. */
function lintAll(sources: Source[]) {
  const project = projectOf(Object.fromEntries(sources.map(({ name, text }) => [name, text])));
  const messages = sources.flatMap(({ name }) => project.lint(name, borrowck.configs.strict));
  const isGarbled = (text: string) => /\{\{\w+\}\}|``|line (?:NaN|undefined)/.test(text);
  expect(
    messages.filter(({ messageId, message }) => messageId === "tooComplex" || isGarbled(message)),
  ).toEqual([]);
  return {
    unparsed: messages.filter(({ fatal }) => fatal).length,
    rules: [...new Set(messages.map(({ ruleId }) => ruleId?.replace("borrowck/", "")))],
  };
}

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);

describe("no rule crashes", () => {
  it("on generated code that uses the platform only", () => {
    const { unparsed, rules } = lintAll(seeds(8).map((seed) => generate(seed, false)));
    expect(unparsed).toBe(0);
    expect(rules).toEqual(expect.arrayContaining(["no-use-after-move", "no-leaked-resource"]));
  });

  it("on generated code that uses the library", () => {
    const { unparsed, rules } = lintAll(seeds(16).map((seed) => generate(100 + seed, true)));
    expect(unparsed).toBe(0);
    expect(rules).toEqual(
      expect.arrayContaining(["no-use-after-move", "no-borrow-conflict", "no-forged-ownership"]),
    );
  });

  it("on half-typed code", () => {
    const sources = seeds(24).map((seed) => ({ name: `edited-${seed}.ts`, text: halfTyped(SAMPLE, seed) }));
    const { unparsed, rules } = lintAll(sources);
    expect(unparsed).toBeLessThan(sources.length / 4);
    expect(rules).toContain("no-use-after-move");
  });
});
