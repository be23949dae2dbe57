/** The `borrowck` key of `package.json`. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { readText } from "../../compiler/disk.js";
import { LISTS, type UserSettings } from "../../contracts/settings.js";
import { shown } from "../../report/place.js";
import { Failure, reasonOf } from "../failure.js";
import { levelsOf, type Levels } from "../levels.js";
import { settingsFrom } from "../settings.js";

/** What can be said both in a manifest and on the command line. */
export interface Policy {
  /** Where its globs start from. */
  readonly folder: string;
  readonly rules: Levels;
  readonly ignore: readonly string[];
  readonly strict?: boolean;
  readonly maxWarnings?: number;
  readonly reportUnusedDisableDirectives?: boolean;
}

export interface Manifest extends Policy {
  readonly settings: UserSettings;
}

const isBoolean = (value: unknown): boolean => typeof value === "boolean";

const OPTIONS: Readonly<Record<string, readonly [isValid: (value: unknown) => boolean, expected: string]>> = {
  rules: [isRecord, "an object that gives each rule a level"],
  ignore: [
    (value) => Array.isArray(value) && value.every((glob) => glob && typeof glob === "string"),
    "a list of globs",
  ],
  strict: [isBoolean, "true or false"],
  maxWarnings: [(value) => Number.isInteger(value) && (value as number) >= -1, "a whole number"],
  reportUnusedDisableDirectives: [isBoolean, "true or false"],
};

/** Reads manifests, each once. */
export class Manifests {
  readonly #byFolder = new Map<string, readonly Manifest[]>();

  constructor(private readonly cwd: string) {}

  /** Those that have the key, from the root of the repository down to the folder. */
  above(folder: string): readonly Manifest[] {
    let manifests = this.#byFolder.get(folder);
    if (!manifests) {
      const isTop = dirname(folder) === folder || existsSync(join(folder, ".git"));
      const own = manifestIn(folder, this.cwd);
      manifests = [...(isTop ? [] : this.above(dirname(folder))), ...(own ? [own] : [])];
      this.#byFolder.set(folder, manifests);
    }
    return manifests;
  }
}

function manifestIn(folder: string, cwd: string): Manifest | undefined {
  const path = join(folder, "package.json");
  const raw = keyOf(path, cwd);
  if (raw === undefined) return undefined;
  const remedy = `Correct that key in \`${shown(path, cwd)}\`.`;
  if (!isRecord(raw)) throw new Failure("borrowck must be an object.", remedy);
  const lists: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(raw)) {
    if (LISTS.some((list) => list === key)) lists[key] = value;
    else if (!Object.hasOwn(OPTIONS, key)) {
      const known = [...Object.keys(OPTIONS), ...LISTS].join(", ");
      throw new Failure(`borrowck.${key} is not a known key. Use ${known}.`, remedy);
    } else if (!OPTIONS[key]![0](value))
      throw new Failure(`borrowck.${key} must be ${OPTIONS[key]![1]}.`, remedy);
  }
  const { rules = {}, ignore = [], ...rest } = raw as Partial<Omit<Policy, "rules">> & { rules?: object };
  return {
    ...rest,
    folder,
    ignore,
    rules: levelsOf(Object.entries(rules), remedy),
    settings: settingsFrom(lists, folder, "borrowck", remedy),
  };
}

function keyOf(path: string, cwd: string): unknown {
  const text = existsSync(path) ? readText(path) : "";
  try {
    return text.includes('"borrowck"') ? (JSON.parse(text) as { borrowck?: unknown }).borrowck : undefined;
  } catch (error) {
    // A broken manifest that holds none of our settings, such as a template, is not ours to refuse.
    if (!/"borrowck"\s*:\s*\{/.test(text)) return undefined;
    throw new Failure(`\`${shown(path, cwd)}\` is not JSON: ${reasonOf(error)}`, "Correct it.");
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
