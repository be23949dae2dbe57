import { readFileSync } from "node:fs";
import type { Linter } from "eslint";

/** A file with a finding for each rule. */
export const SAMPLE = readFileSync(new URL("fixtures/every-rule.ts", import.meta.url), "utf8");

/** Reports with everything that a user sees of them. */
export function inFull(messages: Linter.LintMessage[]) {
  return messages.map(({ line, column, ruleId, message }) => `${line}:${column} ${ruleId} ${message}`);
}
