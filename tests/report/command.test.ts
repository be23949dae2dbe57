import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import type { Files } from "./files.js";
import { ACROSS_FILES, borrowck, BUG, checked, CLEAN } from "./run.js";

describe.each(["6", "7"] as const)("the verdict on TypeScript %s", (version) => {
  const run = (files: Files, args: string[] = [], isTTY = false) => borrowck(files, args, { version, isTTY });

  it("is 0 when clean", async () => {
    expect(await run({ "a.ts": CLEAN })).toMatchObject({
      status: 0,
      stdout: "No findings in 1 file.\n",
      stderr: "",
    });
  });

  it("is 1 on findings, which are drawn", async () => {
    const { status, stdout } = await run({ "src/a.ts": BUG });
    expect(stdout).toContain(" --> src/a.ts:4:9\n");
    expect(stdout).toContain("------------ the body is consumed here");
    expect(status).toBe(1);
  });

  it("is 1 on a syntax error, and other files are still checked", async () => {
    const { status, stdout } = await run({ "a.ts": "let é = 1 two;", "b.ts": BUG });
    expect(stdout).toContain(" --> a.ts:1:11\n  |\n1 | let é = 1 two;\n  |           ^^^\n");
    expect(stdout).toContain("Found 2 errors in 2 files.");
    expect(status).toBe(1);
  });

  it("is stricter with --strict", async () => {
    const files = {
      "a.ts":
        "export function f(g: () => void) { const frame = new VideoFrame(new Image()); g(); frame.close(); }",
    };
    expect([await checked(files, [], { version }), await checked(files, ["--strict"], { version })]).toEqual([
      { "a.ts": 0 },
      { "a.ts": 1 },
    ]);
  });

  it("comes as JSON that has no raw control character", async () => {
    const source = `${BUG} // \u009B\u202E\t`;
    const { status, stdout } = await run({ "a.ts": source }, ["--format=json"]);
    expect(stdout).toMatch(/^[ -~]+\n$/);
    const messages = [{ ruleId: "borrowck/no-use-after-move", line: 4, column: 9 }];
    expect(JSON.parse(stdout)).toMatchObject([{ source, messages }]);
    expect(status).toBe(1);
  });

  it("is the same in any encoding that the compiler reads", async () => {
    const marked = `\uFEFF${BUG.replaceAll("\n", "\r\n")}`;
    const files = { "a.ts": marked, "b.ts": Buffer.from(marked, "utf16le") };
    expect((await run(files)).stdout.match(/ \| {9}\^{5} /g)).toHaveLength(2);
  });

  it("follows progress on a terminal, which is erased", async () => {
    const { stderr } = await run({ "a.ts": CLEAN, "b.ts": CLEAN }, [], true);
    expect(stderr.split("\r\u001B[K").slice(-3)).toEqual(["Checking 1/2 a.ts", "Checking 2/2 b.ts", ""]);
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
    [{ "a.vue": "" }, [], "No files to check", "Skipped 1 .vue file: a.vue"],
    [{}, ["--rule", "no-such=off"], "There is no rule `no-such`.", "no-use-after-move"],
    [{}, ["--rule", "no-deadlock=loud"], "must be off, warn or error", "--rule no-leaked-resource=warn"],
    [{}, ["--rule", "no-deadlock"], "must be off, warn or error", "--rule no-leaked-resource=warn"],
    [{}, ["--max-warnings", "few"], "needs a whole number, not `few`", "-1 to allow any"],
    [{}, ["--inspect", "a.ts"], "`a.ts` is not a file and a line.", "src/main.ts:12"],
    [{ "a.ts": BUG }, ["--inspect", "a.ts:99"], "no function on line 99 of `a.ts`", "its body"],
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
  const read = (path: string) => readFileSync(join(import.meta.dirname, "../..", path), "utf8");

  it("--help is the text in the manual", async () => {
    const { status, stdout } = await borrowck({}, ["--help"]);
    expect(read("docs/command.md")).toContain(`\`\`\`text\n${stdout}\`\`\``);
    expect(status).toBe(0);
  });

  it("--version is the package's", async () => {
    expect((await borrowck({}, ["-v"])).stdout).toBe(`${JSON.parse(read("package.json")).version}\n`);
  });

  it("--inspect says what a function does to its argument, through what it calls", async () => {
    const { status, stdout } = await borrowck(ACROSS_FILES, ["--inspect", "src/http.ts:4"]);
    expect(stdout).toMatch(/^`load` on line 4:\n[^]* {2}reads `reply.body`/);
    expect(status).toBe(0);
  });

  it("--inspect prints what the manual shows", async () => {
    const [, code, answer] = /## Inspecting.*?```ts\n(.*?)```.*?```text\n(.*?)```/s.exec(
      read("docs/command.md"),
    )!;
    expect((await borrowck({ "src/http.ts": code! }, ["--inspect", "src/http.ts:3"])).stdout).toBe(answer);
  });

  it.each(RULES)("--explain $name is its page", async ({ name }) => {
    for (const spelling of [name, `borrowck/${name}`]) {
      const run = await borrowck({}, ["--explain", spelling]);
      expect(run).toMatchObject({ status: 0, stdout: read(`docs/rules/${name}.md`) });
    }
  });
});
