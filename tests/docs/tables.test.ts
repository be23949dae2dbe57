// The tables that are generated from the code. `npx vitest run tests/docs --update` rewrites them.
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import { ROOT } from "../support/project.js";
import { readPage } from "./pages.js";

const code = (name: string) => `\`${name}\``;

function tableOf(heads: string[], rows: string[][]) {
  return [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

async function expectTables(page: string, tables: Record<string, string>) {
  let { text } = readPage(page);
  for (const [name, table] of Object.entries(tables)) {
    const region = new RegExp(`(?<=<!-- generated: ${name} -->).*?(?=<!-- end -->)`, "s");
    expect(text).toMatch(region);
    text = text.replace(region, () => `\n\n${table}\n\n`);
  }
  const filepath = join(ROOT, page);
  await expect(await format(text, { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(
    filepath,
  );
}

it("docs/rules.md lists every rule", async () => {
  const rows = RULES.map(({ name, meta: { docs, hasSuggestions } }) => [
    `[${code(name)}](rules/${name}.md)`,
    docs!.description,
    code(docs!.preset),
    docs!.strict ?? "",
    hasSuggestions ? "yes" : "",
  ]);
  await expectTables("docs/rules.md", {
    rules: tableOf(["Rule", "Purpose", "Preset", "Its `strict` option", "Suggestions"], rows),
  });
});
