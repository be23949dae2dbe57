import { parseArgs } from "node:util";
import { Failure } from "../failure.js";
import { levelsOf } from "../levels.js";
import type { Policy } from "../workspace/manifests.js";

export const USAGE = `Usage: borrowck [options] [paths]

Checks TypeScript for ownership bugs. Paths are files or folders; the default is the current folder.

Options:
      --strict                        Use the strict preset instead of the recommended one
      --rule <name>=<level>           Set a rule to "off", "warn" or "error"; may be repeated
      --ignore <glob>                 Leave files out; may be repeated
  -p, --project <file>                Use this tsconfig instead of the nearest one to each file
  -f, --format <format>               Print "text" (the default), "json", "sarif" or "github"
      --max-warnings <count>          Fail on more warnings than this
      --report-unused-disable-directives
                                      Fail on a comment that disables nothing
      --suppress-all                  Record today's errors, so that only new ones fail
      --prune-suppressions            Forget the recorded errors that are gone
      --suppressions-location <file>  Keep that record here instead of in eslint-suppressions.json
      --inspect <file>:<line>         Print what is known of the function there
      --explain <rule>                Print a rule's page of the manual
  -h, --help                          Print this help
  -v, --version                       Print the version

Exit status: 0 when clean, 1 on findings, 2 when it could not check everything.`;

const FLAGS = {
  strict: { type: "boolean" },
  rule: { type: "string", multiple: true },
  ignore: { type: "string", multiple: true },
  project: { type: "string", short: "p" },
  format: { type: "string", short: "f" },
  "max-warnings": { type: "string" },
  "report-unused-disable-directives": { type: "boolean" },
  "suppress-all": { type: "boolean" },
  "prune-suppressions": { type: "boolean" },
  "suppressions-location": { type: "string" },
  inspect: { type: "string" },
  explain: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

const FORMATS = ["text", "json", "sarif", "github"] as const;

export interface Options extends Policy {
  readonly paths: readonly string[];
  readonly format: (typeof FORMATS)[number];
  readonly project?: string;
  readonly suppressAll?: boolean;
  readonly pruneSuppressions?: boolean;
  readonly suppressionsLocation: string;
  readonly inspect?: { readonly path: string; readonly line: number };
  readonly explain?: string;
  readonly help?: boolean;
  readonly version?: boolean;
}

type Values = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>["values"];

const SEE_HELP = "Run `borrowck --help` to see the options.";

export function readOptions(args: readonly string[], cwd: string): Options {
  const { values, positionals } = parse(args);
  const { strict, project, explain, help, version, rule = [], ignore = [] } = values;
  return {
    ...{ strict, project, explain, help, version, ignore },
    folder: cwd,
    paths: positionals.length > 0 ? positionals : ["."],
    format: formatOf(values.format ?? "text"),
    rules: levelsOf(rule.map(settingOf), "Write it as `--rule no-leaked-resource=warn`."),
    maxWarnings: values["max-warnings"] === undefined ? undefined : limitOf(values["max-warnings"]),
    reportUnusedDisableDirectives: values["report-unused-disable-directives"],
    suppressAll: values["suppress-all"],
    pruneSuppressions: values["prune-suppressions"],
    suppressionsLocation: values["suppressions-location"] ?? "eslint-suppressions.json",
    inspect: values.inspect === undefined ? undefined : lineOf(values.inspect),
  };
}

function parse(args: readonly string[]): { values: Values; positionals: string[] } {
  // Node's strict mode would refuse the same things, in words meant for a programmer of commands.
  const { values, positionals, tokens } = parseArgs({
    args: [...args],
    options: FLAGS,
    strict: false,
    tokens: true,
  });
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(FLAGS, name)) throw new Failure(`There is no option \`${rawName}\`.`, SEE_HELP);
    if (FLAGS[name as keyof typeof FLAGS].type === "boolean") {
      if (value !== undefined) throw new Failure(`\`${rawName}\` takes no value.`, SEE_HELP);
    } else if (name === "explain") {
      values.explain = value ?? "";
    } else if (!value || /^-(?!\d)/.test(value)) {
      throw new Failure(`\`${rawName}\` needs a value.`, SEE_HELP);
    }
  }
  return { values: values as Values, positionals };
}

function formatOf(name: string): Options["format"] {
  const format = FORMATS.find((each) => each === name);
  if (format) return format;
  throw new Failure(
    `There is no format \`${name}\`.`,
    `Use ${FORMATS.map((each) => `\`--format ${each}\``).join(", ")}.`,
  );
}

function settingOf(text: string): [name: string, level: string] {
  const [name, ...level] = text.split("=");
  return [name!, level.join("=")];
}

function limitOf(text: string): number {
  if (/^(?:\d+|-1)$/.test(text)) return Number(text);
  throw new Failure(
    `\`--max-warnings\` needs a whole number, not \`${text}\`.`,
    "Give 0 to allow none, or -1 to allow any.",
  );
}

function lineOf(text: string): NonNullable<Options["inspect"]> {
  // An editor copies a position with its column.
  const [, path, line] = /^(.+?):([1-9]\d*)(?::\d+)?$/s.exec(text) ?? [];
  if (path) return { path, line: Number(line) };
  throw new Failure(`\`${text}\` is not a file and a line.`, "Write it as `--inspect src/main.ts:12`.");
}
