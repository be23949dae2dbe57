import type { ESLint } from "eslint";
import { describe, expect, it } from "vitest";
import { borrowck, BUG, checked, CLEAN } from "./run.js";

const FREES = "declare function free(a: object): void; export function f(a: object) { free(a); return a; }";
const CONSUMES = { consumes: [{ function: "free" }] };
const NEEDLESS =
  "export function f(g: () => void) { const frame = new VideoFrame(new Image()); g(); frame.close(); }";

const configOf = (...entries: object[]) => `export default ${JSON.stringify(entries)};`;
const saying = (borrowck: object, rest: object = {}) => ({ ...rest, settings: { borrowck } });

describe("an ESLint config", () => {
  it("gives settings.borrowck, with no ESLint installed", async () => {
    expect(await checked({ "a.ts": FREES })).toEqual({ "a.ts": 0 });
    const files = { "a.ts": FREES, "eslint.config.mjs": configOf(saying(CONSUMES)) };
    expect(await checked(files, ["a.ts"])).toEqual({ "a.ts": 1 });
  });

  it("gives them to the files that each entry is for, and a later list replaces an earlier", async () => {
    const config = configOf(
      saying(CONSUMES, {
        files: ["src/**/*.{ts,mts}", ["lib/**", "**/*.x.ts"]],
        ignores: ["**/no*.ts", "!**/note.ts"],
      }),
      saying({ consumes: [] }, { basePath: "src/off" }),
      saying({ borrows: [] }),
    );
    const expected = {
      "a.ts": 0,
      "src/a.ts": 1,
      "src/no.ts": 0,
      "src/note.ts": 1,
      "src/off/a.ts": 0,
      "lib/a.ts": 0,
      "lib/a.x.ts": 1,
    };
    const files = Object.fromEntries(Object.keys(expected).map((name) => [name, FREES]));
    expect(await checked({ ...files, "eslint.config.mjs": config })).toEqual({
      ...expected,
      "eslint.config.mjs": 0,
    });
  });

  it("applies from a folder within, with its paths taken from there", async () => {
    const own = { consumes: [{ function: { from: "file", name: "free", path: "a.ts" } }] };
    const files = { "a.ts": FREES, "core/a.ts": FREES, "core/eslint.config.mjs": configOf(saying(own)) };
    expect(await checked(files)).toMatchObject({ "a.ts": 0, "core/a.ts": 1 });
  });

  it("is not run if it does not mention us, and hides none above it", async () => {
    const files = {
      "core/a.ts": FREES,
      "core/eslint.config.mjs": "throw 1;",
      "eslint.config.cjs": `module.exports = ${JSON.stringify(saying(CONSUMES))};`,
    };
    expect(await checked(files, ["core/a.ts"])).toEqual({ "core/a.ts": 1 });
  });

  it.each([
    [
      configOf(saying({ consumes: 1 })),
      /^error: settings\.borrowck\.consumes must be an array\.\nhelp: .*eslint.config.mjs.*\n$/,
    ],
    [
      'throw new Error("no borrowck");',
      /^error: `eslint\.config\.mjs` could not be loaded: no borrowck\nhelp/,
    ],
  ])("stops the command when it is %s", async (config, message) => {
    const run = await borrowck({ "a.ts": BUG, "eslint.config.mjs": config });
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe("package.json", () => {
  it("gives settings, which add to those of an ESLint config", async () => {
    const files = {
      "a.ts": FREES,
      "b.ts": FREES.replaceAll("free", "burn"),
      "package.json": { borrowck: CONSUMES },
      "eslint.config.mjs": configOf(saying({ consumes: [{ function: "burn" }] })),
    };
    expect(await checked(files)).toMatchObject({ "a.ts": 1, "b.ts": 1 });
  });

  const workspace = {
    "package.json": { borrowck: { rules: { "no-use-after-move": "off" }, ignore: ["*.test.ts"] } },
    "a.ts": BUG,
    "core/package.json": {
      borrowck: { rules: { "borrowck/no-use-after-move": "error" }, ignore: ["/b.ts"], strict: true },
    },
    "core/a.ts": BUG,
    "core/a.test.ts": BUG,
    "core/b.ts": BUG,
    "core/c.ts": NEEDLESS,
  };

  it("holds for its folder, under the one above it and the command line", async () => {
    expect(await checked(workspace)).toEqual({ "a.ts": 0, "core/a.ts": 1, "core/c.ts": 1 });
    expect(await checked(workspace, [], { from: "core" })).toEqual({ "core/a.ts": 1, "core/c.ts": 1 });
    const flags = ["--rule", "no-use-after-move=error", "--rule=no-leaked-resource=off", "--ignore", "!b.ts"];
    expect(await checked(workspace, flags)).toEqual({
      "a.ts": 1,
      "core/a.ts": 1,
      "core/b.ts": 1,
      "core/c.ts": 0,
    });
  });

  it.each<[string | object, string]>([
    [{ borrowck: [] }, "borrowck must be an object."],
    [{ borrowck: { ignores: [] } }, "borrowck.ignores is not a known key. Use rules, ignore,"],
    [{ borrowck: { ignore: "dist" } }, "borrowck.ignore must be a list of globs."],
    [{ borrowck: { maxWarnings: "0" } }, "borrowck.maxWarnings must be a whole number."],
    [{ borrowck: { rules: { "no-leak": "off" } } }, "There is no rule `no-leak`."],
    [{ borrowck: { consumes: [{}] } }, "error: borrowck.consumes[0] must have either"],
    ['{ "borrowck": { , } }', "`core/package.json` is not JSON"],
  ])("is refused when it is %j", async (manifest, problem) => {
    const { status, stderr } = await borrowck({ "core/a.ts": BUG, "core/package.json": manifest });
    expect(stderr).toContain(problem);
    expect(stderr).toContain("core/package.json");
    expect(status).toBe(2);
  });
});

describe("--ignore", () => {
  const names = ["a.ts", "a.spec.ts", "gen/a.ts", "src/gen/a.ts"];
  const files = Object.fromEntries(names.map((name) => [name, CLEAN]));

  it.each([
    ["gen", ["a.spec.ts", "a.ts"]],
    ["gen/**", ["a.spec.ts", "a.ts", "src/gen/a.ts"]],
    ["./src/", ["a.spec.ts", "a.ts", "gen/a.ts"]],
    ["**/*.{test,spec}.ts", ["a.ts", "gen/a.ts", "src/gen/a.ts"]],
  ])("%s leaves %j", async (glob, left) => {
    expect(Object.keys(await checked(files, ["--ignore", glob]))).toEqual(left);
  });

  it("holds for a named file too, as a commit hook needs", async () => {
    expect(await borrowck(files, ["a.ts", "--ignore", "a.ts"])).toMatchObject({
      status: 0,
      stderr: "note: Skipped 1 file that `ignore` matches.\n",
    });
  });
});

describe("a warning", () => {
  const warn = ["--rule", "no-use-after-move=warn"];

  it("fails a run only beyond the limit", async () => {
    const files = { "a.ts": BUG, "b.ts": BUG };
    expect(await borrowck(files, warn)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Found 2 warnings"),
    });
    expect((await borrowck(files, [...warn, "--max-warnings", "2"])).status).toBe(0);
    expect(await borrowck(files, [...warn, "--max-warnings=1"])).toMatchObject({
      status: 1,
      stderr: "error: Found 2 warnings, and the most allowed is 1.\n",
    });
  });

  it("has its limit from package.json, unless the command line lifts it", async () => {
    const files = { "a.ts": BUG, "package.json": { borrowck: { maxWarnings: 0 } } };
    expect((await borrowck(files, warn)).status).toBe(1);
    expect((await borrowck(files, [...warn, "--max-warnings", "-1"])).status).toBe(0);
  });
});

describe("comments", () => {
  const RULE = "borrowck/no-use-after-move";
  const before = (comment: string) => BUG.replace("  await reply.text", `${comment}\n$&`);

  it("silence our rules as they do in ESLint", async () => {
    const cases: [string, number][] = [
      [BUG.replace("text();", `$& // eslint-disable-line ${RULE}, other/rule`), 0],
      [before("// eslint-disable-next-line"), 0],
      [before(`/* eslint-disable-next-line other/rule,\n "${RULE}" -- it is a test, really */`), 0],
      [before(`// oxlint-disable-next-line ${RULE}`), 0],
      [before(`// eslint-disable-next-line other/rule -- ${RULE}`), 1],
      [before(`// eslint-disable-next-line ${RULE}\n`), 1],
      [before('void "// eslint-disable-next-line";'), 1],
      [before("void `/* eslint-disable */`;"), 1],
      [`/* eslint-disable */ ${BUG}`, 0],
      [`// eslint-disable\n${BUG}`, 1],
      [`${BUG} /* eslint-disable */`, 1],
      [`/* eslint-disable */ ${before(`/* eslint-enable ${RULE} */`)}`, 1],
      [`/* eslint-disable ${RULE} */ ${before("/* eslint-enable other/rule */")}`, 0],
      [`/* eslint no-var: 2, ${RULE}: "off" */ ${BUG}`, 0],
      [`/* eslint no-var: 2, other/rule: 2 */ /* eslint-env node */ var a; ${BUG}`, 1],
      [`/* eslint borrowck/no-leaked-resource: ["error", { strict: true }] */ ${NEEDLESS}`, 1],
    ];
    const found = await checked(Object.fromEntries(cases.map(([text], at) => [`${at}.ts`, text])));
    expect(cases.map(([text], at) => [text, found[`${at}.ts`]])).toEqual(cases);
  });

  const idle = {
    "a.ts": `${before(`// eslint-disable-next-line ${RULE}`)}
// eslint-disable-next-line ${RULE}, borrowck/no-redundant-clone, other/rule
// eslint-disable-next-line`,
  };

  it("that name a rule of ours which ran, and disable nothing, are noted", async () => {
    const { status, stderr } = await borrowck(idle);
    expect(stderr).toMatch(`note: 1 unused eslint-disable comment: a.ts:7 (${RULE}). Remove`);
    expect(status).toBe(0);
  });

  it("are errors on request", async () => {
    const { status, stdout, stderr } = await borrowck(idle, [
      "--report-unused-disable-directives",
      "-f",
      "json",
    ]);
    expect((JSON.parse(stdout) as ESLint.LintResult[])[0]!.messages).toMatchObject([
      {
        ruleId: null,
        line: 7,
        message: `Unused eslint-disable directive (no problems were reported from '${RULE}').`,
      },
    ]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
  });
});
