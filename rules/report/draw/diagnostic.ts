import { printable, printableLines } from "../printable.js";
import { drawExcerpt, type Label } from "./excerpt.js";
import type { Style } from "./style.js";
import { widthOf, wrap } from "./text.js";

/** Some labelled lines of one file. */
export interface Excerpt {
  /** The path, and the position if there is one. */
  readonly heading: string;
  readonly lines: readonly string[];
  readonly labels: readonly Label[];
}

export interface Diagnostic {
  readonly ruleId: string | null;
  readonly tone: "error" | "warning";
  readonly problem: string;
  readonly help?: string;
  /** The first has the reported code. A string stands for excerpts that are left out. */
  readonly excerpts: readonly (Excerpt | string)[];
}

export function toneOf(severity: number): Diagnostic["tone"] {
  return severity === 2 ? "error" : "warning";
}

/** One message, laid out as rustc lays out an error. */
export function drawDiagnostic({ ruleId, tone, problem, help, excerpts }: Diagnostic, style: Style): string {
  const { paint } = style;
  const labels = excerpts.flatMap((excerpt) => (typeof excerpt === "string" ? [] : excerpt.labels));
  const margin = String(Math.max(0, ...labels.map(({ line }) => line))).length;
  const indent = " ".repeat(margin);
  const gutter = paint("frame", `${indent} |`);

  const title = printable(ruleId ? `${tone}[${ruleId}]` : tone);
  const opening = paragraph(`${title}:`, problem, margin + "--> ".length, style);
  const rows = [
    paint(tone, title) + opening.map((row, at) => paint("strong", at ? row : `:${row}`)).join("\n"),
  ];
  for (const [at, excerpt] of excerpts.entries()) {
    if (at > 0) rows.push(gutter);
    const heading = typeof excerpt === "string" ? excerpt : excerpt.heading;
    rows.push(`${indent}${paint("frame", at > 0 ? ":::" : "-->")} ${printable(heading)}`);
    if (typeof excerpt !== "string" && excerpt.labels.length > 0)
      rows.push(...drawExcerpt(excerpt.lines, excerpt.labels, margin, style));
  }
  if (help) {
    const lead = `${indent} = help:`;
    rows.push(gutter, paint("frame", lead) + paragraph(lead, help, lead.length + 1, style).join("\n"));
  }
  return rows.join("\n");
}

/** The rows of a text that follows `lead`, all but the first indented by `hang`. */
function paragraph(lead: string, text: string, hang: number, { columns = Infinity }: Style): string[] {
  return printableLines(` ${text}`)
    .flatMap((line, at) => wrap(line, columns - hang, at === 0 ? widthOf(lead) - hang : 0))
    .map((row, at) => (at === 0 || !row ? row : " ".repeat(hang) + row));
}
