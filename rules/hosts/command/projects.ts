import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type ts from "typescript";
import { Failure } from "./failure.js";
import { foldersFrom, isWithin, shown } from "./paths.js";

// `import` would make Node scan the whole compiler for the names of its exports.
const compiler = createRequire(import.meta.url)("typescript") as typeof ts;

const CONFIG_NAMES = ["tsconfig.json", "jsconfig.json"];
/** "No inputs were found" and "The 'files' list is empty": such a project just has nothing to check. */
const NO_INPUTS = [18002, 18003];

const DEFAULT_OPTIONS = {
  strict: true,
  allowJs: true,
  jsx: "preserve",
  target: "esnext",
  module: "preserve",
  moduleDetection: "force",
  // Before version 6, every `@types` package is loaded unasked and there is no wildcard.
  types: parseInt(compiler.version) >= 6 ? ["*"] : undefined,
};

export interface Project {
  readonly folder: string;
  readonly files: ReadonlySet<string>;
  readonly options: ts.CompilerOptions;
  readonly references?: readonly ts.ProjectReference[];
}

/** Finds and reads tsconfig files, each once. */
export class Projects {
  readonly #byPath = new Map<string, Project>();
  readonly #byFolder = new Map<string, Project[]>();

  constructor(
    private readonly cwd: string,
    /** The tsconfig to use instead of searching. */
    private readonly chosen: string | undefined,
  ) {}

  /** The nearest tsconfig to a file and all that it references, then the same for each one further up. */
  *above(file: string): Generator<Project> {
    if (this.chosen) yield* this.#solutionIn(dirname(this.chosen), [this.chosen]);
    else for (const folder of foldersFrom(dirname(file))) yield* this.#solutionIn(folder, CONFIG_NAMES);
  }

  #solutionIn(folder: string, names: readonly string[]): Project[] {
    let solution = this.#byFolder.get(folder);
    if (!solution) {
      const path = names.map((name) => resolve(folder, name)).find((path) => existsSync(path));
      const reached = new Set(path ? [this.#read(path)] : []);
      for (const { references = [] } of reached) {
        for (const reference of references) {
          reached.add(this.#read(resolve(compiler.resolveProjectReferencePath(reference))));
        }
      }
      this.#byFolder.set(folder, (solution = [...reached]));
    }
    return solution;
  }

  #read(path: string): Project {
    let project = this.#byPath.get(path);
    if (!project) this.#byPath.set(path, (project = readProject(path, this.cwd)));
    return project;
  }
}

function readProject(path: string, cwd: string): Project {
  if (!existsSync(path)) {
    throw new Failure(
      `A tsconfig references \`${shown(path, cwd)}\`, which does not exist.`,
      "Correct or remove that entry of `references`.",
    );
  }
  const errors: ts.Diagnostic[] = [];
  const parsed = compiler.getParsedCommandLineOfConfigFile(path, undefined, {
    ...compiler.sys,
    onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error),
  });
  if (parsed) errors.push(...compiler.getConfigFileParsingDiagnostics(parsed));
  const error = errors.find(({ code }) => !NO_INPUTS.includes(code));
  if (error || !parsed) {
    throw new Failure(
      `\`${shown(path, cwd)}\` is broken.\n${describe(error!, cwd)}`,
      "Correct it, or choose another tsconfig with `--project <file>`.",
    );
  }
  const files = new Set(parsed.fileNames.map((name) => resolve(name)));
  return { folder: dirname(path), files, options: parsed.options, references: parsed.projectReferences };
}

function describe({ file, start, messageText }: ts.Diagnostic, cwd: string): string {
  const text = compiler.flattenDiagnosticMessageText(messageText, "\n");
  if (!file || start === undefined) return text;
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  return `${shown(file.fileName, cwd)}:${line + 1}:${character + 1}: ${text}`;
}

/** The project of files that have no tsconfig above them. */
export function defaultProject(folder: string): Project {
  const configFilePath = join(folder, CONFIG_NAMES[0]!);
  const { options } = compiler.convertCompilerOptionsFromJson(DEFAULT_OPTIONS, folder, configFilePath);
  return { folder, files: new Set(), options };
}

export function isOutputOf({ folder, options: { outDir } }: Project, file: string): boolean {
  return outDir !== undefined && isWithin(file, resolve(outDir)) && !isWithin(folder, resolve(outDir));
}

/** The program of a project, with `extras` added to its files. */
export function programOf(project: Project, extras: readonly string[], cwd: string): ts.Program {
  const options = extras.length > 0 ? { ...project.options, allowJs: true } : project.options;
  const host = {
    ...compiler.createCompilerHost(options, true),
    getCurrentDirectory: () => cwd,
    // As in an editor, a referenced project is read from its sources and need not be built.
    useSourceOfProjectReferenceRedirect: () => true,
  };
  const rootNames = [...project.files, ...extras];
  return compiler.createProgram({ rootNames, options, host, projectReferences: project.references });
}
