import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { Failure } from "../failure.js";
import type { Compilers } from "../workspace/compilers.js";
import { isWithin } from "../workspace/paths.js";
import { EXTENSIONS, hasCode, isComponent, sourcesUnder } from "../workspace/sources.js";
import { isOutputOf, Tsconfigs, type Tsconfig } from "../workspace/tsconfigs.js";
import type { Options } from "./options.js";
import type { Policies } from "./policy.js";

/** The files to check with one tsconfig's program. */
export interface Job {
  readonly tsconfig: Tsconfig;
  /** Those that the tsconfig includes. */
  readonly members: string[];
  /** Those to add to the program. */
  readonly extras: string[];
  /** Those that count only if a program turns out to import them. */
  readonly strays: string[];
}

export interface Plan {
  readonly jobs: readonly Job[];
  readonly components: readonly string[];
  /** Files that a tsconfig includes, but the search of a folder passes over. */
  readonly passedOver: readonly string[];
  readonly ignored: readonly string[];
}

type Role = Exclude<keyof Job, "tsconfig">;

/** Finds the files that the user means, and the tsconfig of each. */
export function planOf(
  options: Pick<Options, "paths" | "project">,
  policies: Policies,
  compilers: Compilers,
  cwd: string,
): Plan {
  const { paths, project } = options;
  const tsconfigs = new Tsconfigs(
    compilers,
    cwd,
    project === undefined ? undefined : tsconfigAt(project, cwd),
  );
  const roots = paths.map((path) => {
    const root = existing(path, cwd);
    const isFolder = statSync(root).isDirectory();
    return { root, isFolder, sources: isFolder ? sourcesUnder(root) : [sourceAt(root, path)] };
  });
  const seen = new Set(roots.flatMap(({ sources }) => sources));
  const ignored = new Set([...seen].filter((file) => policies.ignores(file)));
  const places = new Map<string, { tsconfig: Tsconfig; role: Role }>();
  const met = new Set<Tsconfig>();
  let fallback: Tsconfig | undefined;

  for (const { root, isFolder, sources } of roots) {
    const found = sources
      .filter((file) => !ignored.has(file) && !isComponent(file))
      .flatMap((file) => {
        const { owner, nearby } = tsconfigs.homeOf(file);
        const [nearest] = nearby;
        for (const tsconfig of nearby) met.add(tsconfig);
        return isFolder && nearest && isOutputOf(owner ?? nearest, file) ? [] : [{ file, owner, nearest }];
      });
    // Whoever names a file or a folder that the tsconfig leaves out wants it checked all the same.
    const isLeftOut = !isFolder || found.every(({ owner, nearest }) => !owner && nearest?.folder !== root);
    for (const { file, owner, nearest } of found) {
      const tsconfig =
        owner ?? nearest ?? (fallback ??= tsconfigs.defaultIn(isFolder ? root : dirname(root)));
      const role = owner ? "members" : isLeftOut || !nearest ? "extras" : "strays";
      if (role !== "strays" || !places.has(file)) places.set(file, { tsconfig, role });
    }
  }

  const jobs = new Map<Tsconfig, Job>();
  const jobOf = (tsconfig: Tsconfig): Job =>
    jobs.get(tsconfig) ??
    jobs.set(tsconfig, { tsconfig, members: [], extras: [], strays: [] }).get(tsconfig)!;
  for (const [file, { tsconfig, role }] of places) jobOf(tsconfig)[role].push(file);
  for (const tsconfig of met) if (tsconfig.isMissing) jobOf(tsconfig);

  const isPassedOver = (file: string): boolean =>
    !seen.has(file) &&
    hasCode(file) &&
    !file.includes(`${sep}node_modules${sep}`) &&
    roots.some(({ root }) => isWithin(file, root)) &&
    !policies.ignores(file) &&
    existsSync(file) &&
    !seen.has(realpathSync(file));
  const included = new Set([...met, ...jobs.keys()].flatMap(({ files }) => [...files]));
  return {
    jobs: [...jobs.values()],
    components: [...seen].filter((file) => isComponent(file) && !ignored.has(file)),
    passedOver: [...included].filter((file) => isPassedOver(file)),
    ignored: [...ignored],
  };
}

function existing(path: string, cwd: string): string {
  if (existsSync(resolve(cwd, path))) return realpathSync(resolve(cwd, path));
  throw new Failure(
    `There is no file or folder \`${path}\`.`,
    /[*?{]/.test(path)
      ? "Name a folder instead of a pattern: everything under it is checked."
      : `Check the spelling. Paths start from ${cwd}.`,
  );
}

function tsconfigAt(path: string, cwd: string): string {
  const found = existing(path, cwd);
  return statSync(found).isDirectory() ? existing(join(path, "tsconfig.json"), cwd) : found;
}

function sourceAt(file: string, path: string): string {
  if (hasCode(file) || isComponent(file)) return file;
  throw new Failure(
    `\`${path}\` has no code to check.`,
    file.endsWith(".json")
      ? `If it is a tsconfig, run \`borrowck --project ${path}\`.`
      : `Name a folder, or a source file: ${EXTENSIONS.join(", ")}.`,
  );
}
