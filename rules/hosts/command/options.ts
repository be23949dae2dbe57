import { parseArgs } from "node:util";
import { Failure } from "./failure.js";

export const USAGE = `Usage: borrowck [options] [paths]

Checks TypeScript for ownership bugs. Paths are files or folders; the default is the current folder.

Options:
      --strict            Use the strict preset instead of the recommended one
  -p, --project <file>    Use this tsconfig instead of the nearest one to each file
  -f, --format <format>   Print "text" (the default) or "json"
      --explain <rule>    Print a rule's page of the manual
  -h, --help              Print this help
  -v, --version           Print the version

Exit status: 0 when clean, 1 on findings, 2 when it could not run.`;

const FLAGS = {
  strict: { type: "boolean" },
  project: { type: "string", short: "p" },
  format: { type: "string", short: "f" },
  explain: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

export interface Options {
  readonly paths: readonly string[];
  readonly format: "text" | "json";
  readonly strict?: boolean;
  readonly project?: string;
  readonly explain?: string;
  readonly help?: boolean;
  readonly version?: boolean;
}

const SEE_HELP = "Run `borrowck --help` to see the options.";

export function readOptions(args: readonly string[]): Options {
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
    } else if (!value || value.startsWith("-")) {
      throw new Failure(`\`${rawName}\` needs a value.`, SEE_HELP);
    }
  }
  const { format = "text" } = values;
  if (format !== "text" && format !== "json") {
    throw new Failure(`There is no format \`${format}\`.`, "Use `--format text` or `--format json`.");
  }
  return { ...(values as Partial<Options>), format, paths: positionals.length > 0 ? positionals : ["."] };
}
