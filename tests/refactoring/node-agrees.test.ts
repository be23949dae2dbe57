import { createHash } from "node:crypto";
import { open, type FileHandle } from "node:fs/promises";
import { transformSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { projectOf } from "../support/project.js";
import { generate, type Program } from "./generate.js";
import { GENERICS } from "./refactorings.js";
import { IMPORTS } from "./subjects.js";

const FIRST_SEED = Number(process.env.SEED ?? 0);
const programs = Array.from({ length: 400 }, (_, at) => generate(FIRST_SEED + at));
const library = [GENERICS, ...programs.map((program) => program.library)].join("\n");
const imported = ["same", "timed", "passing", "hooked", ...programs.flatMap((program) => program.exports)];
const header = `${IMPORTS}\nimport { ${imported.join(", ")} } from "./library.js";`;
const mains = programs.map((program) => program.main).join("\n");
const files = { "library.ts": `${IMPORTS}\n${library}`, "main.ts": `${header}\n${mains}` };
const project = projectOf(files);

/** The programs that throw for either value of their argument. */
async function failingInNode() {
  const { code } = transformSync(`${library}\n${mains}`, { loader: "ts", format: "cjs", target: "es2022" });
  const module = { exports: {} as Record<string, (mode: boolean) => Promise<void>> };
  const handles: FileHandle[] = [];
  const openAndKeep = async (path: string) => handles[handles.push(await open(path)) - 1];
  new Function("module", "createHash", "open", code)(module, createHash, openAndKeep);
  const failing = new Set<Program>();
  for (const program of programs) {
    for (const mode of [true, false])
      await module.exports[program.name]!(mode).catch(() => failing.add(program));
    await Promise.all(handles.splice(0).map((handle) => handle.close()));
  }
  return failing;
}

/** The programs with a report in either file. A leak makes nothing throw, so Node cannot judge it. */
function reported() {
  const linesOf = (name: keyof typeof files) =>
    project
      .lint(name)
      .filter(({ ruleId }) => ruleId !== "borrowck/no-leaked-resource")
      .map(({ line }) => line);
  const owners = (name: keyof typeof files, start: string, part: "main" | "library") => {
    const byLine = [start, ...programs.map((program) => program[part])].flatMap((text, at) =>
      text.split("\n").map(() => programs[at - 1]),
    );
    return linesOf(name).map((line) => byLine[line - 1]);
  };
  return new Set([
    ...owners("main.ts", header, "main"),
    ...owners("library.ts", `${IMPORTS}\n${GENERICS}`, "library"),
  ]);
}

const [failing, flagged] = [await failingInNode(), reported()];

/** The shortest are the easiest to read when a test fails. */
const shortest = (found: Program[]) =>
  found
    .map(({ main, library }) => `${library}\n${main}`)
    .sort((a, b) => a.length - b.length)
    .slice(0, 4);

describe("refactored and respelt programs over the platform's objects", () => {
  it("compile", () => {
    expect(Object.keys(files).flatMap((name) => project.compilerErrors(name))).toEqual([]);
  });

  it("are reported if they fail in Node", () => {
    expect(shortest([...failing].filter((program) => !flagged.has(program)))).toEqual([]);
  });

  it("are not reported if they run", () => {
    expect(shortest(programs.filter((program) => flagged.has(program) && !failing.has(program)))).toEqual([]);
  });

  it("include many of each kind", () => {
    expect(Math.min(failing.size, programs.length - failing.size)).toBeGreaterThan(programs.length / 4);
  });
});
