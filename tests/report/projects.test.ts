import { describe, expect, it } from "vitest";
import { installed, type Files } from "./files.js";
import { borrowck, BUG, checked, CLEAN, compilerOptions, LEAK, BUSY, BUSY_AND_LEAKING } from "./run.js";

const VERSIONS = ["5.9", "6", "7"] as const;

describe("the files", () => {
  it("are every script that is not ignored or built, with no tsconfig", async () => {
    const skipped = ["node_modules/p/a.ts", "dist/a.ts", "build/a.js", ".cache/a.ts", "a.js", "b.min.js"];
    const ignored = ["generated/a.ts", "a.gen.ts", "deep/local.ts"];
    const kept = ["a.ts", "b.js", "build/script.mts", "c [1].tsx", "deep/kept.gen.ts"];
    const files = {
      ...Object.fromEntries([...skipped, ...ignored, ...kept].map((name) => [name, BUG])),
      ".gitignore": "\uFEFFgenerated/\r\n*.gen.ts\r\n",
      "deep/.gitignore": "/local.ts\n!kept.gen.ts",
      "globals.d.ts": "declare const a: 1;",
    };
    expect(await checked(files)).toEqual(Object.fromEntries(kept.map((name) => [name, 1])));
  });

  it("obey the repository's .gitignore from a folder within, unless they are named", async () => {
    const files = { ".git/HEAD": "", ".gitignore": "gen", "src/a.ts": BUG, "src/gen/b.ts": BUG };
    expect(await checked(files, [], { from: "src" })).toEqual({ "src/a.ts": 1 });
    expect(await checked(files, ["gen", "gen/b.ts"], { from: "src" })).toEqual({ "src/gen/b.ts": 1 });
  });

  const project = {
    "tsconfig.json": { compilerOptions: { ...compilerOptions, outDir: "lib" }, files: ["src/a.ts"] },
    "src/a.ts": `import "./imported"; ${BUG}`,
    "src/imported.ts": BUG,
    "scripts/b.ts": BUG,
    "lib/c.ts": BUG,
    "tool.config.js": BUG,
  };

  it("are what the tsconfig includes or imports, and the rest is mentioned", async () => {
    expect(await checked(project)).toEqual({ "src/a.ts": 1, "src/imported.ts": 1 });
    expect((await borrowck(project)).stderr).toBe(
      "note: Skipped 1 file that no tsconfig includes. To check one, name it: `borrowck scripts/b.ts`.\n",
    );
  });

  it("include what the tsconfig leaves out when it is named", async () => {
    expect(await checked(project, ["scripts", "tool.config.js"])).toEqual({
      "scripts/b.ts": 1,
      "tool.config.js": 1,
    });
  });

  it.each(VERSIONS)(
    "get their types through references that were never built, on TypeScript %s",
    async (version) => {
      const composite = { ...compilerOptions, composite: true, outDir: "lib" };
      const files = {
        "tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }] },
        "tsconfig.app.json": { compilerOptions: composite, include: ["app"], references: [{ path: "core" }] },
        "app/a.ts": `import { reply } from "../core/b"; ${BUG.replace(/const reply.*/, "")}`,
        "core/tsconfig.json": { compilerOptions: composite, references: [{ path: "../tsconfig.app.json" }] },
        "core/b.ts": 'export const reply = new Response("");',
      };
      expect(await checked(files, [], { version })).toEqual({ "app/a.ts": 1, "core/b.ts": 0 });
    },
  );

  it("each use the nearest tsconfig, or the one given with --project", async () => {
    const files = {
      "a/tsconfig.json": { compilerOptions },
      "a/a.ts": BUG,
      "b/tsconfig.json": { compilerOptions: { lib: ["es2022"] } },
      "b/b.ts": BUG,
      "all.json": { compilerOptions },
    };
    expect(await checked(files)).toEqual({ "a/a.ts": 1, "b/b.ts": 0 });
    expect(await checked(files, ["--project", "all.json"])).toEqual({ "a/a.ts": 1, "b/b.ts": 1 });
  });

  it.each(VERSIONS)(
    "see the installed @types packages with no tsconfig, on TypeScript %s",
    async (version) => {
      const files = {
        "node_modules/@types/host/index.d.ts": "declare const reply: Response;",
        "a.ts": "export async function f() { const r = reply; await r.json(); await r.text(); }",
      };
      expect(await checked(files, [], { version })).toEqual({ "a.ts": 1 });
    },
  );
});

describe.each(["6", "7"] as const)("on TypeScript %s", (version) => {
  const sound = { "app/tsconfig.json": { compilerOptions }, "app/a.ts": BUG };

  it.each<[string | object, string, string]>([
    ['{ "include": [ }', "other/tsconfig.json:1:16:", "Correct it."],
    [{ compilerOptions: { strct: true } }, "Did you mean 'strict'?", "--project"],
    [{ extends: "./base.json" }, "base.json", "Install or generate"],
    [{ extends: "@acme/tsconfig" }, "@acme/tsconfig", "Install or generate"],
    [{ extends: "./.svelte-kit/tsconfig.json" }, ".svelte-kit", "npx svelte-kit sync"],
  ])("the tsconfig %j costs only its own files", async (tsconfig, cause, remedy) => {
    const files = { ...sound, "other/tsconfig.json": tsconfig, "other/b.ts": BUG };
    const { status, stdout, stderr } = await borrowck(files, [], { version });
    const [error, help] = stderr.split("\nhelp: ");
    expect(error).toMatch(/^error: `other\/tsconfig.json` is broken\.\n.*\n +1 file could not be checked\.$/);
    expect([error, help]).toEqual([expect.stringContaining(cause), expect.stringContaining(remedy)]);
    expect(stdout).toMatch(/--> app\/a\.ts:4:9\n[^]*Found 1 error in 1 file/);
    expect(status).toBe(2);
  });

  it("a missing reference is named, and the project that has it is checked", async () => {
    const files = { "tsconfig.json": { compilerOptions, references: [{ path: "gone" }] }, "a.ts": BUG };
    const { status, stdout, stderr } = await borrowck(files, [], { version });
    expect(stderr).toMatch(/^error: A tsconfig references `gone\/tsconfig.json`.*\nhelp: .*`references`/);
    expect(stdout).toContain("Found 1 error");
    expect(status).toBe(2);
  });

  it("Node's types are loaded where they are installed and imported", async () => {
    const files = {
      "tsconfig.json": { compilerOptions },
      "a.ts": LEAK,
      "node_modules/@types/node": installed("@types/node"),
    };
    expect(await borrowck(files, [], { version })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("no-leaked-resource"),
      stderr: "",
    });
  });

  it("what has no types is noted, and the run stays clean", async () => {
    const files = {
      "tsconfig.json": { compilerOptions },
      "a.ts": `${LEAK}\nimport pg from "pg"; import "./look.css"; import logo from "./logo.svg"; import { answer } from "./b";`,
      "b.ts": `${CLEAN} interface Env { bucket: R2Bucket } export function f<T>(env: Env, t: T) { return [Deno.pid, { fetch }, arguments, t] as const; }`,
    };
    const { status, stdout, stderr } = await borrowck(files, [], { version });
    expect(stderr.split("\n")).toEqual([
      expect.stringMatching(
        /^note: No types for 1 of Node's APIs.*: `node:fs\/promises` in a.ts\. .*@types\/node/,
      ),
      expect.stringMatching(/^note: No types for 1 import.*: `pg` in a.ts\. Install/),
      expect.stringMatching(
        /^note: No types for 2 globals.*: `Deno` in b.ts, `R2Bucket` in b.ts\. .*wrangler types/,
      ),
      "",
    ]);
    expect({ status, stdout }).toEqual({ status: 0, stdout: "No findings in 2 files.\n" });
  });
});

it("a function whose calls are too much work to follow is noted, and the run stays clean", async () => {
  const { status, stdout, stderr } = await borrowck({ "tsconfig.json": { compilerOptions }, "a.ts": BUSY });
  expect(stderr).toMatch(
    /^note: Did not follow every call into or out of 1 function.*: `busy` at a\.ts:3\. Split/,
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: "No findings in 1 file.\n" });
});

it("a leak that no flag can mend is reported although a closer look is too much work", async () => {
  const { status, stdout, stderr } = await borrowck({
    "tsconfig.json": { compilerOptions },
    "a.ts": BUSY_AND_LEAKING,
    "node_modules/@types/node": installed("@types/node"),
  });
  expect(stdout).toContain("when an awaited promise rejects");
  expect(stderr).toContain("Did not follow every call");
  expect(status).toBe(1);
});

it("a file that overflows the compiler's stack costs only its project", async () => {
  const deep = `export const a = ${"(".repeat(20_000)}1${")".repeat(20_000)};`;
  const files = {
    "a/tsconfig.json": { compilerOptions },
    "a/a.ts": deep,
    "b/tsconfig.json": { compilerOptions },
    "b/b.ts": BUG,
  };
  expect(await borrowck(files, [], { version: "6" })).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("--> b/b.ts:4:9"),
    stderr: expect.stringContaining("error: A file of the project in `a` nests too deeply"),
  });
});

it("a setting that no project declares is noted, and so is a tag without its parameter", async () => {
  const files = {
    "package.json": {
      borrowck: { consumes: [{ function: "burn" }, { function: "bury" }, { function: "brun" }] },
    },
    "a/tsconfig.json": { compilerOptions },
    "a/a.ts": "export declare function burn(value: object): void;",
    "b/tsconfig.json": { compilerOptions },
    "b/b.ts": "/** @consumes valeu */\nexport declare function bury(value: object): void;",
  };
  const { status, stderr } = await borrowck(files, []);
  expect(stderr.split("\n")).toEqual([
    expect.stringMatching(/^note: .* nothing for 1 name in the settings: `brun` under `consumes`\./),
    expect.stringMatching(/^note: Ignored 1 tag .*: `@consumes valeu` in b.b\.ts\./),
    "",
  ]);
  expect(status).toBe(0);
});

describe("a broken tsconfig", () => {
  const files: Files = { "a.ts": CLEAN, "demo/tsconfig.json": { extends: "./gone.json" }, "demo/b.ts": BUG };

  it("keeps a run from being called clean", async () => {
    const stdout = "Nothing found in the 1 file that could be checked.\n";
    expect(await borrowck(files)).toMatchObject({ status: 2, stdout });
    expect(await borrowck(files, ["demo", "-f", "json"])).toMatchObject({ status: 2, stdout: "" });
  });

  it("does not matter when its files are not asked for", async () => {
    const solution = { ...files, "tsconfig.json": { files: ["a.ts"], references: [{ path: "demo" }] } };
    expect(await checked(solution, ["a.ts"])).toEqual({ "a.ts": 0 });
    expect(await checked(solution, ["--ignore", "demo"])).toEqual({ "a.ts": 0 });
  });
});

it("components, JavaScript and included files that are skipped are noted, and the run stays clean", async () => {
  const { status, stderr } = await borrowck({
    "tsconfig.json": { compilerOptions },
    ".gitignore": "generated",
    "src/a.ts": CLEAN,
    "src/App.vue": "",
    "src/Page.svelte": "",
    "src/legacy.js": BUG,
    "vite.config.js": BUG,
    "generated/api.ts": BUG,
  });
  expect(stderr.split("\n")).toEqual([
    expect.stringMatching(
      /^note: Skipped 2 .svelte or .vue files: src\/App.vue, src\/Page.svelte\. .*plugin/,
    ),
    expect.stringMatching(/^note: Skipped 1 JavaScript file .*`allowJs`.*`borrowck src\/legacy.js`/),
    expect.stringMatching(/^note: Skipped 1 file that a tsconfig includes.*`borrowck generated\/api.ts`/),
    "",
  ]);
  expect(status).toBe(0);
});
