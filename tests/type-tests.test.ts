import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import tsd, { formatter } from "tsd";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));

test.each([
  ["5.9", "ts59"],
  ["6.0", "typescript"],
  ["7", "ts7"],
])("type-tests compile with TypeScript %s", (_version, compiler) => {
  const run = spawnSync(process.execPath, [`node_modules/${compiler}/bin/tsc`, "-p", "type-tests"], {
    cwd: root,
    encoding: "utf8",
  });
  expect(run.stdout + run.stderr).toBe("");
  expect(run.status).toBe(0);
});

test("type-tests pass tsd", async () => {
  const cwd = `${root}type-tests`;
  const testFiles = readdirSync(cwd).filter((name) => name.endsWith(".ts"));
  expect(formatter(await tsd({ cwd, typingsFile: "../src/index.ts", testFiles }))).toBe("");
});
