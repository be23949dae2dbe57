/** GitHub Actions' workflow commands, which become annotations on a pull request. */
import { extentOf, shown } from "./place.js";
import { printable } from "./printable.js";
import { sentenceOf, type Message, type Result } from "./results.js";

/** GitHub wants paths from the `root` of the repository. */
export function annotationsOf(results: readonly Result[], root: string): string {
  return results.flatMap(({ messages }) => messages.map((message) => annotationOf(message, root))).join("\n");
}

function annotationOf(message: Message, root: string): string {
  const { place, chain, ruleId, severity } = message;
  const { line, column, endLine, endColumn } = extentOf(place);
  const properties = {
    file: shown(place.source.path, root),
    line,
    endLine,
    // GitHub takes columns only for an annotation on one line.
    ...(line === endLine && { col: column, endColumn }),
    title: ruleId ?? "borrowck",
  };
  const steps = chain.map(
    ({ place, label }) => `${shown(place.source.path, root)}:${extentOf(place).line}: ${label}`,
  );
  const head = Object.entries(properties).map(([key, value]) => `${key}=${escaped(String(value), /[%:,]/g)}`);
  const body = [sentenceOf(message), ...steps].map((row) => escaped(row, /%/g));
  return `::${severity === 2 ? "error" : "warning"} ${head.join(",")}::${body.join("%0A")}`;
}

/** With no line break left in it, the user's text cannot start a command of its own. */
function escaped(text: string, reserved: RegExp): string {
  return printable(text).replace(reserved, encodeURIComponent);
}
