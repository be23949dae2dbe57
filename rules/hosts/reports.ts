import type { SourceFile } from "../compiler/tree.js";
import type { Project } from "../contracts/project.js";
import { TOO_DEEP } from "../report/wording.js";
import type { Report, Rule, RuleOptions } from "../rule.js";

/** For one file, the rule that says each thing which any of them could say. */
export type Speakers = Map<string, Rule>;

/** True for the first rule that asks about a subject. */
export function speaksFor(subject: string, rule: Rule, speakers: Speakers): boolean {
  if (!speakers.has(subject)) speakers.set(subject, rule);
  return speakers.get(subject) === rule;
}

/** Runs one rule on one file. */
export function reportsOf(
  rule: Rule,
  project: Project,
  file: SourceFile,
  options: RuleOptions,
  speakers: Speakers,
): Report[] {
  const reports: Report[] = [];
  try {
    for (const report of rule.check(project, file, options)) reports.push(report);
  } catch (error) {
    // The type checker overflows its stack on some code. The other rules and files are still checked.
    if (!(error instanceof RangeError)) throw error;
    const data = { what: "This code", reason: TOO_DEEP };
    reports.push({ messageId: "tooComplex", site: file.topLevel, isPoint: true, data });
  }
  const said = new Set<string>();
  return reports.filter(({ messageId, site: { pos, end } }) => {
    if (messageId !== "tooComplex") return true;
    const site = `${pos}-${end}`;
    return speaksFor(site, rule, speakers) && !said.has(site) && said.add(site);
  });
}
