import { existsSync } from "node:fs";
import { join } from "node:path";
import { styleOf, type Environment } from "../../report/draw/style.js";
import { shown } from "../../report/place.js";
import { counted, printableLines } from "../../report/printable.js";
import { countOf } from "../../report/results.js";
import { Failure } from "../failure.js";
import { MANIFEST, PACKAGE_FOLDER } from "../manifest.js";
import { Compilers, NoCompiler } from "../workspace/compilers.js";
import { notesOnComponents } from "../workspace/gaps.js";
import { foldersFrom } from "../workspace/paths.js";
import { isJavaScript } from "../workspace/sources.js";
import { check, type Outcome } from "./check.js";
import { explain } from "./explain.js";
import { formatted } from "./formats.js";
import { inspection } from "./inspect.js";
import { readOptions, USAGE, type Options } from "./options.js";
import { planOf, type Plan } from "./plan.js";
import { Policies } from "./policy.js";
import { progressOn, type Output } from "./progress.js";
import { verdictOf } from "./verdict.js";

/** What the command needs of `process`. */
export interface Host {
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Environment;
  cwd(): string;
}

const EXIT = { clean: 0, findings: 1, failed: 2 } as const;

/** Runs the command and returns its exit status. */
export async function main(args: readonly string[], host: Host): Promise<number> {
  const compilers = new Compilers(host.cwd(), host.env.PATH);
  try {
    const options = readOptions(args, host.cwd());
    const answer = await answerTo(options, compilers);
    if (answer === undefined) return await checkAndReport(options, compilers, host);
    host.stdout.write(`${answer}\n`);
    return EXIT.clean;
  } catch (error) {
    complain(
      host,
      error instanceof NoCompiler ? withBorrowed(error, args, host.cwd()) : failureOf(error, compilers),
    );
    return EXIT.failed;
  } finally {
    compilers.close();
  }
}

async function answerTo(options: Options, compilers: Compilers): Promise<string | undefined> {
  if (options.help) return USAGE;
  if (options.version) return MANIFEST.version;
  if (options.explain !== undefined) return explain(options.explain);
  return options.inspect && inspection(options, options.inspect, compilers);
}

async function checkAndReport(options: Options, compilers: Compilers, host: Host): Promise<number> {
  const { stdout, stderr, env } = host;
  const { folder: cwd } = options;
  const policies = new Policies(options);
  const limit = policies.option(cwd, "maxWarnings") ?? -1;
  const plan = planOf(options, policies, compilers, cwd);
  const progress = progressOn(stderr, env);
  const outcome = await check(plan, policies, cwd, progress).finally(progress.clear);
  const { checked, failures } = outcome;
  if (checked.length + failures.length + plan.ignored.length === 0)
    throw nothingToCheck(options, plan, outcome);

  const verdict = verdictOf(options, plan, outcome, policies);
  // A service has to hear of a run that failed. Any other reader would take an empty report for a clean one.
  if (checked.length > 0 || failures.length === 0 || options.format === "sarif") {
    const report = formatted(options, verdict, failures, styleOf(stdout, env));
    if (report) stdout.write(`${report}\n`);
  }
  for (const note of verdict.notes) tell(host, "note", note);
  for (const failure of failures) complain(host, failure);
  const warnings = countOf(verdict.results, 1);
  const hasTooMany = limit >= 0 && warnings > limit;
  if (hasTooMany)
    tell(host, "error", `Found ${counted(warnings, "warning")}, and the most allowed is ${limit}.`);
  if (failures.length > 0) return EXIT.failed;
  return hasTooMany || countOf(verdict.results, 2) > 0 ? EXIT.findings : EXIT.clean;
}

function nothingToCheck({ paths, folder: cwd }: Options, { components }: Plan, { strays }: Outcome): Failure {
  const [leftOut] = [...strays].sort((a, b) => Number(isJavaScript(a)) - Number(isJavaScript(b)));
  return new Failure(
    `No files to check in ${paths.map((path) => `\`${path}\``).join(", ")}.`,
    notesOnComponents(components, cwd)[0] ??
      (leftOut
        ? `The tsconfig leaves out \`${shown(leftOut, cwd)}\`. Add it to \`include\`, or name it on the command line.`
        : "Name a folder that has TypeScript sources. An ignored or built file is checked only if you name it."),
  );
}

/** `npx` fetches a compiler into its own cache, and `Compilers` finds it there. */
function withBorrowed({ message, substitute }: NoCompiler, args: readonly string[], cwd: string): Failure {
  const isInstalled = foldersFrom(cwd).some((folder) =>
    existsSync(join(folder, "node_modules/.bin/borrowck")),
  );
  const self = isInstalled ? ["borrowck"] : ["node", join(PACKAGE_FOLDER, MANIFEST.bin.borrowck)];
  const words = ["npx", "--yes", "--package", substitute, "--", ...self, ...args];
  const line = words.map((word) =>
    /^[\w@=:./\\-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`,
  );
  return new Failure(message, `This runs it without changing the project:\n  ${line.join(" ")}`);
}

function failureOf(error: unknown, compilers: Compilers): Failure {
  if (error instanceof Failure) return error;
  const death = compilers.blame(error);
  if (death) return death;
  if (error instanceof Error && "syscall" in error)
    return new Failure(error.message, "Make that path readable, or list it in .gitignore.");
  const trace = error instanceof Error ? error.stack : undefined;
  return new Failure(
    trace ?? String(error),
    "This is a bug in borrowck. Please report it with the text above.",
  );
}

function complain(host: Host, { message, remedy }: Failure): void {
  tell(host, "error", message);
  tell(host, "help", remedy);
}

function tell({ stderr, env }: Host, kind: "error" | "help" | "note", text: string): void {
  const lead = styleOf(stderr, env).paint(kind === "error" ? kind : "frame", `${kind}:`);
  stderr.write(`${lead} ${printableLines(text).join(`\n${" ".repeat(kind.length + 2)}`)}\n`);
}
