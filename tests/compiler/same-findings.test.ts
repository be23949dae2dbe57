import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { readFixtures } from "../support/fixtures.js";
import { nativeProjectOf } from "../support/native.js";
import { projectOf, ROOT } from "../support/project.js";

const libs = (...names: string[]) =>
  ["es2024", "esnext.disposable", ...names].map((name) => `lib.${name}.d.ts`);

const OPTIONS: Record<string, object> = {
  "platform-node": { lib: libs() },
  "platform-worker": { lib: libs("webworker"), types: [] },
};

it.each(readdirSync(join(ROOT, "tests/fixtures")))("TypeScript 6 and 7 find the same in %s", (folder) => {
  const files = readFixtures(folder);
  const [classic, native] = [projectOf(files, OPTIONS[folder]), nativeProjectOf(files, OPTIONS[folder])];
  const names = Object.keys(files).filter(
    (name) => /(?<!\.d)\.(?:tsx?|js)$/.test(name) && !name.includes("node_modules"),
  );
  let count = 0;
  for (const name of names) {
    const preset = files[name]!.includes("// STRICT") ? "strict" : "recommended";
    const expected = classic.lint(name, borrowck.configs[preset]);
    expect.soft(native.lint(name, { preset }), name).toEqual(expected);
    count += expected.length;
  }
  expect(count).toBeGreaterThan(0);
});
