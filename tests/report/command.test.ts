import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { ESLint } from "eslint";
import { describe, expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import { main } from "../../rules/report/command/main.js";
import { ROOT } from "../support/project.js";
import { folderWith, type Files } from "./folder.js";

const BUG = `export async function read() {
  const reply = new Response("");
  await reply.json();
  await reply.text();
}`;
const CLEAN = "export const answer = 42;";
/** A small library keeps each program quick to make. */
const compilerOptions = { strict: true, lib: ["es2022", "webworker"], module: "preserve" };

async function borrowck(files: Files, args: string[] = [], { from = ".", isTTY = false } = {}) {
  const folder = folderWith(files);
  const written = { stdout: "", stderr: "" };
  const stream = (name: keyof typeof written) => ({
    isTTY,
    write: (text: string) => (written[name] += text),
  });
  const host = { stdout: stream("stdout"), stderr: stream("stderr"), env: {}, cwd: () => join(folder, from) };
  const status = await main(args, host);
  return { status, folder, ...written };
}

/** How many findings each checked file has. */
async function checked(files: Files, args: string[] = [], from = ".") {
  const { stdout, stderr, folder } = await borrowck(files, ["--format", "json", ...args], { from });
  expect(stderr).not.toContain("error:");
  const results: ESLint.LintResult[] = JSON.parse(stdout);
  return Object.fromEntries(results.map((result) => [relative(folder, result.filePath), result.errorCount]));
}

describe("the verdict", () => {
  it("is 0 when clean", async () => {
    const run = await borrowck({ "a.ts": CLEAN });
    expect(run).toMatchObject({ status: 0, stdout: "No findings in 1 file.\n", stderr: "" });
  });

  it("is 1 on findings, which are drawn", async () => {
    const { status, stdout } = await borrowck({ "src/a.ts": BUG });
    expect(stdout).toContain(" --> src/a.ts:4:9\n");
    expect(stdout).toContain("------------ the body is consumed here");
    expect(status).toBe(1);
  });

  it("is 1 on a syntax error, and other files are still checked", async () => {
    const { status, stdout } = await borrowck({ "a.ts": "let a = 1 two;", "b.ts": BUG });
    expect(stdout).toContain(" --> a.ts:1:11\n  |\n1 | let a = 1 two;\n  |           ^^^\n");
    expect(stdout).toContain("Found 2 errors in 2 files.");
    expect(status).toBe(1);
  });

  it("is stricter with --strict", async () => {
    const files = {
      "a.ts":
        "export function f(g: () => void) { const frame = new VideoFrame(new Image()); g(); frame.close(); }",
    };
    expect([await checked(files), await checked(files, ["--strict"])]).toEqual([
      { "a.ts": 0 },
      { "a.ts": 1 },
    ]);
  });

  it("comes as JSON that has no raw control character", async () => {
    const source = `${BUG} // \u009B\u202E\t`;
    const { status, stdout } = await borrowck({ "a.ts": source }, ["--format=json"]);
    expect(stdout).toMatch(/^[ -~]+\n$/);
    const messages = [{ ruleId: "borrowck/no-use-after-move", line: 4, column: 9 }];
    expect(JSON.parse(stdout)).toMatchObject([{ source, messages }]);
    expect(status).toBe(1);
  });

  it("is the same in any encoding that the compiler reads", async () => {
    const marked = `\uFEFF${BUG.replaceAll("\n", "\r\n")}`;
    const files = { "a.ts": marked, "b.ts": Buffer.from(marked, "utf16le") };
    expect((await borrowck(files)).stdout.match(/ \| {9}\^{5} /g)).toHaveLength(2);
  });

  it("follows progress on a terminal, which is erased", async () => {
    const { stderr } = await borrowck({ "a.ts": CLEAN, "b.ts": CLEAN }, [], { isTTY: true });
    expect(stderr.split("\r\u001B[K").slice(-3)).toEqual(["Checking 1/2 a.ts", "Checking 2/2 b.ts", ""]);
  });
});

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
    expect(await checked(files, [], "src")).toEqual({ "src/a.ts": 1 });
    expect(await checked(files, ["gen", "gen/b.ts"], "src")).toEqual({ "src/gen/b.ts": 1 });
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

  it("get their types through project references that were never built", async () => {
    const composite = { ...compilerOptions, composite: true, outDir: "lib" };
    const files = {
      "tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }] },
      "tsconfig.app.json": { compilerOptions: composite, include: ["app"], references: [{ path: "core" }] },
      "app/a.ts": `import { reply } from "../core/b"; ${BUG.replace(/const reply.*/, "")}`,
      "core/tsconfig.json": { compilerOptions: composite, references: [{ path: "../tsconfig.app.json" }] },
      "core/b.ts": 'export const reply = new Response("");',
    };
    expect(await checked(files)).toEqual({ "app/a.ts": 1, "core/b.ts": 0 });
  });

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

  it("see the installed @types packages with no tsconfig", async () => {
    const files = {
      "node_modules/@types/host/index.d.ts": "declare const reply: Response;",
      "a.ts": "export async function f() { const r = reply; await r.json(); await r.text(); }",
    };
    expect(await checked(files)).toEqual({ "a.ts": 1 });
  });
});

describe("the project's own ESLint setup", () => {
  const configWith = (settings: object) =>
    `export default [{ settings: { borrowck: ${JSON.stringify(settings)} } }];`;

  it("can silence our rules in comments, and name any others", async () => {
    const files = {
      "a.ts": BUG.replace("text();", "text(); // eslint-disable-line borrowck/no-use-after-move, other/rule"),
      "b.ts": "/* eslint no-var: 2, other/rule: 2 */ /* eslint-env node */ var a; // eslint-disable-line",
      "c.ts": `/* eslint no-var: 2, other/rule: 2 */ /* eslint-env node */ var a; ${BUG}`,
    };
    expect(await checked(files)).toEqual({ "a.ts": 0, "b.ts": 0, "c.ts": 1 });
  });

  it("gives settings.borrowck", async () => {
    const source =
      "declare function free(a: object): void; export function f(a: object) { free(a); return a; }";
    const config = configWith({ consumes: [{ function: "free" }] });
    expect(await checked({ "a.ts": source }, ["a.ts"])).toEqual({ "a.ts": 0 });
    expect(await checked({ "a.ts": source, "eslint.config.mjs": config }, ["a.ts"])).toEqual({ "a.ts": 1 });
  });

  it("is not run if it does not mention us", async () => {
    expect(await checked({ "a.ts": BUG, "eslint.config.mjs": "throw 1;" }, ["a.ts"])).toEqual({ "a.ts": 1 });
  });

  it.each([
    [configWith({ consumes: 1 }), /^error: settings\.borrowck\.consumes must be an array\.\nhelp: .*\n$/],
    [
      'throw new Error("no borrowck");',
      /^error: `eslint\.config\.mjs` could not be loaded: no borrowck\nhelp/,
    ],
  ])("stops the command when it is %s", async (config, message) => {
    const run = await borrowck({ "a.ts": BUG, "eslint.config.mjs": config });
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe("what stops the command", () => {
  const withTsconfig = (tsconfig: string | object) => ({ "tsconfig.json": tsconfig, "a.ts": BUG });

  it.each<[Files, string[], string, string]>([
    [{}, ["--fix"], "There is no option `--fix`.", "borrowck --help"],
    [{}, ["--strict=no"], "`--strict` takes no value.", "borrowck --help"],
    [{}, ["--format", "--strict"], "`--format` needs a value.", "borrowck --help"],
    [{}, ["--format", "xml"], "There is no format `xml`.", "--format json"],
    [{}, ["--explain"], "needs the name of a rule", "no-use-after-move"],
    [{}, ["--explain", "../command"], "There is no rule `../command`.", "no-use-after-move"],
    [{}, ["scr\u001B"], "There is no file or folder `scr\\u001b`.", "Check the spelling"],
    [{}, ["src/**/*.ts"], "There is no file or folder", "instead of a pattern"],
    [{}, ["-p", "."], "There is no file or folder `tsconfig.json`.", "Check the spelling"],
    [{ "a.md": "" }, ["a.md"], "`a.md` has no code to check.", ".tsx"],
    [withTsconfig({}), ["tsconfig.json"], "has no code to check", "borrowck --project tsconfig.json"],
    [{ "a.d.ts": "", "dist/a.js": "" }, [], "No files to check in `.`.", "Name a folder"],
    [withTsconfig({ include: ["scr"] }), [], "No files to check", "leaves out `a.ts`. Add it to `include`"],
    [
      withTsconfig('{ "include": [ }'),
      [],
      "`tsconfig.json` is broken.\n       tsconfig.json:1:16:",
      "Correct",
    ],
    [withTsconfig({ extends: "./base.json" }), [], "base.json", "--project"],
    [withTsconfig({ compilerOptions: { strct: true } }), [], "Did you mean 'strict'?", "Correct"],
    [withTsconfig({ references: [{ path: "gone" }] }), [], "`gone/tsconfig.json`", "`references`"],
  ])("%j %j is told with its remedy", async (files, args, problem, remedy) => {
    const { status, stdout, stderr } = await borrowck(files, args);
    const [error, help] = stderr.split("\nhelp: ");
    expect(error).toContain(problem);
    expect(help).toContain(remedy);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  });
});

describe("questions", () => {
  const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

  it("--help is the text in the manual", async () => {
    const { status, stdout } = await borrowck({}, ["--help"]);
    expect(read("docs/command.md")).toContain(`\`\`\`text\n${stdout}\`\`\``);
    expect(status).toBe(0);
  });

  it("--version is the package's", async () => {
    expect((await borrowck({}, ["-v"])).stdout).toBe(`${JSON.parse(read("package.json")).version}\n`);
  });

  it.each(RULES)("--explain $name is its page", async ({ name }) => {
    for (const spelling of [name, `borrowck/${name}`]) {
      const run = await borrowck({}, ["--explain", spelling]);
      expect(run).toMatchObject({ status: 0, stdout: read(`docs/rules/${name}.md`) });
    }
  });
});
