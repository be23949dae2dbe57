import type { ESLint } from "eslint";
import { drawReport, type ReportContext } from "./draw/report.js";
import { styleOf } from "./draw/style.js";

/** An ESLint formatter that draws the source of each finding, with a label at every site. */
export default function format(
  results: readonly ESLint.LintResult[],
  context: Partial<ReportContext> & { readonly color?: boolean } = {},
): string {
  const { cwd = process.cwd(), rulesMeta = {}, color } = context;
  return drawReport(results, { cwd, rulesMeta }, styleOf(process.stdout, process.env, color));
}
