import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "./failure.js";
import { PACKAGE_FOLDER } from "./manifest.js";

const PAGES = join(PACKAGE_FOLDER, "docs/rules");

/** A rule's page. The rules are listed from their pages, since loading the plugin needs its peers. */
export function explain(name: string): string {
  const rules = readdirSync(PAGES).flatMap((page) => /^(no-.+)\.md$/.exec(page)?.[1] ?? []);
  const rule = name.replace(/^borrowck\//, "");
  if (rules.includes(rule)) return readFileSync(join(PAGES, `${rule}.md`), "utf8").trimEnd();
  throw new Failure(
    name ? `There is no rule \`${name}\`.` : "`--explain` needs the name of a rule.",
    ["Name one of these:", ...rules.sort()].join("\n  "),
  );
}
