import type { ESLint } from "eslint";
import { drawLintResults, type ReportContext } from "../report/draw/eslint-results.js";
import { styleOf } from "../report/draw/style.js";

/** An ESLint formatter that draws the source of each finding, with a label at every site. */
export default function format(
  results: readonly ESLint.LintResult[],
  context: Partial<ReportContext> & { readonly color?: boolean } = {},
): string {
  const { cwd = process.cwd(), rulesMeta = {}, color } = context;
  return drawLintResults(results, { cwd, rulesMeta }, styleOf(process.stdout, process.env, color));
}
