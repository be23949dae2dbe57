/** Draws ESLint's results, which have one exact site for each message. */
import type { ESLint, Linter } from "eslint";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { shown } from "../place.js";
import type { Wording } from "../wording.js";
import { toneOf, type Excerpt } from "./diagnostic.js";
import { LINE_BREAK, type Label } from "./excerpt.js";
import { readMessage, type Site } from "./message.js";
import { drawReport, type Entry } from "./report.js";
import { reportedSpan, tellingSpan, type Span } from "./spans.js";
import type { Style } from "./style.js";

export interface ReportContext {
  readonly cwd: string;
  readonly rulesMeta: Readonly<Record<string, { readonly docs?: object } | undefined>>;
}

export function drawLintResults(
  results: readonly ESLint.LintResult[],
  context: ReportContext,
  style: Style,
): string {
  const files = results.map(({ filePath, messages, source, output }) => {
    // After `--fix`, what is left to report refers to the output.
    const lines = linesOf(output ?? source);
    return messages.map((message) => entryOf(message, shown(filePath, context.cwd), lines, context));
  });
  return drawReport(files, style);
}

function entryOf(message: Linter.LintMessage, path: string, lines: string[], context: ReportContext): Entry {
  const { ruleId, line, column } = message;
  const wording = wordingOf(message, context);
  const { problem, help, here = "", sites } = readMessage(message.message, wording);
  const tone = toneOf(message.severity);
  const reported = lines[line - 1];
  const span = reported === undefined ? undefined : reportedSpan(reported, message);
  const labels: Label[] = span
    ? [
        ...sites.flatMap((site) =>
          site.path ? [] : labelsOf(site, lines, site.line === line ? span : undefined),
        ),
        { ...span, line, text: here, sign: "^", tone },
      ]
    : [];
  const first = { heading: line ? `${path}:${line}:${column || 1}` : path, lines, labels };
  const excerpts = [first, ...sites.flatMap((site) => excerptsElsewhere(site, context.cwd))];
  return { ruleId, tone, problem, help, excerpts, isOurs: wording !== undefined };
}

function labelsOf({ line, label, clues }: Site, lines: readonly string[], taken?: Span): Label[] {
  const text = lines[line - 1];
  return text === undefined
    ? []
    : [{ ...tellingSpan(text, clues, taken), line, text: label, sign: "-", tone: "frame" }];
}

function excerptsElsewhere(site: Site, cwd: string): Excerpt[] {
  if (!site.path) return [];
  try {
    const lines = linesOf(readFileSync(resolve(cwd, site.path), "utf8"));
    return [{ heading: `${site.path}:${site.line}`, lines, labels: labelsOf(site, lines) }];
  } catch {
    // The message names the site all the same.
    return [];
  }
}

function linesOf(text: string | undefined): string[] {
  return text?.replace(/^\uFEFF/, "").split(LINE_BREAK) ?? [];
}

function wordingOf({ ruleId, messageId }: Linter.LintMessage, context: ReportContext): Wording | undefined {
  if (!ruleId || !messageId) return undefined;
  const docs: { wording?: Record<string, Wording> } | undefined = context.rulesMeta[ruleId]?.docs;
  const wording = docs?.wording?.[messageId];
  // Another plugin may keep something else under that key.
  return typeof wording?.problem === "string" && typeof wording.help === "string" ? wording : undefined;
}
