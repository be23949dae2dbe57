// The tables that are generated from the code. `npx vitest run tests/docs --update` rewrites them.
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { expect, it } from "vitest";
import { RULES } from "../../rules/all-rules.js";
import { BODY_ENTRIES } from "../../rules/facts/platform/bodies.js";
import { PLATFORM_ENTRIES } from "../../rules/facts/platform/lookup.js";
import { PLATFORM_RESOURCES, RESOURCE_ENTRIES } from "../../rules/facts/platform/resources.js";
import { STREAM_ENTRIES } from "../../rules/facts/platform/streams.js";
import { TRANSFER_ENTRIES } from "../../rules/facts/platform/transfers.js";
import { ROOT } from "../support/project.js";
import { readPage } from "./pages.js";
import { code, listOf, rowOf } from "./platform-words.js";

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

it("docs/platform.md lists every platform API", async () => {
  const groups = {
    transfers: TRANSFER_ENTRIES,
    bodies: BODY_ENTRIES,
    streams: STREAM_ENTRIES,
    resources: RESOURCE_ENTRIES,
  };
  expect(new Set(Object.values(groups).flat())).toEqual(new Set(PLATFORM_ENTRIES));

  const calls = Object.entries(groups).map(([name, entries]) => [
    name,
    tableOf(["Call", "Of", "What it does"], entries.map(rowOf)),
  ]);
  const types = [...PLATFORM_RESOURCES.values()].map(({ name, releasers, declaration, optional }) => [
    code(name),
    listOf([...releasers.map((method) => `${method}()`), ...(declaration ? [declaration] : [])]),
    optional ? "Only in a function that releases it on some path" : "Always",
  ]);
  await expectTables("docs/platform.md", {
    ...Object.fromEntries(calls),
    "resource types": tableOf(["Type", "Released by", "Required"], types),
  });
});
