import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { applySuggestion, asMarks, marksIn } from "./marks.js";
import { projectOf, ROOT } from "./project.js";

export const FIXTURE_FOLDERS = readdirSync(join(ROOT, "tests/fixtures"));

const libs = (...names: string[]) =>
  ["es2024", "esnext.disposable", ...names].map((name) => `lib.${name}.d.ts`);

/** The options of the folders that are not written for the DOM. */
export const FIXTURE_OPTIONS: Record<string, { lib: string[]; types?: string[] }> = {
  "platform-node": { lib: libs() },
  "platform-worker": { lib: libs("webworker"), types: [] },
};

export function scriptsAmong(files: Record<string, string>) {
  return Object.keys(files).filter(
    (name) => /(?<!\.d)\.(?:tsx?|js)$/.test(name) && !name.includes("node_modules"),
  );
}

export function readFixtures(folder: string) {
  const path = join(ROOT, "tests/fixtures", folder);
  return Object.fromEntries(readdirSync(path).map((name) => [name, readFileSync(join(path, name), "utf8")]));
}

/**
 * Checks every file of a folder of fixtures: it compiles, exactly the marked lines are reported, the
 * messages read as recorded, and each suggestion gives code that compiles and clears its report.
 */
export function describeFixtures(folder: string) {
  const files = readFixtures(folder);
  const project = projectOf(files);

  describe.each(Object.entries(files))(`${folder}/%s`, (name, text) => {
    const preset = text.includes("// STRICT") ? "strict" : "recommended";
    const lint = () => project.lint(name, borrowck.configs[preset]);

    it("compiles", () => expect(project.compilerErrors(name)).toEqual([]));

    it("is reported on the marked lines only", () => {
      expect(asMarks(project.lint(name))).toEqual(marksIn(text));
      expect(asMarks(lint())).toEqual(marksIn(text, preset));
    });

    if (marksIn(text, preset).length === 0) return;

    it("is explained", () => {
      expect(lint().map(({ line, message }) => `${line}: ${message}`)).toMatchSnapshot();
    });

    it("is repaired by each suggestion", () => {
      const reports = lint();
      expect(reports).not.toEqual([]);
      const repairs = reports.flatMap(({ line, suggestions = [] }) =>
        suggestions.map((suggestion) => ({ line, suggestion })),
      );
      if (repairs.length === 0) return;
      // Making a program costs more than checking a file, so the repaired copies share one.
      const copyAt = (at: number) => `repaired-${at}-${name}`;
      const copies = repairs.map(({ suggestion }, at) => [copyAt(at), applySuggestion(text, suggestion)]);
      const repaired = projectOf({ ...files, ...Object.fromEntries(copies) });
      repairs.forEach(({ line, suggestion }, at) => {
        const what = `${name}:${line} ${suggestion.desc}`;
        expect(repaired.compilerErrors(copyAt(at)), what).toEqual([]);
        expect(repaired.lint(copyAt(at), borrowck.configs[preset]).length, what).toBeLessThan(reports.length);
      });
    });
  });
}
