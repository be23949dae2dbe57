import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import { ROOT } from "../support/project.js";
import { PAGES, readPage } from "./pages.js";

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(path: string) {
  return [...readPage(path).prose.matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

it.each(PAGES)("the relative links of $path resolve", ({ path, prose }) => {
  const links = [...prose.replace(/`[^`\n]*`/g, "").matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)];
  const broken = links.filter(([, link]) => {
    const [file, anchor] = link!.split("#");
    const target = file ? posix.join(posix.dirname(path), file) : path;
    if (!existsSync(join(ROOT, target))) return true;
    return anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
  });
  expect(broken.map(([, link]) => link)).toEqual([]);
});

it("has a page for each rule, and no other", () => {
  const pages = PAGES.map(({ path }) => path).filter((path) => path.startsWith("docs/rules/"));
  expect(pages).toEqual(RULES.map(({ name }) => `docs/rules/${name}.md`).sort());
});

it.each(RULES)("the page of $name shows a report, the option and the limits", ({ name, strict }) => {
  const { text, prose } = readPage(`docs/rules/${name}.md`);
  expect(text.split("\n")[0]).toBe(`# ${name}`);
  expect(text).toMatch(new RegExp(`// (?:ERROR|STRICT) ${name}`));
  expect(prose).toContain("\n## Limits\n");
  if (strict) expect(prose).toContain("strict");
});
