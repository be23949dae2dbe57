import { Linter } from "eslint";
import { describe, expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import borrowck from "../../rules/index.js";
import { asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";

const { recommended, strict } = borrowck.configs;
const asErrors = (names: string[]) => Object.fromEntries(names.map((name) => [`borrowck/${name}`, "error"]));
const NAMES = RULES.map(({ name }) => name);

it("recommended has every rule but no-redundant-clone, with no options", () => {
  expect(recommended.rules).toEqual(asErrors(NAMES.filter((name) => name !== "no-redundant-clone")));
});

it("strict has every rule, and sets each strict option", () => {
  expect(strict.rules).toEqual({
    ...asErrors(NAMES),
    "borrowck/no-leaked-resource": ["error", { strict: true }],
    "borrowck/no-unsendable": ["error", { strict: true }],
    "borrowck/no-shared-mutation": ["error", { strict: true }],
  });
});

it.each(Object.entries(borrowck.configs))("%s registers the plugin and sets nothing else", (name, config) => {
  expect(Object.keys(config).sort()).toEqual(["name", "plugins", "rules"]);
  expect(config.name).toBe(`borrowck/${name}`);
  expect(config.plugins?.borrowck).toBe(borrowck);
});

it("has no autofix", () =>
  expect(Object.values(borrowck.rules!).filter(({ meta }) => meta!.fixable)).toEqual([]));

describe("in a lint run", () => {
  const code = `
    import { clone, type Owned } from "borrowck";
    declare function publish(doc: Owned<string[]>): void;
    export function f(doc: Owned<string[]>, other: Owned<string[]>, canvas: OffscreenCanvas) {
      const picture = canvas.transferToImageBitmap(); // STRICT no-leaked-resource
      publish(clone(doc)); // STRICT no-redundant-clone
      picture.close();
      publish(other);
      publish(other); // ERROR no-use-after-move
    }`;
  const project = projectOf({ "main.ts": code });
  const lint = (...configs: Linter.Config[]) =>
    new Linter({ cwd: project.pathOf(".") }).verify(
      code,
      [{ files: ["**/*.ts"], languageOptions: project.languageOptions }, ...configs],
      project.pathOf("main.ts"),
    );

  it("strict adds to recommended, alone or after it", () => {
    expect(asMarks(lint(recommended))).toEqual(marksIn(code));
    expect(asMarks(lint(strict))).toEqual(marksIn(code, "strict"));
    expect(asMarks(lint(recommended, strict))).toEqual(marksIn(code, "strict"));
  });

  it("an unknown option is refused", () => {
    const rules: Linter.RulesRecord = { "borrowck/no-leaked-resource": ["error", { strcit: true }] };
    expect(() => lint(recommended, { rules })).toThrow(/strcit/);
  });
});
