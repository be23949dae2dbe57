// Nothing imported here may load an optional peer: help and the remedies must work without them.
import { drawReport } from "../draw/report.js";
import { styleOf, type Environment } from "../draw/style.js";
import { counted, printable, printableLines } from "../draw/text.js";
import { explain } from "./explain.js";
import { Failure } from "./failure.js";
import { MANIFEST, PACKAGE_FOLDER } from "./manifest.js";
import { readOptions, USAGE, type Options } from "./options.js";
import { shown } from "./paths.js";
import { requirePeers } from "./peers.js";
import { progressOn, type Output } from "./progress.js";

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
  try {
    const options = readOptions(args);
    const answer = answerTo(options);
    if (answer === undefined) return await checkAndReport(options, host);
    host.stdout.write(`${answer}\n`);
    return EXIT.clean;
  } catch (error) {
    const { message, remedy } = asFailure(error);
    tell(host, "error", message);
    tell(host, "help", remedy);
    return EXIT.failed;
  }
}

function answerTo(options: Options): string | undefined {
  if (options.help) return USAGE;
  if (options.version) return MANIFEST.version;
  return options.explain === undefined ? undefined : explain(options.explain);
}

async function checkAndReport(options: Options, host: Host): Promise<number> {
  const { stdout, stderr, env } = host;
  const cwd = host.cwd();
  requirePeers(PACKAGE_FOLDER, cwd);
  const progress = progressOn(stderr, env);
  progress.show("Starting");
  const { results, skipped, rulesMeta } = await import("./check.js")
    .then(({ check }) => check(options, cwd, progress))
    .finally(progress.clear);

  if (skipped[0]) {
    const files = `${counted(skipped.length, "file")} that no tsconfig includes`;
    tell(host, "note", `Skipped ${files}. To check one, name it: \`borrowck ${shown(skipped[0], cwd)}\`.`);
  }
  const report =
    options.format === "json"
      ? printable(JSON.stringify(results))
      : drawReport(results, { cwd, rulesMeta }, styleOf(stdout, env));
  stdout.write(`${report || `No findings in ${counted(results.length, "file")}.`}\n`);
  return results.some(({ messages }) => messages.length > 0) ? EXIT.findings : EXIT.clean;
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof Error && "syscall" in error) {
    return new Failure(error.message, "Make that path readable, or list it in .gitignore.");
  }
  const trace = error instanceof Error ? error.stack : undefined;
  return new Failure(
    trace ?? String(error),
    "This is a bug in borrowck. Please report it with the text above.",
  );
}

function tell({ stderr, env }: Host, kind: "error" | "help" | "note", text: string): void {
  const lead = styleOf(stderr, env).paint(kind === "error" ? kind : "frame", `${kind}:`);
  stderr.write(`${lead} ${printableLines(text).join(`\n${" ".repeat(kind.length + 2)}`)}\n`);
}
