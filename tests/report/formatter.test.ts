import { stripVTControlCharacters } from "node:util";
import { ESLint, type Linter } from "eslint";
import { describe, expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import borrowck from "../../rules/index.js";
import { drawLintResults } from "../../rules/report/draw/eslint-results.js";
import { readMessage } from "../../rules/report/draw/message.js";
import { tellingSpan } from "../../rules/report/draw/spans.js";
import { styleOf } from "../../rules/report/draw/style.js";
import { widthOf } from "../../rules/report/draw/text.js";
import format from "../../rules/hosts/formatter.js";
import { messageOf } from "../../rules/report/wording.js";
import { projectOf } from "../support/project.js";
import { folderWith } from "./folder.js";

const WORDING = {
  problem: "`{{name}}` was moved by {{by}} on {{line}}.",
  help: "Lend it instead.",
  here: "used here",
  sites: { line: "moved here" },
};
const CONTEXT = { cwd: "/app", rulesMeta: { "borrowck/rule": { docs: { wording: { moved: WORDING } } } } };

/** Draws a use of the last `name` in the source, after a move on `line`. */
function draw(source: string, { name = "doc", line = 1, columns = 0, message = {}, env = {} } = {}) {
  const before = source
    .replace(/^\uFEFF/, "")
    .split(name)
    .slice(0, -1)
    .join(name)
    .split(/\r?\n/);
  const column = before.at(-1)!.length + 1;
  const moved = {
    ruleId: "borrowck/rule",
    messageId: "moved",
    severity: 2,
    message: `\`${name}\` was moved by \`give()\` on line ${line}. Lend it instead.`,
    ...{ line: before.length, column, endLine: before.length, endColumn: column + name.length },
    ...message,
  };
  const result = { filePath: "/app/a.ts", source, messages: [moved] } as ESLint.LintResult;
  return drawLintResults(
    [result],
    CONTEXT,
    styleOf({ isTTY: columns > 0, columns }, { TERM: "dumb", ...env }),
  );
}

/** Only the rows that have a gutter and something after it. */
function excerpt(...args: Parameters<typeof draw>) {
  return draw(...args).match(/^(?:[ \d]+\| .*|\.\.\.)$/gm);
}

async function formatted(text: string, config: Linter.Config[], filePath = "a.js", fix = false) {
  const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: config, fix });
  const results = await eslint.lintText(text, { filePath });
  return format(results, { rulesMeta: eslint.getRulesMetaForResults(results), color: false });
}

describe("a finding", () => {
  it("has a label at each site, and help", () => {
    expect(draw("give(doc); // give(it)\n\n\nread(doc);")).toBe(
      [
        "error[borrowck/rule]: `doc` was moved by `give()` on line 1.",
        " --> a.ts:4:6",
        "  |",
        "1 | give(doc); // give(it)",
        "  | --------- moved here",
        "...",
        "4 | read(doc);",
        "  |      ^^^ used here",
        "  |",
        "  = help: Lend it instead.",
        "",
        "Found 1 error in 1 file.",
        "To read about a rule, run `npx borrowck --explain rule`.",
      ].join("\n"),
    );
  });

  it("shows a line once for two labels", () => {
    expect(excerpt("give(doc), doc")).toEqual([
      "1 | give(doc), doc",
      "  | --------- moved here",
      "  |            ^^^ used here",
    ]);
  });

  it("puts sites in the order of the source, and shows a single line between them", () => {
    expect(excerpt(`${"\n".repeat(7)}read(doc);\nwait();\ngive(it);`, { line: 10 })).toEqual([
      " 8 | read(doc);",
      "   |      ^^^ used here",
      " 9 | wait();",
      "10 | give(it);",
      "   | -------- moved here",
    ]);
  });

  it("underlines the first line of a longer span", () => {
    const rows = excerpt("give();\nreturn doc.then({  \n});", { message: { endLine: 3, endColumn: 3 } });
    expect(rows?.at(-1)).toBe("  |        ^^^^^^^^^^ used here");
  });

  it("is drawn from a real rule's metadata, with all three sites", async () => {
    const text = `import { borrow, own } from "borrowck";
const scores = own([3, 1, 2]);
const view = borrow(scores);
scores.push(4);
console.log(view.length); // too late`;
    const { languageOptions, pathOf } = projectOf({ "a.ts": text });
    const config = [{ files: ["**/*.ts"], languageOptions }, borrowck.configs.recommended];
    const drawn = await formatted(text, config, pathOf("a.ts"));
    expect(drawn.match(/[-^]+ [a-z].*/g)).toEqual([
      "------ borrowed here",
      expect.stringMatching(/^\^+ conflicts with the borrow/),
      "------------------------- the borrow is used here",
    ]);
  });

  it("shows a site in another file, if that can be read", () => {
    const drawWith = (cwd: string) => {
      const message = { ruleId: "borrowck/rule", messageId: "moved", severity: 2, line: 1, column: 1 };
      const text = "`doc` was moved by `give()` on my lib/b.ts:2. Lend it instead.";
      const result = { filePath: "a.ts", source: "doc;", messages: [{ ...message, message: text }] };
      return format([result as ESLint.LintResult], { ...CONTEXT, cwd, color: false });
    };
    expect(drawWith(folderWith({ "my lib/b.ts": "\nawait give(it);" }))).toContain(
      " ::: my lib/b.ts:2\n  |\n2 | await give(it);\n  |       -------- moved here\n",
    );
    expect(drawWith(folderWith({}))).toContain("^^^ used here\n  |\n  = help");
  });

  it.each(RULES)("can be read back from every message of $name", (rule) => {
    for (const wording of Object.values(rule.wording)) {
      const sites = Object.entries(wording.sites ?? {});
      const lineOf = (key: string) => 10 + sites.findIndex(([name]) => name === key);
      const fill = (template: string) =>
        template.replace(/\{\{(\w+)\}\}/g, (_, key) =>
          wording.sites?.[key] ? `line ${lineOf(key)}` : "a(b[0])",
        );
      const reading = readMessage(fill(messageOf(wording)), wording);
      expect(reading).toMatchObject({ problem: fill(wording.problem), help: fill(wording.help) });
      expect(Object.fromEntries(reading.sites.map(({ label, line }) => [label, line]))).toEqual(
        Object.fromEntries(sites.map(([key, label]) => [label, lineOf(key)])),
      );
    }
  });
});

describe("the part of another site that is underlined", () => {
  it.each([
    ["x = await this.reply?.json(f(1)) + 1;", ["json()"], "this.reply?.json(f(1))"],
    ['log("give(doc)"); give(")", doc);', ["give()"], 'give(")", doc)'],
    ["give({", ["give()"], "give"],
    ["forgive(doc);", ["give()", "doc"], "doc"],
    ["other.doc = docs[doc];", ["doc"], "doc"],
    ["const n = await file.read(buffer);", ["file"], "file.read(buffer)"],
    ["const view = borrow(doc);", ["doc.tags"], "doc"],
    ["keep($doc, a[0]);", ["a[0]"], "a[0]"],
    ['  return "//"; // gone', ["doc"], 'return "//";'],
  ])("in %s", (line, clues, expected) => {
    const { start, end } = tellingSpan(line, clues);
    expect(line.slice(start, end)).toBe(expected);
  });
});

describe("awkward source", () => {
  it.each([
    ["tabs", "\t\tx =\t", 15],
    ["wide characters", "名前 = ", 7],
    ["combining marks", "e\u0301e\u0301 = ", 5],
    ["emoji", '"👩‍👩‍👧❤️🇸🇪" + ', 11],
    ["letters outside the basic plane", "𝒳 = ", 4],
    ["control characters", '"\u001B" + ', 11],
  ])("keeps the underline in place after %s", (_, prefix, cells) => {
    expect(excerpt(`give();\n${prefix}doc`)?.at(-1)).toBe(`  | ${" ".repeat(cells)}^^^ used here`);
  });

  it("underlines both cells of a wide character", () => {
    expect(excerpt("give();\n文書", { name: "文書" })?.at(-1)).toBe("  | ^^^^ used here");
  });

  it("draws the same with a byte-order mark and CRLF", () => {
    expect(draw("\uFEFFgive(doc);\r\nread(doc);\r\n")).toBe(draw("give(doc);\nread(doc);\n"));
  });

  it("lets no control character through, from the source, the message or the path", () => {
    const evil = "\u001B]0;title\u0007\u009B2J\u202E\u0000\u007F\b";
    const message = { ruleId: evil, severity: 1, message: `${evil}\r.`, line: 1, column: 1 };
    const result = { filePath: `/app/${evil}\n.ts`, source: `"${evil}"`, messages: [message] };
    const drawn = format([result as ESLint.LintResult], { cwd: "/app", color: false });
    expect(drawn.replaceAll("\n", "")).toMatch(/^[ -~]+$/);
    expect(drawn).toContain(String.raw`1 | "\u001b]0;title\u0007\u009b2J\u202e\u0000\u007f\u0008"`);
  });

  it.each(["a", "字"])("shows the part of a long line of %s around each label", (sign) => {
    const filler = ` ${sign.repeat(200_000)} `;
    const rows = excerpt(`${filler}give(it);${filler}doc;${filler}`, { columns: 60 })!;
    const cellOf = (row: number, text: string) => widthOf(rows[row]!.slice(0, rows[row]!.indexOf(text)));
    expect(rows).toHaveLength(4);
    expect(rows[2]).toMatch(/^1 \| ….* doc; .*…$/);
    expect([cellOf(1, "-"), cellOf(3, "^")]).toEqual([cellOf(0, "give"), cellOf(2, "doc")]);
    expect(Math.max(...rows.map(widthOf))).toBeLessThanOrEqual(60);
  });

  it("fits a narrow terminal", () => {
    const drawn = draw(`give(doc);\nread(${" ".repeat(50)}doc);`, { columns: 40 });
    expect(drawn.split("\n\n")[0]).toMatchInlineSnapshot(`
      "error[borrowck/rule]: \`doc\` was moved by
           \`give()\` on line 1.
       --> a.ts:2:56
        |
      1 | give(doc);
        | --------- moved here
      2 | …                             doc);
        |                               ^^^
        |                            used here
        |
        = help: Lend it instead."
    `);
  });
});

describe("colour", () => {
  it.each([
    [{ isTTY: true }, {}, true],
    [{ isTTY: true }, { NO_COLOR: "1" }, false],
    [{ isTTY: true }, { NO_COLOR: "" }, true],
    [{ isTTY: true }, { TERM: "dumb" }, false],
    [{ isTTY: true }, { FORCE_COLOR: "0" }, false],
    [{}, {}, false],
    [{}, { FORCE_COLOR: "1" }, true],
  ])("on %j with %j is %s", (screen, env, isColored) => {
    expect(styleOf(screen, env).paint("error", "text") !== "text").toBe(isColored);
  });

  it("changes nothing else", () => {
    const colored = draw("give(doc);\nread(doc);", { env: { FORCE_COLOR: "1" } });
    expect(colored).toContain("\u001B[31m^^^ used here");
    expect(stripVTControlCharacters(colored)).toBe(draw("give(doc);\nread(doc);"));
  });
});

describe("other messages", () => {
  it("are nothing when there are none", async () => {
    expect(await formatted("let a;", [{}])).toBe("");
  });

  it("of other rules are drawn with no label", async () => {
    const drawn = await formatted("debugger;\nif (a == b);", [{ rules: { eqeqeq: 1, "no-debugger": 2 } }]);
    expect(drawn).toMatchInlineSnapshot(`
      "error[no-debugger]: Unexpected 'debugger' statement.
       --> a.js:1:1
        |
      1 | debugger;
        | ^^^^^^^^^

      warning[eqeqeq]: Expected '===' and instead saw '=='.
       --> a.js:2:7
        |
      2 | if (a == b);
        |       ^^

      Found 1 error and 1 warning in 1 file."
    `);
  });

  it("of the parser point at a token", async () => {
    expect(await formatted("let a = 1 two;", [{}])).toMatchInlineSnapshot(`
      "error: Parsing error: Unexpected token two
       --> a.js:1:11
        |
      1 | let a = 1 two;
        |           ^^^

      Found 1 error in 1 file."
    `);
  });

  it("can point past the end of the file", async () => {
    expect(await formatted("let a = (", [{}])).toContain("1 | let a = (\n  |          ^\n");
  });

  it("are drawn on the fixed text after --fix", async () => {
    const drawn = await formatted(
      "let a = b == c",
      [{ rules: { "prefer-const": 2, eqeqeq: 2 } }],
      "a.js",
      true,
    );
    expect(drawn).toContain("1 | const a = b == c\n  |             ^^\n");
  });

  it("need no position or source", async () => {
    expect(await formatted("", [{ ignores: ["a.js"] }])).toMatch(/^warning: File ignored.*\n --> a\.js\n\n/);
  });

  it("keep their lines, and are shown whole when they do not fit the wording", () => {
    expect(draw("doc", { message: { message: "One.\n  Two." } })).toContain(
      "]: One.\n       Two.\n --> a.ts",
    );
  });
});
