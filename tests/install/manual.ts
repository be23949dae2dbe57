// The tests do what the manual tells a new user to do, with the manual's own text.
import { readFileSync } from "node:fs";
import { join } from "node:path";

const pageOf = (name: string) => readFileSync(join(import.meta.dirname, `../../docs/${name}.md`), "utf8");

function block(heading: string, language: string, page = "getting-started") {
  const found = new RegExp(`^#+ ${heading}\n.*?^\`\`\`${language}\n(.*?)^\`\`\``, "ms").exec(pageOf(page));
  if (!found) throw new Error(`${page}.md has no ${language} block under "${heading}"`);
  return found[1]!;
}

/** The packages of each `npm install` line under a heading. */
function installs(heading: string) {
  return block(heading, "sh")
    .trim()
    .split("\n")
    .map((line) => line.replace(/^npm install (--save-dev )?/, "").split(" "));
}

export const LINTERS = installs("A new config")[0]!;
export const SIX_BESIDE_SEVEN = installs("TypeScript 7");
export const BUG = block("A first finding", "ts");
export const DIAGNOSTIC = block("A first finding", "text");
export const NEW_CONFIG = block("A new config", "js");
export const EXISTING_CONFIG = block("An existing config", "js");
export const COMPONENT_CONFIG = block("Vue and Svelte", "js");
export const OXLINT_CONFIG = block("oxlint", "json");
export const TURBO_CONFIG = block("Turborepo", "json", "adopting");
export const LIBRARY_EXAMPLE = block("The library", "ts");
export const FORMATTER = /`-f (\S+)`/.exec(pageOf("getting-started"))![1]!;
