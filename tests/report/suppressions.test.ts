import { chmodSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFiles } from "./files.js";
import { borrowck, BUG, checked, CLEAN, projectWith } from "./run.js";

const NAME = "eslint-suppressions.json";
const RULE = "borrowck/no-use-after-move";
const TWO_BUGS = `${BUG}\n${BUG.replace("read", "again")}`;

const textIn = (folder: string, name = NAME) => readFileSync(join(folder, name), "utf8");
const baselineIn = (folder: string) => JSON.parse(textIn(folder));

it("records today's errors beside those of other rules, in ESLint's layout", async () => {
  const theirs = { "src/b.ts": { "no-var": { count: 3 } } };
  const folder = projectWith({
    "src/b.ts": TWO_BUGS,
    "a.ts": BUG,
    "c.ts": CLEAN,
    [NAME]: `\uFEFF${JSON.stringify(theirs)}`,
  });
  chmodSync(join(folder, NAME), 0o640);
  expect(await borrowck(folder, ["--suppress-all"])).toMatchObject({
    status: 0,
    stderr: `note: \`${NAME}\` suppresses 3 findings.\n`,
  });
  const expected = {
    "a.ts": { [RULE]: { count: 1 } },
    "src/b.ts": { [RULE]: { count: 2 }, "no-var": { count: 3 } },
  };
  expect(textIn(folder)).toBe(JSON.stringify(expected, undefined, 2));
  expect(statSync(join(folder, NAME)).mode & 0o777).toBe(0o640);
  expect(readdirSync(folder).filter((name) => name.startsWith(NAME))).toEqual([NAME]);
});

it("shows all of a file's errors once there are more than were recorded", async () => {
  const folder = projectWith({ "a.ts": BUG, "b.ts": BUG });
  await borrowck(folder, ["--suppress-all"]);
  writeFiles(folder, { "a.ts": `\n\n${BUG}`, "b.ts": TWO_BUGS, "c.ts": BUG });
  expect(await checked(folder)).toEqual({ "a.ts": 0, "b.ts": 2, "c.ts": 1 });
});

it("prunes only what it checked, and what is gone", async () => {
  const [one, two, theirs] = [{ [RULE]: { count: 1 } }, { [RULE]: { count: 2 } }, { "no-var": { count: 1 } }];
  const unjudged = { "borrowck/no-redundant-clone": { count: 1 } };
  const folder = projectWith({
    "src/mended.ts": CLEAN,
    "src/better.ts": BUG,
    "src/worse.ts": TWO_BUGS,
    "src/unparsed.ts": "let a = (",
    "elsewhere.ts": CLEAN,
    [NAME]: {
      "src/mended.ts": { ...one, ...theirs, ...unjudged },
      "src/better.ts": two,
      "src/worse.ts": one,
      "src/unparsed.ts": one,
      "src/gone.ts": one,
      "elsewhere.ts": one,
    },
  });
  expect((await borrowck(folder, ["src"])).stderr).toContain("allows 2 findings more than there are");
  expect((await borrowck(folder, ["src", "--prune-suppressions"])).stderr).not.toContain("allows");
  expect(baselineIn(folder)).toEqual({
    "src/mended.ts": { ...theirs, ...unjudged },
    "src/better.ts": one,
    "src/worse.ts": one,
    "src/unparsed.ts": one,
    "elsewhere.ts": one,
  });
});

it("records neither warnings nor syntax errors", async () => {
  const folder = projectWith({ "a.ts": BUG, "b.ts": "let a = (" });
  expect((await borrowck(folder, ["--suppress-all", "--rule", "no-use-after-move=warn"])).status).toBe(1);
  expect(baselineIn(folder)).toEqual({});
});

it("can be kept elsewhere, and says when it cannot be written", async () => {
  const folder = projectWith({ "a.ts": BUG, "lint/known.json": {} });
  const args = ["--suppress-all", "--suppressions-location", "lint/known.json"];
  expect((await borrowck(folder, args)).status).toBe(0);
  expect(textIn(folder, "lint/known.json")).toContain('"a.ts"');
  rmSync(join(folder, "lint"), { recursive: true });
  expect(await borrowck(folder, args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("could not be written"),
  });
});

it.each(["<<<<<<< HEAD\n{}", "[]", '{ "a.ts": 1 }', '{ "a.ts": { "no-var": { "count": "1" } } }'])(
  "refuses %j, and leaves it as it is",
  async (text) => {
    const folder = projectWith({ "a.ts": BUG, [NAME]: text });
    const { status, stderr } = await borrowck(folder, ["--suppress-all"]);
    expect(stderr).toContain(`error: \`${NAME}\` is not a file of suppressions`);
    expect([status, textIn(folder)]).toEqual([2, text]);
  },
);
