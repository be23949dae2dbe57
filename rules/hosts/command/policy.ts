import { dirname } from "node:path";
import type { UserSettings } from "../../contracts/settings.js";
import { shown } from "../../report/place.js";
import { Manifests, type Policy } from "../workspace/manifests.js";
import { ESLintConfigs } from "./eslint-config.js";
import { covers, isLeftOut } from "./globs.js";

/** What holds for each file: its manifests, from the outermost in, and then the command line. */
export class Policies {
  readonly #manifests: Manifests;
  readonly #configs: ESLintConfigs;

  constructor(private readonly flags: Policy) {
    this.#manifests = new Manifests(flags.folder);
    this.#configs = new ESLintConfigs(flags.folder);
  }

  in(folder: string): Policy[] {
    return [...this.#manifests.above(folder), this.flags];
  }

  /** The last word on one option. */
  option<Key extends keyof Policy>(folder: string, key: Key): Policy[Key] | undefined {
    return this.in(folder).findLast((policy) => policy[key] !== undefined)?.[key];
  }

  ignores(file: string): boolean {
    return this.in(dirname(file)).reduce(
      (was, { folder, ignore }) => isLeftOut(ignore, (glob) => covers(glob, shown(file, folder)), was),
      false,
    );
  }

  async settingsFor(file: string): Promise<(UserSettings | undefined)[]> {
    const manifests = this.#manifests.above(dirname(file));
    return [...manifests.map(({ settings }) => settings), await this.#configs.settingsFor(file)];
  }
}
