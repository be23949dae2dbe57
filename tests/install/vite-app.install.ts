import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { consumerWith, type Consumer } from "./consumer.js";
import { EXISTING_CONFIG, FORMATTER } from "./manual.js";
import { LEAK, PARSE, rereadAfter, sitesIn } from "./samples.js";

const compilerOptions = {
  strict: true,
  noEmit: true,
  module: "esnext",
  moduleResolution: "bundler",
  skipLibCheck: true,
};
const RULE = "borrowck/no-use-after-move";

let user: Consumer;
beforeAll(async () => {
  user = consumerWith({
    "eslint.config.js": EXISTING_CONFIG,
    "tsconfig.json": {
      files: [],
      references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }],
    },
    "tsconfig.app.json": { compilerOptions, include: ["src"] },
    "tsconfig.node.json": {
      compilerOptions: { ...compilerOptions, lib: ["es2023"] },
      include: ["vite.config.ts"],
    },
    "vite.config.ts": LEAK,
    "public/legacy.js": "export const answer = 42;\n",
    "scripts/seed.ts": "export const seed = 1;\n",
    "src/http.ts": PARSE,
    "src/main.ts": `${rereadAfter("./http")}import "./style.css";\nexport var count = 0;\nexport const loose: any = 1;\n`,
  });
  await user.npm("borrowck", "eslint", "typescript-eslint", "typescript@6.0", "@types/node@20");
});

it("gives both hosts the same findings, with Node's types though the tsconfig does not name them", async () => {
  const command = await user.bin("borrowck");
  expect(sitesIn(command.stdout)).toEqual(["src/main.ts:4", "vite.config.ts:3"]);
  expect(command.stdout).toContain("::: src/http.ts:2:");
  expect(command.stderr).toMatch(/borrowck scripts\/seed.ts.*\n.*JavaScript.*borrowck public\/legacy.js/);

  const eslint = await user.bin("eslint", "-f", FORMATTER);
  expect(sitesIn(eslint.stdout)).toEqual([
    "src/main.ts:4",
    "src/main.ts:7",
    "src/main.ts:8",
    "vite.config.ts:3",
  ]);
  expect(eslint.stderr.match(/borrowck: Skipped the JavaScript.*public\/legacy.js/g)).toHaveLength(1);
});

it("turns rules down, and leaves files out", async () => {
  const flags = ["--rule", "no-use-after-move=warn", "--ignore", "vite.config.ts"];
  expect(await user.bin("borrowck", ...flags)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 warning in"),
  });
  expect((await user.bin("borrowck", ...flags, "--max-warnings", "0")).status).toBe(1);
});

it("has one baseline for both hosts", async () => {
  const baseline = () => user.read("eslint-suppressions.json");
  await user.bin("eslint", "--suppress-all");
  const eslints = baseline();
  rmSync(join(user.folder, "eslint-suppressions.json"));
  await user.bin(
    "eslint",
    "--suppress-rule",
    "no-var",
    "--suppress-rule",
    "@typescript-eslint/no-explicit-any",
  );
  expect((await user.bin("borrowck", "--suppress-all")).status).toBe(0);
  expect(baseline()).toBe(eslints);
  expect((await user.bin("eslint")).status).toBe(0);

  user.write({
    "src/http.ts": "export async function parse(reply: Response) {\n  return reply.status;\n}\n",
  });
  expect((await user.bin("borrowck", "--prune-suppressions")).status).toBe(0);
  expect(baseline()).not.toContain(RULE);
  expect((await user.bin("eslint")).status).toBe(0);
});

it("reports a comment that disables nothing", async () => {
  user.write({ "src/old.ts": `// eslint-disable-next-line ${RULE}\nexport const a = 1;\n` });
  const { status, stdout } = await user.bin("borrowck", "--report-unused-disable-directives");
  expect([status, sitesIn(stdout)]).toEqual([1, ["src/old.ts:1"]]);
});
