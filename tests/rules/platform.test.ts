import { describe, expect, it } from "vitest";
import { readFixtures } from "../support/fixtures.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";

/** Each set of declarations puts the same API in different interfaces, and the table goes by their names. */
const PLATFORMS = [
  { name: "dom", libs: ["dom", "dom.asynciterable"], types: [], folders: ["web", "window"] },
  {
    name: "webworker",
    libs: ["webworker", "webworker.asynciterable"],
    types: [],
    folders: ["web", "worker"],
  },
  { name: "@types/node", libs: [], types: ["node"], folders: ["node"] },
  {
    name: "dom and @types/node",
    libs: ["dom", "dom.asynciterable"],
    types: ["node"],
    folders: ["web", "node"],
  },
];

describe.each(PLATFORMS)("the platform table with $name", ({ libs, types, folders }) => {
  const files = ["common", ...folders].flatMap((folder) =>
    Object.entries(readFixtures(`platform-${folder}`)),
  );
  const lib = ["es2024", "esnext.disposable", ...libs].map((name) => `lib.${name}.d.ts`);
  const project = projectOf(Object.fromEntries(files), { lib, types });

  describe.each(files)("%s", (name, text) => {
    it("compiles", () => expect(project.compilerErrors(name)).toEqual([]));

    it("is reported on the marked lines only", () => {
      expect(asMarks(project.lint(name))).toEqual(marksIn(text));
    });
  });
});
