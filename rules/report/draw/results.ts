/** Draws the command's results, in which every site is exact. */
import type { Labelled } from "../finding.js";
import { extentOf, shown, type Place, type Source } from "../place.js";
import { counted } from "../printable.js";
import type { Message, Result } from "../results.js";
import { toneOf, type Excerpt } from "./diagnostic.js";
import { LINE_BREAK, type Label } from "./excerpt.js";
import { drawReport, type Entry } from "./report.js";
import { reportedSpan } from "./spans.js";
import type { Style } from "./style.js";

/** Of a longer chain, this many steps are drawn at each end. */
const STEPS_AT_EACH_END = 4;

const splitSources = new WeakMap<Source, readonly string[]>();

export function drawResults(results: readonly Result[], cwd: string, style: Style): string {
  const files = results.map(({ messages }) => messages.map((message) => entryOf(message, cwd)));
  return drawReport(files, style);
}

function entryOf(message: Message, cwd: string): Entry {
  const { ruleId, problem, help, place, others } = message;
  const tone = toneOf(message.severity);
  const isHere = (other: Labelled): boolean => other.place.source === place.source;
  const first = excerptOf(message, cwd);
  const labels = [...others.filter(isHere).map(labelOf), { ...labelOf(message), sign: "^", tone } as const];

  const chain = message.chain.filter(
    (step) => ![message, ...others].some((drawn) => isAt(drawn, step.place)),
  );
  const steps = [...others.filter((other) => !isHere(other)), ...chain].map((step) => excerptOf(step, cwd));
  const hidden = steps.length - 2 * STEPS_AT_EACH_END;
  const rest =
    hidden > 1
      ? [
          ...steps.slice(0, STEPS_AT_EACH_END),
          counted(hidden, "more step"),
          ...steps.slice(-STEPS_AT_EACH_END),
        ]
      : steps;
  return { ruleId, tone, problem, help, excerpts: [{ ...first, labels }, ...rest], isOurs: ruleId !== null };
}

function isAt({ place }: Labelled, { source, start, end }: Place): boolean {
  return place.source === source && place.start === start && place.end === end;
}

function excerptOf(step: Labelled, cwd: string): Excerpt {
  const { source } = step.place;
  const { line, column } = extentOf(step.place);
  return {
    heading: `${shown(source.path, cwd)}:${line}:${column}`,
    lines: linesOf(source),
    labels: [labelOf(step)],
  };
}

function labelOf({ place, label }: Labelled): Label {
  const extent = extentOf(place);
  const span = reportedSpan(linesOf(place.source)[extent.line - 1]!, extent);
  return { ...span, line: extent.line, text: label, sign: "-", tone: "frame" };
}

function linesOf(source: Source): readonly string[] {
  let lines = splitSources.get(source);
  if (!lines) splitSources.set(source, (lines = source.text.split(LINE_BREAK)));
  return lines;
}
