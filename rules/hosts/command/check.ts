import type { ESLint } from "eslint";
import { Failure } from "./failure.js";
import { lintFile, RULES_META } from "./lint.js";
import type { Options } from "./options.js";
import { shown } from "./paths.js";
import { planJobs } from "./plan.js";
import type { Progress } from "./progress.js";
import { programOf } from "./projects.js";
import { settingsIn } from "./settings.js";
import { isDeclaration, isJavaScript } from "./sources.js";

export interface Outcome {
  readonly results: ESLint.LintResult[];
  /** TypeScript files that no tsconfig includes. */
  readonly skipped: string[];
  readonly rulesMeta: typeof RULES_META;
}

/** Checks one project after another, so that only one program is in memory at a time. */
export async function check(options: Options, cwd: string, progress: Progress): Promise<Outcome> {
  const jobs = planJobs(options, cwd);
  const settingsOf = await settingsIn(cwd);
  const preset = options.strict ? "strict" : "recommended";
  const results: ESLint.LintResult[] = [];
  const strays = new Set(jobs.flatMap((job) => job.strays).filter(hasCode));
  let total = jobs.flatMap(({ members, extras }) => [...members, ...extras]).filter(hasCode).length;

  for (const { project, members, extras, strays: own } of jobs) {
    const files = [...members, ...extras].filter(hasCode);
    if (files.length === 0 && !own.some((file) => strays.has(file))) continue;
    progress.show(`Reading the types of ${shown(project.folder, cwd)}`);
    const program = programOf(project, extras, cwd);
    const imported = [...strays].filter((file) => program.getSourceFile(file));
    total += imported.length;
    for (const file of [...files, ...imported]) {
      strays.delete(file);
      progress.show(`Checking ${results.length + 1}/${total} ${shown(file, cwd)}`);
      results.push(lintFile(file, program, preset, await settingsOf(file)));
    }
  }

  const skipped = [...strays].filter((file) => !isJavaScript(file));
  if (results.length > 0) {
    return {
      results: results.sort((a, b) => (a.filePath < b.filePath ? -1 : 1)),
      skipped,
      rulesMeta: RULES_META,
    };
  }
  const [leftOut] = [...skipped, ...strays];
  throw new Failure(
    `No files to check in ${options.paths.map((path) => `\`${path}\``).join(", ")}.`,
    leftOut
      ? `The tsconfig leaves out \`${shown(leftOut, cwd)}\`. Add it to \`include\`, or name it on the command line.`
      : "Name a folder that has TypeScript sources. An ignored or built file is checked only if you name it.",
  );
}

function hasCode(file: string): boolean {
  return !isDeclaration(file);
}
