// The tables that are generated from the code. `npx vitest run tests/docs --update` rewrites them.
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import { PARTS, PLATFORM } from "../../rules/models/index.js";
import { PACKAGES } from "../../rules/models/packages/index.js";
import { ROOT } from "../support/project.js";
import { readPage } from "./pages.js";
import { callsIn, code, resourcesIn, rowOf } from "./platform-words.js";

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
  const rows = RULES.map(({ name, description, preset, strict, suggestions }) => [
    `[${code(name)}](rules/${name}.md)`,
    description,
    code(preset),
    strict ?? "",
    suggestions ? "yes" : "",
  ]);
  await expectTables("docs/rules.md", {
    rules: tableOf(["Rule", "Purpose", "Preset", "Its `strict` option", "Suggestions"], rows),
  });
});

it("docs/platform.md lists every model", async () => {
  const resources = [{ ...PLATFORM, name: "" }, ...PACKAGES].flatMap(({ name, models }) =>
    resourcesIn(models).map((resource) => [name ? code(name) : "The platform", ...rowOf(resource)]),
  );
  await expectTables("docs/platform.md", {
    ...Object.fromEntries(Object.entries(PARTS).map(([name, { models }]) => [name, callsIn(models)])),
    resources: tableOf(["From", "Type", "Released by", "Required"], resources),
    packages: PACKAGES.map(({ name, models }) => `### ${code(name)}\n\n${callsIn(models)}`).join("\n\n"),
  });
});
