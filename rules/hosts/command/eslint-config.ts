/** Reads `settings.borrowck` from ESLint's config files, without ESLint. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { readText } from "../../compiler/disk.js";
import type { UserSettings } from "../../contracts/settings.js";
import { shown } from "../../report/place.js";
import { Failure, reasonOf } from "../failure.js";
import { settingsFrom } from "../settings.js";
import { isRecord } from "../workspace/manifests.js";
import { foldersFrom, isWithin } from "../workspace/paths.js";
import { isLeftOut, matches } from "./globs.js";

const NAMES = ["js", "mjs", "cjs", "ts", "mts", "cts"].map((extension) => `eslint.config.${extension}`);

type Matcher = string | ((path: string) => boolean);

/** One object of a flat config. */
interface Entry {
  readonly basePath?: string;
  /** A file has to fit all the matchers of an inner list. */
  readonly files?: readonly (Matcher | readonly Matcher[])[];
  readonly ignores?: readonly Matcher[];
  readonly settings?: { readonly borrowck?: unknown };
}

interface Loaded {
  readonly path: string;
  readonly entries: readonly Entry[];
}

export class ESLintConfigs {
  readonly #byFolder = new Map<string, Loaded | undefined>();

  constructor(private readonly cwd: string) {}

  /** From the nearest config that has any for the file. The search ends at the one that ESLint would find from here. */
  async settingsFor(file: string): Promise<UserSettings | undefined> {
    for (const folder of foldersFrom(dirname(file))) {
      if (!this.#byFolder.has(folder)) this.#byFolder.set(folder, await this.#load(folder));
      const config = this.#byFolder.get(folder);
      const found = (config?.entries ?? []).filter((entry) => appliesTo(entry, file, folder));
      if (config && found.length > 0) {
        const remedy = `Correct that key in \`${shown(config.path, this.cwd)}\`.`;
        return settingsFrom(merged(found), folder, "settings.borrowck", remedy);
      }
      if (config && isWithin(this.cwd, folder)) break;
    }
    return undefined;
  }

  async #load(folder: string): Promise<Loaded | undefined> {
    const path = NAMES.map((name) => join(folder, name)).find((each) => existsSync(each));
    if (!path) return undefined;
    // A config that does not mention us is not run: it may be slow, or written for another setup.
    if (!readText(path).includes("borrowck")) return { path, entries: [] };
    try {
      const entries = [await (await moduleAt(path)).default].flat(Infinity) as (Entry | undefined)[];
      return {
        path,
        entries: entries.filter((entry): entry is Entry => entry?.settings?.borrowck !== undefined),
      };
    } catch (error) {
      throw new Failure(
        `\`${shown(path, this.cwd)}\` could not be loaded: ${reasonOf(error)}`,
        "Correct it. The command reads `settings.borrowck` from that file.",
      );
    }
  }
}

interface Jiti {
  createJiti(from: string): { import(path: string): Promise<{ default: unknown }> };
}

/** As in ESLint, the project's `jiti` loads a config that is in TypeScript. A recent Node does without. */
async function moduleAt(path: string): Promise<{ default: unknown }> {
  const require = createRequire(path);
  const hasJiti = require.resolve.paths("jiti")?.some((folder) => existsSync(join(folder, "jiti")));
  if (path.endsWith("ts") && hasJiti) return (require("jiti") as Jiti).createJiti(path).import(path);
  return import(pathToFileURL(path).href) as Promise<{ default: unknown }>;
}

function appliesTo({ basePath = ".", files, ignores = [] }: Entry, file: string, folder: string): boolean {
  const base = resolve(folder, basePath);
  const fits = (matcher: Matcher): boolean =>
    typeof matcher === "function" ? matcher(file) : matches(matcher, shown(file, base));
  const isIgnored = ignores.reduce(
    (was: boolean, matcher) =>
      typeof matcher === "function" ? was || fits(matcher) : isLeftOut([matcher], fits, was),
    false,
  );
  return isWithin(file, base) && !isIgnored && (files?.some((each) => [each].flat().every(fits)) ?? true);
}

/** A later list replaces an earlier one. What is no object is passed on, to be refused. */
function merged(entries: readonly Entry[]): unknown {
  return entries
    .map(({ settings }) => settings!.borrowck)
    .reduce((all, next) => (isRecord(all) && isRecord(next) ? { ...all, ...next } : next));
}
