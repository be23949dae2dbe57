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
      for (const report of reports) {
        for (const suggestion of report.suggestions ?? []) {
          const repaired = projectOf({ ...files, [name]: applySuggestion(text, suggestion) });
          const what = `${name}:${report.line} ${suggestion.desc}`;
          expect(repaired.compilerErrors(name), what).toEqual([]);
          expect(repaired.lint(name, borrowck.configs[preset]).length, what).toBeLessThan(reports.length);
        }
      }
    });
  });
}
