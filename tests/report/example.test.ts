import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { asMarks } from "../support/marks.js";
import { projectOf, ROOT } from "../support/project.js";

const FOLDER = join(ROOT, "docs/examples/uploader/fixtures/src");
const files = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), "utf8")]),
);
const project = projectOf(files);

it("has bugs that only the rules see in the file with no markers", () => {
  expect(project.compilerErrors("transport.ts")).toEqual([]);
  expect(asMarks(project.lint("transport.ts"))).toEqual([
    "18 no-use-after-move",
    "23 no-use-after-move",
    "9 no-leaked-resource",
  ]);
});

it("has bugs for the compiler and for the rules in the file with markers", () => {
  expect(project.compilerErrors("queue.ts")).toEqual([
    expect.stringMatching(/^queue\.ts:16 .*read-only/),
    expect.stringMatching(/^queue\.ts:17 .*'sort'/),
  ]);
  expect(asMarks(project.lint("queue.ts"))).toEqual(["23 no-use-after-move", "28 no-borrow-conflict"]);
});
