// The tests do what the manual tells a new user to do, with the manual's own text.
import { readFileSync } from "node:fs";
import { join } from "node:path";

const PAGE = readFileSync(join(import.meta.dirname, "../../docs/getting-started.md"), "utf8");

function block(heading: string, language: string) {
  const found = new RegExp(`^#+ ${heading}\n.*?^\`\`\`${language}\n(.*?)^\`\`\``, "ms").exec(PAGE);
  if (!found) throw new Error(`getting-started.md has no ${language} block under "${heading}"`);
  return found[1]!;
}

/** The packages of each `npm install` line under a heading. */
function installs(heading: string) {
  return block(heading, "sh")
    .trim()
    .split("\n")
    .map((line) => line.replace(/^npm install (--save-dev )?/, "").split(" "));
}

export const TOOLS = installs("The command")[0]!;
export const SIX_BESIDE_SEVEN = installs("TypeScript 7");
export const BUG = block("The command", "ts");
export const DIAGNOSTIC = block("The command", "text");
export const CONFIG = block("ESLint config", "js");
export const TSCONFIG = block("ESLint config", "json");
export const LIBRARY_EXAMPLE = block("The library", "ts");
export const FORMATTER = /`-f (\S+)`/.exec(PAGE)![1]!;
