import schema from "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json" with { type: "json" };
import Ajv from "ajv";
import draft4 from "ajv/lib/refs/json-schema-draft-04.json" with { type: "json" };
import { describe, expect, it } from "vitest";
import type { Files } from "./files.js";
import { ACROSS_FILES, borrowck, BUG, CLEAN } from "./run.js";

/** A member and a file whose names would steer a terminal, a workflow or a SARIF viewer. */
const HOSTILE = {
  "a, b: 100%#.ts": `export async function f(all: Record<string, Response>) {
  await all["\u001B[2J%0A{0}[a](1)"]!.json();
  await all["\u001B[2J%0A{0}[a](1)"]!.json();
}`,
};

describe("text", () => {
  it("draws the calls from the use down to the line that spent the value", async () => {
    expect((await borrowck(ACROSS_FILES)).stdout).toMatchInlineSnapshot(`
      "error[borrowck/no-use-after-move]: \`reply\` was already read by \`load()\` on line 3 (by \`json()\` at src/http.ts:2), which consumes the body even when it fails.
       --> src/main.ts:4:9
        |
      3 |   await load(reply);
        |         ----------- the body is consumed here
      4 |   await reply.text();
        |         ^^^^^ the body is needed again here
        |
       ::: src/http.ts:5:16
        |
      5 |   return await parse(reply);
        |                ------------ which calls this
        |
       ::: src/http.ts:2:16
        |
      2 |   return await reply.json();
        |                ------------ used up here
        |
        = help: Read it once and keep the result, or call \`clone()\` first.

      Found 1 error in 1 file.
      To read about a rule, run \`npx borrowck --explain no-use-after-move\`.
      "
    `);
  });

  it("draws only the ends of a long chain", async () => {
    const links = Array.from(
      { length: 30 },
      (_, at) => `async function f${at + 1}(r: Response) { await f${at}(r); }`,
    );
    const source = [
      "async function f0(r: Response) { await r.json(); }",
      ...links,
      BUG.replace("reply.json()", "f30(reply)"),
    ];
    const { stdout } = await borrowck({ "a.ts": source.join("\n") });
    expect(stdout.match(/::: a\.ts/g)!.length).toBeLessThanOrEqual(9);
    expect(stdout).toContain("1 | async function f0");
  });
});

describe("github", () => {
  it("annotates each finding, with paths from the root of the repository", async () => {
    const files = { ".git/HEAD": "", ...ACROSS_FILES, "src/b.ts": "let a = (" };
    const { status, stdout } = await borrowck(files, ["-f", "github", "--rule", "no-use-after-move=warn"], {
      from: "src",
    });
    expect(stdout.split("\n")).toEqual([
      "::error file=src/b.ts,line=1,endLine=1,col=10,endColumn=10,title=borrowck::Parsing error: Expression expected.",
      expect.stringMatching(
        /^::warning file=src\/main.ts,line=4,endLine=4,col=9,endColumn=14,title=borrowck\/no-use-after-move::`reply`.*%0Asrc\/http.ts:2: /,
      ),
      "",
    ]);
    expect(status).toBe(1);
  });

  it("is empty when clean", async () => {
    expect(await borrowck({ "a.ts": CLEAN }, ["-f", "github"])).toMatchObject({ status: 0, stdout: "" });
  });

  it("keeps the user's text as text", async () => {
    const { stdout } = await borrowck(HOSTILE, ["-f", "github"]);
    expect(stdout).toMatch(/^::error file=a%2C b%3A 100%25#\.ts,[ -~]*\\u001b\[2J%250A[ -~]*\n$/);
  });
});

describe("sarif", () => {
  const validate = new Ajv({ schemaId: "auto" }).addMetaSchema(draft4).compile(schema);

  async function runOf(files: Files, args: string[] = []) {
    const log = JSON.parse((await borrowck(files, ["-f", "sarif", ...args])).stdout);
    expect(validate(log) || validate.errors).toBe(true);
    return log.runs[0];
  }

  const at = (uri: string, startLine: number) => ({
    physicalLocation: { artifactLocation: { uri }, region: { startLine } },
  });

  it("has the sites in other files, and the flow through them", async () => {
    const { results, tool } = await runOf(ACROSS_FILES);
    expect(results).toMatchObject([
      { ruleId: "borrowck/no-use-after-move", level: "error", locations: [at("src/main.ts", 4)] },
    ]);
    expect(results[0].relatedLocations).toMatchObject([
      at("src/main.ts", 3),
      at("src/http.ts", 5),
      at("src/http.ts", 2),
    ]);
    expect(results[0].codeFlows[0].threadFlows[0].locations).toHaveLength(4);
    expect(tool.driver.rules).toContainEqual(expect.objectContaining({ id: results[0].ruleId }));
  });

  it("has fingerprints that differ for equal findings, and survive a move down the file", async () => {
    const source = `${BUG}\n${BUG.replace("read", "again")}`;
    const printsOf = async (text: string) =>
      (await runOf({ "a.ts": text })).results.map(
        (result: { partialFingerprints: object }) => result.partialFingerprints,
      );
    const [first, second] = await printsOf(source);
    expect(first).not.toEqual(second);
    expect(await printsOf(`// new\r\n\r\n${source.replaceAll("  ", "\t")}`)).toEqual([first, second]);
  });

  it("says what was not checked", async () => {
    const { invocations, results } = await runOf({ "tsconfig.json": "{", "a.ts": BUG, "a.vue": "" });
    const notifications = [{ level: "error" }, { level: "note" }];
    expect(invocations).toMatchObject([
      { executionSuccessful: false, toolExecutionNotifications: notifications },
    ]);
    expect(results).toEqual([]);
  });

  it("keeps the user's text as text", async () => {
    const [result] = (await runOf(HOSTILE)).results;
    expect(result.locations).toMatchObject([at("a%2C%20b%3A%20100%25%23.ts", 3)]);
    expect(result.message.text).toContain(String.raw`\\u001b\[2J%0A{{0}}\[a\](1)`);
  });
});
