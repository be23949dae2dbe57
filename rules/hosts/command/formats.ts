import { RULES } from "../../all-rules.js";
import { drawResults } from "../../report/draw/results.js";
import type { Style } from "../../report/draw/style.js";
import { annotationsOf } from "../../report/github.js";
import { lintResultOf } from "../../report/json.js";
import { counted, printable } from "../../report/printable.js";
import { sarifOf } from "../../report/sarif.js";
import type { Failure } from "../failure.js";
import { MANIFEST } from "../manifest.js";
import { PREFIX } from "../presets.js";
import { repositoryOf } from "../workspace/paths.js";
import { pageOf } from "./explain.js";
import type { Options } from "./options.js";
import type { Verdict } from "./verdict.js";

/** What goes to standard output. */
export function formatted(
  { format, folder: cwd }: Options,
  { results, notes }: Verdict,
  failures: readonly Failure[],
  style: Style,
): string {
  // A service that shows findings beside the code knows the repository, not the folder of a shard.
  const root = (): string => repositoryOf(cwd) ?? cwd;
  switch (format) {
    case "text": {
      const files = counted(results.length, "file");
      const clean =
        failures.length > 0
          ? `Nothing found in the ${files} that could be checked.`
          : `No findings in ${files}.`;
      return drawResults(results, cwd, style) || clean;
    }
    case "json":
      return printable(JSON.stringify(results.map(lintResultOf)));
    case "github":
      return annotationsOf(results, root());
    case "sarif": {
      const rules = RULES.map((rule) => ({
        id: PREFIX + rule.name,
        description: rule.description,
        page: pageOf(rule),
      }));
      const errors = failures.map(({ message, remedy }) => `${message} ${remedy}`);
      return printable(
        JSON.stringify(sarifOf({ version: MANIFEST.version, rules, results, errors, notes }, root())),
      );
    }
  }
}
