import type { Linter } from "eslint";
import type { Wording } from "../wording.js";
import { drawExcerpt, type Label } from "./excerpt.js";
import { readMessage, type Reading } from "./message.js";
import { reportedSpan, tellingSpan } from "./spans.js";
import type { Style } from "./style.js";
import { printable, printableLines, widthOf, wrap } from "./text.js";

export interface SourceFile {
  readonly path: string;
  /** Empty when ESLint did not keep the text. */
  readonly lines: readonly string[];
}

/** One message, laid out as rustc lays out an error. */
export function drawDiagnostic(
  message: Linter.LintMessage,
  wording: Wording | undefined,
  file: SourceFile,
  style: Style,
): string {
  const { paint } = style;
  const reading = readMessage(message.message, wording);
  const tone = message.severity === 2 ? "error" : "warning";
  const labels = labelsOf(message, reading, file.lines, tone);
  const margin = String(Math.max(0, ...labels.map(({ line }) => line))).length;
  const indent = " ".repeat(margin);

  const title = printable(message.ruleId ? `${tone}[${message.ruleId}]` : tone);
  const problem = paragraph(`${title}:`, reading.problem, margin + "--> ".length, style);
  const position = message.line ? `:${message.line}:${message.column || 1}` : "";
  const rows = [
    paint(tone, title) + problem.map((row, at) => paint("strong", at ? row : `:${row}`)).join("\n"),
    `${indent}${paint("frame", "-->")} ${printable(file.path)}${position}`,
    ...(labels.length > 0 ? drawExcerpt(file.lines, labels, margin, style) : []),
  ];
  if (reading.help) {
    const lead = `${indent} = help:`;
    rows.push(
      paint("frame", `${indent} |`),
      paint("frame", lead) + paragraph(lead, reading.help, lead.length + 1, style).join("\n"),
    );
  }
  return rows.join("\n");
}

/** The rows of a text that follows `lead`, all but the first indented by `hang`. */
function paragraph(lead: string, text: string, hang: number, { columns = Infinity }: Style): string[] {
  return printableLines(` ${text}`)
    .flatMap((line, at) => wrap(line, columns - hang, at === 0 ? widthOf(lead) - hang : 0))
    .map((row, at) => (at === 0 || !row ? row : " ".repeat(hang) + row));
}

function labelsOf(
  message: Linter.LintMessage,
  { here = "", sites }: Reading,
  lines: readonly string[],
  tone: Label["tone"],
): Label[] {
  const reported = lines[message.line - 1];
  if (reported === undefined) return [];
  const span = reportedSpan(reported, message);
  const others = sites.flatMap(({ line, label, clues }): Label[] => {
    const text = lines[line - 1];
    if (text === undefined) return [];
    const telling = tellingSpan(text, clues, line === message.line ? span : undefined);
    return [{ ...telling, line, text: label, sign: "-", tone: "frame" }];
  });
  return [...others, { ...span, line: message.line, text: here, sign: "^", tone }];
}
