import { delimiter, dirname, sep } from "node:path";
import type { Compiler } from "../../compiler/compiler.js";
import { installationsFrom, isSupported, startCompiler, type Installation } from "../../compiler/load.js";
import { Failure, reasonOf } from "../failure.js";
import { PACKAGE_FOLDER } from "../manifest.js";

/** The project has no compiler that borrowck can use. */
export class NoCompiler extends Failure {
  /** The version to borrow. 5.9 reads the tsconfig of any older one, and 7 does not. */
  readonly substitute: string;

  constructor(found: Installation | undefined) {
    const has = found ? `This project has TypeScript ${found.version}` : "This project has no TypeScript";
    super(`${has}, and borrowck needs 5.9, 6, or 7.1 or later.`, "Install one of those.");
    this.substitute = found && parseInt(found.version) < 7 ? "typescript@5.9" : "typescript@7";
  }
}

/** Finds the compiler of each folder, and starts each one once. */
export class Compilers {
  readonly #started = new Map<string, Compiler>();
  /** Where to look when a folder has none. */
  readonly #fallbacks: readonly string[];

  /** `path` is the environment's `PATH`, on which `npx --package` puts what it fetched. */
  constructor(
    private readonly cwd: string,
    path = "",
  ) {
    const fetched = path.split(delimiter).filter((folder) => folder.includes(`${sep}_npx${sep}`));
    this.#fallbacks = [cwd, PACKAGE_FOLDER, ...fetched.map(dirname)];
  }

  of(folder: string): Compiler {
    let unsupported: Installation | undefined;
    for (const from of [folder, ...this.#fallbacks]) {
      const found = installationsFrom(from);
      const usable = found.find(isSupported);
      if (usable) return this.#started.get(usable.folder) ?? this.#start(usable);
      unsupported ??= found[0];
    }
    throw new NoCompiler(unsupported);
  }

  #start(installation: Installation): Compiler {
    try {
      const compiler = startCompiler(installation, this.cwd);
      this.#started.set(installation.folder, compiler);
      return compiler;
    } catch (error) {
      const [reason] = reasonOf(error).split("\n");
      throw new Failure(
        `TypeScript ${installation.version} cannot start: ${reason}`,
        "Install the project's packages again on this machine, with their optional dependencies.",
      );
    }
  }

  /** If a compiler's process has died, that is the cause of whatever went wrong. */
  blame(error: unknown): Failure | undefined {
    const dead = [...this.#started.values()].find((compiler) => !compiler.isAlive());
    return (
      dead &&
      new Failure(
        `The process of TypeScript ${dead.version} ended before the check did: ${reasonOf(error)}`,
        "See whether `tsc --noEmit` runs here. If it does, the process may have run out of memory.",
      )
    );
  }

  close(): void {
    for (const compiler of this.#started.values()) compiler.close();
    this.#started.clear();
  }
}
