import { ESLint, type Linter } from "eslint";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Failure, reasonOf } from "./failure.js";
import { shown } from "./paths.js";
import { EXTENSIONS } from "./sources.js";

export const ALL_SCRIPTS = EXTENSIONS.map((extension) => `**/*${extension}`);

export type SettingsLookup = (file: string) => Promise<unknown>;

/** Gives each file's `settings.borrowck` from the project's ESLint config, which may not exist. */
export async function settingsIn(cwd: string): Promise<SettingsLookup> {
  const path = await new ESLint({ cwd }).findConfigFile();
  // A config that does not mention us is not run: it may be slow, or written for another setup.
  if (!path || !readFileSync(path, "utf8").includes("borrowck")) return async () => undefined;
  const eslint = new ESLint({
    cwd: dirname(path),
    overrideConfigFile: path,
    overrideConfig: { files: ALL_SCRIPTS },
    ignore: false,
  });
  return async (file) => {
    try {
      const config = (await eslint.calculateConfigForFile(file)) as Linter.Config | undefined;
      return config?.settings?.borrowck;
    } catch (error) {
      throw new Failure(
        `\`${shown(path, cwd)}\` could not be loaded: ${reasonOf(error)}`,
        "Correct it. The command reads `settings.borrowck` from that file.",
      );
    }
  };
}
