// Lints generated programs, and runs them under tracking.
import ts from "typescript";
import type { Linter } from "eslint";
import { readFileSync } from "node:fs";
import { Random } from "../judge/random.js";
import { assemble } from "../judge/verdict.js";
import { projectOf } from "../support/project.js";
import { generate } from "./generate.js";
import { type Fault, tracking } from "./tracking.js";

const fixture = (name: string): string => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const [HELPERS, TRACKED] = [fixture("helpers.ts"), fixture("tracked.d.ts")];
const namesIn = (text: string): string => text.match(/(?<=^export [a-z ]*function )\w+/gm)!.join(", ");
const HEADER = `import { borrow, borrowMut, own, share, type Owned } from "borrowck";
import { ${namesIn(HELPERS)} } from "./helpers.js";
import { ${namesIn(TRACKED)}, type Crate } from "./tracked.js";`;

/** Each program runs with this many sequences of coins. */
const RUNS = 3;

type Module = Record<string, unknown>;
type Loader = (require: (name: string) => Module, exports: Module) => void;

function loaderOf(text: string): Loader {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  return new Function(
    "require",
    "exports",
    ts.transpileModule(text, { compilerOptions }).outputText,
  ) as Loader;
}

export function trialOf(seed: number, count: number) {
  const random = new Random(seed);
  const programs = Array.from({ length: count }, () => generate(random));
  const { text, origins } = assemble(
    HEADER,
    programs.map((body) => ["export async function NAME(): Promise<void> {", ...body, "}"]),
  );
  const project = projectOf({ "main.ts": text, "helpers.ts": HELPERS, "tracked.d.ts": TRACKED });
  const [helpers, main] = [loaderOf(HELPERS), loaderOf(text)];
  const illTyped = project.compilerErrors("main.ts").map((error) => Number(/:(\d+)/.exec(error)![1]));

  async function faultsOf(index: number): Promise<Fault[]> {
    const found = new Set<Fault>();
    for (let run = 0; run < RUNS; run++) {
      const { faults, library, world } = tracking(new Random(run));
      const modules: Record<string, Module> = {
        borrowck: library,
        "./tracked.js": world,
        "./helpers.js": {},
      };
      const exports: Module = {};
      helpers((name) => modules[name]!, modules["./helpers.js"]!);
      main((name) => modules[name]!, exports);
      // A lookup that finds nothing ends the run.
      await (exports[`f${index}`] as () => Promise<void>)().catch(endsRun);
      await new Promise(setImmediate);
      for (const fault of faults) found.add(fault);
    }
    return [...found];
  }

  return {
    /** The programs that the compiler and the rules accept, each with what went wrong when it ran. */
    async accepted(config: Linter.Config) {
      const lines = [...illTyped, ...project.lint("main.ts", config).map(({ line }) => line)];
      const refused = new Set(lines.map((line) => origins.get(line)!.index));
      const results: { program: string; faults: Fault[] }[] = [];
      for (const [index, body] of programs.entries())
        if (!refused.has(index)) results.push({ program: body.join("\n"), faults: await faultsOf(index) });
      return results;
    },
  };
}

function endsRun(error: unknown): void {
  if (!(error instanceof TypeError && /undefined/.test(error.message))) throw error;
}
