import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { consumerWith, type Consumer } from "./consumer.js";
import { succeed } from "./shell.js";

const PROGRAM = `
import { Mutex, Rc, clone, own, type Borrowed } from "borrowck";
export const counted = new Rc(new Mutex(clone(own({ tags: ["news"] }))));
export const mistake = (tags: Borrowed<string[]>) => tags.push("draft");`;

describe("the library alone, beside TypeScript 7", () => {
  let user: Consumer;
  beforeAll(async () => {
    user = consumerWith({ "main.ts": PROGRAM });
    await user.npm("typescript@7", "@types/node@20");
    await user.npm("borrowck");
  });

  it("pulls in neither ESLint nor a second compiler", async () => {
    const installed = await succeed(user.folder, "npm", "ls", "--all", "--parseable");
    expect(installed.replaceAll(user.folder, "")).not.toMatch(/eslint/);
    expect(installed.match(/node_modules\/typescript$/gm)).toHaveLength(1);
    expect(user.versionOf("typescript")).toMatch(/^7\./);
  });

  it.each([
    { lib: ["es2022"], types: [] },
    { lib: ["es2022", "dom"], types: [] },
    { lib: ["es2022"], types: ["node"] },
    { lib: ["esnext", "dom"], types: ["node"] },
    { lib: ["es2022", "webworker"], types: [], module: "preserve" },
  ])("type-checks without skipLibCheck under %j", async (options) => {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: false,
      module: "nodenext",
      ...options,
    };
    user.write({ "tsconfig.json": { compilerOptions, files: ["main.ts"] } });
    const { stdout } = await user.bin("tsc");
    expect(stdout.match(/.*error TS.*/g)).toEqual([expect.stringMatching(/^main\.ts\(4,.*'push'/)]);
  });

  it("holds the build and the rules' pages, and nothing stale", () => {
    const listed = (path: string) => readdirSync(join(user.folder, "node_modules/borrowck", path)).sort();
    expect(listed("dist")).toEqual(["formatter.js", "rules", "src", "types"]);
    expect(listed("docs")).toEqual(["rules"]);
  });
});
