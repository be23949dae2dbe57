import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Linter } from "eslint";
import { describe, expect, it } from "vitest";
import { ROOT } from "../support/project.js";
import { CHECKABLE, TOO_COMPLEX } from "./huge-sources.js";

const HEAP_MB = 768;
/** Far more than is needed: it only turns a hang into a failure. */
const DEADLINE_MS = 170_000;

/** The messages for each text, from a process that dies if it runs away. */
function lintUnderCaps(texts: string[]): Linter.LintMessage[][] {
  const script = fileURLToPath(new URL("lint-input.ts", import.meta.url));
  const output = execFileSync(process.execPath, [`--max-old-space-size=${HEAP_MB}`, "--import=tsx", script], {
    cwd: ROOT,
    input: JSON.stringify(Object.fromEntries(texts.map((text, at) => [`huge-${at}.ts`, text]))),
    timeout: DEADLINE_MS,
    encoding: "utf8",
  });
  return JSON.parse(output);
}

describe("under a cap on memory and time", () => {
  const checkable = Object.entries(CHECKABLE).map(([name, source]) => ({ name, text: source() }));
  const tooComplex = Object.entries(TOO_COMPLEX).map(([name, [source, reason]]) => ({
    name,
    text: source(),
    reason,
  }));
  const texts = [...checkable, ...tooComplex].map(({ text }) => text);
  const results = lintUnderCaps(texts);
  const messagesFor = (text: string) => results[texts.indexOf(text)];

  const lineOfBug = (text: string) => text.split("\n").findIndex((code) => code.endsWith("// the bug")) + 1;

  it.each(checkable)("the bug after $name is found", ({ text }) => {
    expect(messagesFor(text)).toMatchObject([
      { line: lineOfBug(text), ruleId: "borrowck/no-use-after-move" },
    ]);
  });

  it.each(tooComplex)("a function with $name is reported once as too complex", ({ text, reason }) => {
    // Where only the analysis of marked values gives up, the other still finds the bug.
    const refusals = messagesFor(text)!.filter(({ line }) => line !== lineOfBug(text));
    expect(refusals).toMatchObject([{ message: expect.stringMatching(/^`huge` is too complex to check/) }]);
    expect(refusals[0]!.message).toMatch(reason);
  });
});
