import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Rule } from "../../rule.js";
import { Failure } from "../failure.js";
import { ruleList, ruleNamed } from "../levels.js";
import { RULE_PAGES } from "../manifest.js";

export function explain(name: string): string {
  const rule = ruleNamed(name);
  if (rule) return pageOf(rule);
  throw new Failure(
    name ? `There is no rule \`${name}\`.` : "`--explain` needs the name of a rule.",
    ruleList(),
  );
}

export function pageOf({ name }: Rule): string {
  return readFileSync(join(RULE_PAGES, `${name}.md`), "utf8").trimEnd();
}
