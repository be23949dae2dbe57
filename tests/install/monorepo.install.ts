import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { consumerWith, type Consumer } from "./consumer.js";
import { TURBO_CONFIG } from "./manual.js";
import { PARSE, rereadAfter, sitesIn } from "./samples.js";
import { run, succeed } from "./shell.js";

const compilerOptions = { strict: true, composite: true, module: "nodenext", rootDir: "src", outDir: "dist" };
const scripts = { borrowck: "borrowck" };
const HARMLESS =
  "export async function parse(reply: Response): Promise<unknown> {\n  return reply.status;\n}\n";

let user: Consumer;
beforeAll(async () => {
  user = consumerWith({
    ".gitignore": "node_modules\n.turbo",
    "pnpm-workspace.yaml": "packages: [packages/*]",
    "tsconfig.json": { files: [], references: [{ path: "packages/core" }, { path: "packages/app" }] },
    "packages/core/package.json": { name: "core", type: "module", exports: "./dist/index.js", scripts },
    "packages/core/tsconfig.json": { compilerOptions, include: ["src"] },
    "packages/core/src/index.ts": PARSE,
    "packages/app/package.json": {
      name: "app",
      type: "module",
      dependencies: { core: "workspace:*" },
      scripts,
    },
    "packages/app/tsconfig.json": { compilerOptions, include: ["src"], references: [{ path: "../core" }] },
    "packages/app/src/main.ts": rereadAfter("core"),
  });
  await succeed(user.folder, "git", "init");
  await user.pnpm("add", "--workspace-root", "--save-dev", "borrowck", "typescript@7", "turbo", "jiti");
  await user.pnpm("install", "--offline", "--no-frozen-lockfile");
});

const inApp = (...args: string[]) =>
  run(join(user.folder, "packages/app"), "pnpm", "exec", "borrowck", ...args);

it("follows a call into a package that was never built", async () => {
  const { status, stdout, stderr } = await user.bin("borrowck");
  expect([status, sitesIn(stdout), stderr]).toEqual([1, ["packages/app/src/main.ts:4"], ""]);
  expect(stdout).toContain("::: packages/core/src/index.ts:2:");
});

it("gives a shard's paths from the root of the repository", async () => {
  expect((await inApp("-f", "github")).stdout).toMatch(/^::error file=packages\/app\/src\/main.ts,line=4,/);
  const [result] = JSON.parse((await inApp("-f", "sarif")).stdout).runs[0].results;
  expect(result.relatedLocations.at(-1).physicalLocation.artifactLocation.uri).toBe(
    "packages/core/src/index.ts",
  );
});

it("is sharded by Turborepo, whose cache sees a change in a dependency", async () => {
  const packageManager = `pnpm@${(await succeed(user.folder, "pnpm", "--version")).trim()}`;
  const manifest = { ...JSON.parse(user.read("package.json")), packageManager };
  user.write({
    "package.json": manifest,
    "turbo.json": TURBO_CONFIG,
    "packages/core/src/index.ts": HARMLESS,
  });
  const turbo = () => user.bin("turbo", "run", "borrowck", "--cache=local:rw");
  expect(await turbo()).toMatchObject({ status: 0, stdout: expect.stringContaining("2 successful") });
  expect((await turbo()).stdout).toContain("2 cached");
  user.write({ "packages/core/src/index.ts": PARSE });
  expect(sitesIn((await turbo()).stdout)).toEqual(["src/main.ts:4"]);
});

it("takes settings from a package's own ESLint config, in TypeScript", async () => {
  user.write({
    "packages/core/eslint.config.ts": `const free: string = "free";
      export default [{ settings: { borrowck: { consumes: [{ function: free }] } } }];`,
    "packages/core/src/free.ts":
      "declare function free(a: object): void;\nexport function f(a: object) { free(a); return a; }",
  });
  expect(sitesIn((await user.bin("borrowck", "packages/core")).stdout)).toEqual([
    "packages/core/src/free.ts:2",
  ]);
});

it("goes on past an example whose tsconfig extends what is not installed", async () => {
  user.write({
    "examples/expo/tsconfig.json": { extends: "expo/tsconfig.base" },
    "examples/expo/app.ts": PARSE,
  });
  const { status, stdout, stderr } = await user.bin("borrowck");
  expect(sitesIn(stdout)).toContain("packages/app/src/main.ts:4");
  expect(stderr).toMatch(/error: `examples\/expo\/tsconfig.json` is broken.\n.*expo\/tsconfig.base/);
  expect(status).toBe(2);
});
