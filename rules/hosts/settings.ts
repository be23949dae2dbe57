/** Gathers what the user says about other people's code, and opens a program under it. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Program } from "../compiler/program.js";
import { openProject, type Project } from "../contracts/project.js";
import {
  LISTS,
  readSettings,
  SettingsError,
  type Specifier,
  type UserSettings,
} from "../contracts/settings.js";
import { Failure } from "./failure.js";

const projects = new WeakMap<Program, Map<string, Project>>();

/** Checks the lists of a file in `folder`, which holds them under `key`. */
export function settingsFrom(raw: unknown, folder: string, key: string, remedy: string): UserSettings {
  try {
    const settings = readSettings(raw);
    const rooted = LISTS.map((list) => [
      list,
      settings[list].map((entry) => ({
        ...entry,
        ...(entry.function !== undefined && { function: startingFrom(folder, entry.function) }),
        ...(entry.type !== undefined && { type: startingFrom(folder, entry.type) }),
      })),
    ]);
    return Object.fromEntries(rooted) as UserSettings;
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    throw new Failure(error.message.replace(/^settings\.borrowck/, key), remedy);
  }
}

/** A path is taken from the file that gives it, if it leads anywhere from there. */
function startingFrom(folder: string, specifier: Specifier): Specifier {
  if (typeof specifier === "string" || specifier.from !== "file" || !specifier.path) return specifier;
  const path = resolve(folder, specifier.path);
  return existsSync(path) ? { ...specifier, path } : specifier;
}

/** Files whose settings are equal share a project, and so its answers. */
export function projectOf(program: Program, sources: readonly (UserSettings | undefined)[]): Project {
  let known = projects.get(program);
  if (!known) projects.set(program, (known = new Map()));
  const key = JSON.stringify(sources);
  let project = known.get(key);
  if (!project) {
    const each = sources.map((source) => readSettings(source));
    const joined = LISTS.map((list) => [list, each.flatMap((settings) => settings[list])]);
    known.set(key, (project = openProject(program, readSettings(Object.fromEntries(joined)))));
  }
  return project;
}
