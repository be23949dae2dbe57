import { beforeAll, describe, expect, it } from "vitest";
import { consumerWith, type Consumer } from "./consumer.js";
import {
  BUG,
  NEW_CONFIG,
  DIAGNOSTIC,
  FORMATTER,
  LIBRARY_EXAMPLE,
  SIX_BESIDE_SEVEN,
  LINTERS,
  OXLINT_CONFIG,
} from "./manual.js";

const ARRANGEMENTS = [
  {
    name: "npm, as the manual says",
    versions: /^eslint 10\..* typescript 6\.0\..* tsc Version 6\.0\./,
    install: (user: Consumer) => user.npm("borrowck", "typescript@6.0", ...LINTERS),
  },
  {
    name: "npm, the oldest versions allowed",
    versions: /^eslint 9\.30\.0 typescript 5\.9\..* tsc Version 5\.9\./,
    install: (user: Consumer) =>
      user.npm("borrowck", "eslint@9.30.0", "typescript-eslint@8.58.0", "typescript@5.9"),
  },
  {
    name: "npm, TypeScript 6 beside 7",
    versions: /^eslint 10\..* typescript 6\.0\..* tsc Version 7\./,
    async install(user: Consumer) {
      await user.npm("typescript@7");
      for (const packages of SIX_BESIDE_SEVEN) await user.npm(...packages);
    },
  },
  {
    name: "pnpm, ESLint 10 and TypeScript 5.9",
    versions: /^eslint 10\..* typescript 5\.9\..* tsc Version 5\.9\./,
    install: (user: Consumer) =>
      user.pnpm("add", "borrowck", "eslint@10", "typescript-eslint", "typescript@5.9"),
  },
];

describe.each(ARRANGEMENTS)("$name", ({ versions, install }) => {
  let user: Consumer;
  beforeAll(async () => {
    user = consumerWith({ "reason.ts": BUG, "library.ts": LIBRARY_EXAMPLE });
    await install(user);
  });

  function expectBothBugs({ status, stdout, stderr }: Awaited<ReturnType<Consumer["bin"]>>) {
    expect(stderr).toBe("");
    expect(stdout).toContain(DIAGNOSTIC);
    expect(stdout).toContain("`doc` was already moved by `publish()`");
    expect(stdout).toContain("Found 2 errors in 2 files.");
    expect(status).toBe(1);
  }

  it("has the versions that it is meant to try", async () => {
    const packages = ["eslint", "typescript"].map((name) => `${name} ${user.versionOf(name)}`);
    expect(`${packages.join(" ")} tsc ${(await user.bin("tsc", "--version")).stdout}`).toMatch(versions);
  });

  it("finds the bugs with the command and no config at all", async () => {
    expectBothBugs(await user.bin("borrowck"));
  });

  it("finds the bugs with the manual's config, and draws them", async () => {
    user.write({
      "eslint.config.mjs": NEW_CONFIG,
      "tsconfig.json": { compilerOptions: { strict: true, module: "nodenext" } },
      "untyped.js": "export const answer = 42;",
    });
    expectBothBugs(await user.bin("eslint", "-f", FORMATTER));
  });

  it("finds them with typed linting", async () => {
    const typed = NEW_CONFIG.replace("tseslint.parser", "$&, parserOptions: { projectService: true }");
    user.write({ "eslint.config.mjs": typed });
    expectBothBugs(await user.bin("eslint", "-f", FORMATTER));
  });

  it("type-checks that config as eslint.config.ts", async () => {
    user.write({
      "eslint.config.ts": `${NEW_CONFIG}\nexport const mistake: number = borrowck.configs.strict;`,
      "tsconfig.config.json": {
        compilerOptions: { strict: true, module: "nodenext", noEmit: true, skipLibCheck: true },
        files: ["eslint.config.ts"],
      },
    });
    const { stdout } = await user.bin("tsc", "-p", "tsconfig.config.json");
    expect(stdout.match(/error TS.*/g)).toEqual([expect.stringContaining("not assignable to type 'number'")]);
  });
});

describe("oxlint, beside TypeScript 7 and no ESLint", () => {
  let user: Consumer;
  beforeAll(async () => {
    user = consumerWith({ "reason.ts": BUG, "library.ts": LIBRARY_EXAMPLE });
    await user.npm("borrowck", "typescript@7", "oxlint");
  });

  async function findings() {
    const { status, stdout } = await user.bin("oxlint", "--format=unix", "--ignore-pattern=node_modules");
    return { status, sites: stdout.match(/^\S+(?=: .*borrowck\(no-use-after-move\))/gm)?.sort() };
  }

  it("finds the bugs with the manual's config", async () => {
    user.write({ ".oxlintrc.json": OXLINT_CONFIG });
    expect(await findings()).toEqual({ status: 1, sites: ["library.ts:22:7", "reason.ts:5:18"] });
  });

  it("takes the plugin by name, with settings", async () => {
    const settings = { borrowck: { consumes: [{ function: "free" }] } };
    user.write({
      ".oxlintrc.json": {
        jsPlugins: ["borrowck/eslint"],
        rules: { "borrowck/no-use-after-move": "error" },
        settings,
      },
      "free.ts":
        "declare function free(a: object): void;\nexport function f(a: object) { free(a); return a; }",
    });
    expect((await findings()).sites).toContain("free.ts:2:48");
  });
});
