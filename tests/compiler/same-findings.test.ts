import { expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { FIXTURE_FOLDERS, FIXTURE_OPTIONS, readFixtures, scriptsAmong } from "../support/fixtures.js";
import { nativeProjectOf } from "../support/native.js";
import { projectOf } from "../support/project.js";

it.each(FIXTURE_FOLDERS)("TypeScript 6 and 7 find the same in %s", (folder) => {
  const [files, options] = [readFixtures(folder), FIXTURE_OPTIONS[folder]];
  const [classic, native] = [projectOf(files, options), nativeProjectOf(files, options)];
  let count = 0;
  for (const name of scriptsAmong(files)) {
    const preset = files[name]!.includes("// STRICT") ? "strict" : "recommended";
    const expected = classic.lint(name, borrowck.configs[preset]);
    expect.soft(native.lint(name, { preset }), name).toEqual(expected);
    count += expected.length;
  }
  expect(count).toBeGreaterThan(0);
});
