import { readFileSync } from "node:fs";
import { projectOf } from "../support/project.js";
import { load, type Failure } from "./execute.js";
import type { Program } from "./generate.js";

export interface Verdict extends Program {
  /** As `line rule: message`, counting from the program's first line. */
  readonly reports: readonly string[];
  readonly compilerErrors: readonly string[];
  readonly failure: Failure | undefined;
}

const PRELUDE = readFileSync(new URL("fixtures/prelude.ts", import.meta.url), "utf8");
const FILE = "programs.ts";

const lineCount = (text: string): number => text.split("\n").length;

/** Compiles, lints and runs programs, all as one module. */
export async function tryPrograms(programs: readonly Program[]): Promise<Verdict[]> {
  const text = [PRELUDE, ...programs.map((program) => program.text)].join("\n");
  const project = projectOf({ [FILE]: text });
  const errors = project
    .compilerErrors(FILE)
    .map((error) => ({ error, line: parseInt(error.split(":")[1]!) }));
  const messages = project.lint(FILE);
  const run = load(text);

  let end = lineCount(PRELUDE);
  const stray = [...errors, ...messages].find(({ line }) => line <= end);
  if (stray) throw new Error(`The prelude is not clean: ${JSON.stringify(stray)}`);

  const verdicts: Verdict[] = [];
  for (const program of programs) {
    const start = end;
    end += lineCount(program.text);
    const isInside = ({ line }: { line: number }): boolean => start < line && line <= end;
    verdicts.push({
      ...program,
      reports: messages
        .filter(isInside)
        .map(({ line, ruleId, message }) => `${line - start} ${ruleId}: ${message}`),
      compilerErrors: errors.filter(isInside).map(({ error }) => error),
      failure: await run(program.name),
    });
  }
  return verdicts;
}
