import { describe, expect, it } from "vitest";
import borrowck from "../../rules/index.js";
import { applySuggestion, asMarks, marksIn } from "../support/marks.js";
import { projectOf } from "../support/project.js";
import { SAMPLE } from "./sample.js";

const BOM = "\uFEFF";
const NAMES = { draft: "entwürfe", reply: "応答", journal: "𝒿ournal", names: "имена", source: "πηγή" };

const withCrlf = (text: string) => text.replaceAll("\n", "\r\n");
const withTabs = (text: string) => text.replace(/^(?: {2})+/gm, (indent) => "\t".repeat(indent.length / 2));
const renamed = (text: string) =>
  text.replace(/\w+/g, (word) => (Object.hasOwn(NAMES, word) ? NAMES[word as keyof typeof NAMES] : word));

const VARIANTS: Record<string, (text: string) => string> = {
  plain: (text) => text,
  bom: (text) => BOM + text,
  crlf: withCrlf,
  tabs: withTabs,
  names: renamed,
  all: (text) => BOM + withCrlf(withTabs(renamed(text))),
};

const project = projectOf(
  Object.fromEntries(Object.entries(VARIANTS).map(([name, vary]) => [`${name}.ts`, vary(SAMPLE)])),
);
const lint = (variant: string) => project.lint(`${variant}.ts`, borrowck.configs.strict);

/** The whole file after each suggestion. ESLint counts offsets from after the BOM. */
function repairsOf(variant: string) {
  const text = VARIANTS[variant]!(SAMPLE);
  const mark = text.startsWith(BOM) ? BOM : "";
  return lint(variant)
    .flatMap(({ suggestions = [] }) => suggestions)
    .map((suggestion) => mark + applySuggestion(text.slice(mark.length), suggestion));
}

describe.each(Object.entries(VARIANTS))("a file saved as %s", (variant, vary) => {
  it("has the same findings", () => {
    expect(asMarks(lint(variant))).toEqual(marksIn(SAMPLE, "strict"));
  });

  if (variant === "plain") return;

  it("has the same messages", () => {
    const quoted = (message: string) => message.replace(/`[^`]*`/g, (code) => vary(code).replace(BOM, ""));
    expect(lint(variant).map(({ message }) => message)).toEqual(
      lint("plain").map(({ message }) => quoted(message)),
    );
  });

  it("keeps its line ends, indentation and names through each suggestion", () => {
    const plain = repairsOf("plain");
    expect(plain.length).toBeGreaterThan(2);
    expect(repairsOf(variant)).toEqual(plain.map(vary));
  });
});
