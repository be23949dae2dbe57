import { dirname } from "node:path";
import type { Fault, Opened } from "../../compiler/compiler.js";
import { compilerPath } from "../../compiler/disk.js";
import { isDeclarationFile } from "../../compiler/origin.js";
import type { Project } from "../../contracts/project.js";
import { namingsOf, unmatchedTags, type Naming } from "../../contracts/unmatched.js";
import { shown, type Source } from "../../report/place.js";
import { counted, printable } from "../../report/printable.js";
import { plainMessage } from "../../report/results.js";
import { Failure } from "../failure.js";
import { projectOf } from "../settings.js";
import { unfollowedIn, untypedIn, type Unfollowed, type Untyped } from "../workspace/gaps.js";
import { openTsconfig } from "../workspace/open.js";
import { hasCode } from "../workspace/sources.js";
import type { Tsconfig } from "../workspace/tsconfigs.js";
import { checkFile, type Checked } from "./file.js";
import type { Job, Plan } from "./plan.js";
import type { Policies } from "./policy.js";
import type { Progress } from "./progress.js";

export interface Outcome {
  readonly checked: Checked[];
  /** Why some files could not be checked. */
  readonly failures: Failure[];
  readonly untyped: Untyped[];
  readonly unfollowed: Unfollowed[];
  /** The names in the settings, as each project found them, and the tags that name nothing. */
  readonly namings: Naming[];
  readonly idleTags: ReturnType<typeof unmatchedTags>;
  /** The files that no tsconfig includes, and no program imports. */
  readonly strays: Set<string>;
}

/** The codes of the compiler's complaints about TypeScript's syntax in JavaScript, which it reads all the same. */
const TYPES_IN_JAVASCRIPT = { first: 8000, last: 8999 };

/** Checks one project after another, so that only one program is in memory at a time. */
export async function check(
  { jobs }: Plan,
  policies: Policies,
  cwd: string,
  progress: Progress,
): Promise<Outcome> {
  const strays = new Set(jobs.flatMap((job) => job.strays).filter(hasCode));
  const outcome: Outcome = {
    checked: [],
    failures: [],
    untyped: [],
    unfollowed: [],
    namings: [],
    idleTags: [],
    strays,
  };
  let total = jobs.flatMap((job) => (job.tsconfig.failure ? [] : filesOf(job))).length;

  async function checkWith({ program, syntaxFaultsIn }: Opened, own: readonly string[]): Promise<void> {
    const present = new Set(program.backend.paths);
    const imported = [...strays].filter((file) => present.has(compilerPath(file)) && strays.delete(file));
    total += imported.length;
    const files = [...own, ...imported].filter((file) => {
      if (present.has(compilerPath(file))) return true;
      outcome.failures.push(new Failure(`\`${shown(file, cwd)}\` cannot be read.`, "Check its permissions."));
      return false;
    });
    const paths = files.map(compilerPath);
    const faults = syntaxFaultsIn(paths).filter(
      ({ code }) => code < TYPES_IN_JAVASCRIPT.first || code > TYPES_IN_JAVASCRIPT.last,
    );
    const firstFaults = new Map(faults.toReversed().map((fault) => [fault.at?.path, fault]));

    const projects = new Set<Project>();
    for (const file of files) {
      progress.show(`Checking ${outcome.checked.length + 1}/${total} ${shown(file, cwd)}`);
      const [path, folder] = [compilerPath(file), dirname(file)];
      const project = projectOf(program, await policies.settingsFor(file));
      projects.add(project);
      const preset = policies.option(folder, "strict") ? "strict" : "recommended";
      const changes = policies.in(folder).map(({ rules }) => rules);
      const fault = firstFaults.get(path);
      outcome.checked.push(
        fault
          ? unparsed({ path, text: program.backend.text(path) }, fault)
          : checkFile(project, program.file(path)!, preset, changes, cwd),
      );
    }
    for (const project of projects) {
      outcome.namings.push(...namingsOf(project));
      outcome.unfollowed.push(...unfollowedIn(project));
      outcome.idleTags.push(
        ...unmatchedTags(project).filter(({ path }) => paths.includes(path) || isDeclarationFile(path)),
      );
    }
    outcome.untyped.push(
      untypedIn(
        program,
        paths.filter((path) => !firstFaults.has(path)),
      ),
    );
  }

  for (const job of jobs) {
    const { tsconfig, extras } = job;
    const files = filesOf(job);
    if (tsconfig.failure) {
      if (files.length > 0 || tsconfig.isMissing)
        outcome.failures.push(withCost(tsconfig.failure, files.length));
    } else if (files.length > 0 || job.strays.some((file) => strays.has(file))) {
      progress.show(`Reading the types of ${shown(tsconfig.folder, cwd)}`);
      const opened = tryToOpen(tsconfig, extras, cwd);
      if (opened instanceof Failure) outcome.failures.push(withCost(opened, files.length));
      else await checkWith(opened, files).then(opened.close);
    }
  }
  outcome.checked.sort((a, b) => (a.source.path < b.source.path ? -1 : 1));
  return outcome;
}

/** The parser and the binder of TypeScript 5.9 and 6 recurse, on a stack of fixed size. */
function tryToOpen(tsconfig: Tsconfig, extras: readonly string[], cwd: string): Opened | Failure {
  try {
    return openTsconfig(tsconfig, extras);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return new Failure(
      `A file of the project in \`${shown(tsconfig.folder, cwd)}\` nests too deeply for TypeScript ${tsconfig.compiler.version} to read.`,
      "Exclude it in the tsconfig, or use TypeScript 7.",
    );
  }
}

function filesOf({ members, extras }: Job): string[] {
  return [...members, ...extras].filter(hasCode);
}

function withCost(failure: Failure, files: number): Failure {
  const cost = `${counted(files, "file")} could not be checked.`;
  const ways =
    "Or choose another tsconfig with `--project <file>`, or leave its files out with `--ignore <glob>`.";
  return files > 0 ? new Failure(`${failure.message}\n${cost}`, `${failure.remedy}\n${ways}`) : failure;
}

function unparsed(source: Source, { text, at }: Fault): Checked {
  const place = { source, start: at!.offset, end: at!.offset };
  const message = { ...plainMessage(place, printable(`Parsing error: ${text}`)), fatal: true } as const;
  return { source, messages: [message], ruleIds: [], idle: [] };
}
