import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure } from "./failure.js";
import type { Options } from "./options.js";
import { defaultProject, isOutputOf, Projects, type Project } from "./projects.js";
import { EXTENSIONS, isDeclaration, isScript, scriptsUnder } from "./sources.js";

/** The files to check with one project's program. */
export interface Job {
  readonly project: Project;
  /** Those that the tsconfig includes. */
  readonly members: string[];
  /** Those to add to the program. */
  readonly extras: string[];
  /** Those that count only if the program turns out to import them. */
  readonly strays: string[];
}

type Role = Exclude<keyof Job, "project">;

/** Finds the files that the user means, and the project of each. */
export function planJobs({ paths, project: chosen }: Options, cwd: string): Job[] {
  const projects = new Projects(cwd, chosen === undefined ? undefined : tsconfigAt(chosen, cwd));
  const places = new Map<string, { project: Project; role: Role }>();
  let fallback: Project | undefined;

  for (const path of paths) {
    const root = existing(path, cwd);
    const isFolder = statSync(root).isDirectory();
    const found = (isFolder ? scriptsUnder(root) : [sourceAt(root, path)]).flatMap((file) => {
      const { owner, nearest } = projectsOf(file, projects);
      return isFolder && nearest && isOutputOf(owner ?? nearest, file) ? [] : [{ file, owner, nearest }];
    });
    // Whoever names a file or a folder that the tsconfig leaves out wants it checked all the same.
    const isLeftOut = !isFolder || found.every(({ owner, nearest }) => !owner && nearest?.folder !== root);
    for (const { file, owner, nearest } of found) {
      const project = owner ?? nearest ?? (fallback ??= defaultProject(isFolder ? root : dirname(root)));
      const role = owner ? "members" : isLeftOut || !nearest ? "extras" : "strays";
      if (role !== "strays" || !places.has(file)) places.set(file, { project, role });
    }
  }

  const jobs = new Map<Project, Job>();
  for (const [file, { project, role }] of places) {
    if (!jobs.has(project)) jobs.set(project, { project, members: [], extras: [], strays: [] });
    jobs.get(project)![role].push(file);
  }
  return [...jobs.values()];
}

function projectsOf(file: string, projects: Projects): { owner?: Project; nearest?: Project } {
  let nearest: Project | undefined;
  for (const project of projects.above(file)) {
    nearest ??= project;
    if (project.files.has(file)) return { owner: project, nearest };
  }
  return { nearest };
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
  if (isScript(file) && !isDeclaration(file)) return file;
  throw new Failure(
    `\`${path}\` has no code to check.`,
    file.endsWith(".json")
      ? `If it is a tsconfig, run \`borrowck --project ${path}\`.`
      : `Name a folder, or a source file: ${EXTENSIONS.join(", ")}.`,
  );
}
