import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Compiler, Config, Fault } from "../../compiler/compiler.js";
import { shown } from "../../report/place.js";
import { Failure } from "../failure.js";
import type { Compilers } from "./compilers.js";
import { foldersFrom, isWithin } from "./paths.js";

const CONFIG_NAMES = ["tsconfig.json", "jsconfig.json"];
/** "No inputs were found" and "The 'files' list is empty": such a project just has nothing to check. */
const NO_INPUTS = [18002, 18003];
/** "Cannot read file" and "File not found", which are about what a tsconfig extends. */
const [NOT_ON_DISK, NOT_INSTALLED] = [5083, 6053];
const GENERATORS = { ".svelte-kit": "svelte-kit sync", ".nuxt": "nuxt prepare", ".wxt": "wxt prepare" };

const DEFAULT_OPTIONS = {
  strict: true,
  allowJs: true,
  jsx: "preserve",
  target: "esnext",
  module: "preserve",
  moduleDetection: "force",
};

export interface Tsconfig {
  /** There is no such file for the default one, or for a missing one. */
  readonly path: string;
  readonly folder: string;
  readonly compiler: Compiler;
  readonly config: Config;
  readonly files: ReadonlySet<string>;
  /** Why its files cannot be checked. */
  readonly failure?: Failure;
  /** Another tsconfig references it. */
  readonly isMissing?: boolean;
}

/** The tsconfigs that bear on a file. */
export interface Home {
  /** The one that includes it, or a broken one that may have. */
  readonly owner?: Tsconfig;
  /** The nearest one above it, and all that this references. */
  readonly nearby: readonly Tsconfig[];
}

/** Finds and reads tsconfig files, each once. */
export class Tsconfigs {
  readonly #byPath = new Map<string, Tsconfig>();
  readonly #byFolder = new Map<string, Tsconfig[]>();

  constructor(
    private readonly compilers: Compilers,
    private readonly cwd: string,
    /** The tsconfig to use instead of searching. */
    private readonly chosen?: string,
  ) {}

  homeOf(file: string): Home {
    let nearby: readonly Tsconfig[] = [];
    for (const folder of this.chosen ? [dirname(this.chosen)] : foldersFrom(dirname(file))) {
      const solution = this.#solutionIn(folder);
      if (nearby.length === 0) nearby = solution;
      const owner =
        solution.find(({ failure, files }) => !failure && files.has(file)) ??
        solution.find(({ files }) => files.has(file)) ??
        // What a broken one lists may not be all that it means.
        nearby.find(({ failure, isMissing, folder }) => failure && !isMissing && isWithin(file, folder));
      if (owner) return { owner, nearby };
    }
    return { owner: nearby[0]?.failure && nearby[0], nearby };
  }

  /** What stands in for a tsconfig where files have none above them. */
  defaultIn(folder: string): Tsconfig {
    const path = join(folder, CONFIG_NAMES[0]!);
    const compiler = this.compilers.of(folder);
    // Before version 6, every `@types` package is loaded unasked and there is no wildcard.
    const types = parseInt(compiler.version) >= 6 ? { types: ["*"] } : {};
    const options = compiler.readOptions({ ...DEFAULT_OPTIONS, ...types }, folder);
    return {
      path,
      folder,
      compiler,
      config: { files: [], options, references: [], faults: [] },
      files: new Set(),
    };
  }

  #solutionIn(folder: string): Tsconfig[] {
    let solution = this.#byFolder.get(folder);
    if (!solution) {
      const path =
        this.chosen ?? CONFIG_NAMES.map((name) => join(folder, name)).find((each) => existsSync(each));
      const reached = new Set(path ? [this.#read(path)] : []);
      for (const { config } of reached)
        for (const { path } of config.references)
          reached.add(this.#read(resolve(path, path.endsWith(".json") ? "" : CONFIG_NAMES[0]!)));
      this.#byFolder.set(folder, (solution = [...reached]));
    }
    return solution;
  }

  #read(path: string): Tsconfig {
    let tsconfig = this.#byPath.get(path);
    if (!tsconfig) {
      const folder = dirname(path);
      const compiler = this.compilers.of(folder);
      const config = compiler.readConfig(path);
      const files = new Set(config.files.map((name) => resolve(name)));
      const isMissing = !existsSync(path);
      const failure = isMissing ? missing(path, this.cwd) : broken(path, config.faults, this.cwd);
      this.#byPath.set(path, (tsconfig = { path, folder, compiler, config, files, failure, isMissing }));
    }
    return tsconfig;
  }
}

function missing(path: string, cwd: string): Failure {
  return new Failure(
    `A tsconfig references \`${shown(path, cwd)}\`, which does not exist.`,
    generatorOf(path) ?? "Correct or remove that entry of `references`.",
  );
}

function broken(path: string, faults: readonly Fault[], cwd: string): Failure | undefined {
  const fault = faults.find(({ code }) => !NO_INPUTS.includes(code));
  if (!fault) return undefined;
  const { code, text, at } = fault;
  const where = at ? `${shown(at.path, cwd)}:${at.line}:${at.column}: ` : "";
  const isAbsent = code === NOT_ON_DISK || code === NOT_INSTALLED;
  return new Failure(
    `\`${shown(path, cwd)}\` is broken.\n${where}${text}`,
    isAbsent ? (generatorOf(text) ?? "Install or generate the file that it needs.") : "Correct it.",
  );
}

function generatorOf(mention: string): string | undefined {
  const found = Object.entries(GENERATORS).find(([folder]) => mention.split(/[\\/]/).includes(folder));
  return found && `That file is generated. Run \`npx ${found[1]}\` in that project first.`;
}

export function isOutputOf({ folder, config }: Tsconfig, file: string): boolean {
  const { outDir } = config.options;
  return outDir !== undefined && isWithin(file, resolve(outDir)) && !isWithin(folder, resolve(outDir));
}
