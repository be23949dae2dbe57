import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Linter } from "eslint";
import { ROOT } from "../support/project.js";

const FENCED = /^( *)```(\w*)\n(.*?)^\1```$/gms;

/** A page of the manual, by its path from the root. */
export function readPage(path: string) {
  const text = readFileSync(join(ROOT, path), "utf8");
  const blocks = [...text.matchAll(FENCED)].map(({ 2: language, 3: code, index }) => ({
    page: path,
    line: text.slice(0, index).split("\n").length,
    language: language!,
    code: code!,
  }));
  return { path, text, blocks, prose: text.replace(FENCED, "") };
}

export type Block = ReturnType<typeof readPage>["blocks"][number];

export const PAGES = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md") && !name.includes("node_modules"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`)
  .concat(existsSync(join(ROOT, "README.md")) ? ["README.md"] : [])
  .sort()
  .map(readPage);

/** The file that a block stands for, if it opens with a comment such as `// node_modules/name/index.d.ts`. */
export function packageFileOf({ code }: Block) {
  return /^\/\/ (node_modules\/\S+)\n/.exec(code)?.[1];
}

/** The config that a block exports, if it is one that shows `settings`. */
export async function settingsConfigOf({ language, code }: Block): Promise<Linter.Config | undefined> {
  if (language !== "js" || !code.includes("settings:")) return undefined;
  const module = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  return [module.default].flat()[0];
}
