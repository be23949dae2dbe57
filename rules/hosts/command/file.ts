import { commentsIn, type Comment } from "../../compiler/comments.js";
import type { SourceFile } from "../../compiler/tree.js";
import type { Project } from "../../contracts/project.js";
import { findingOf } from "../../report/finding.js";
import { placeOf, sourceOf } from "../../report/place.js";
import type { Message, Result } from "../../report/results.js";
import type { Preset } from "../../rule.js";
import { levelsUnder, ruleNamed, type Levels } from "../levels.js";
import { PREFIX } from "../presets.js";
import { reportsOf, type Speakers } from "../reports.js";
import { directivesIn, levelsIn, silencersOf, type Directive } from "./directives.js";

export interface Checked extends Result {
  /** The rules that ran on the file. */
  readonly ruleIds: readonly string[];
  /** The comments that name one of those, or no rule that we have, and disable nothing. */
  readonly idle: readonly Directive[];
}

/** Runs the rules on one file, and obeys its comments. */
export function checkFile(
  project: Project,
  file: SourceFile,
  preset: Preset,
  changes: readonly Levels[],
  cwd: string,
): Checked {
  const source = sourceOf(file);
  let comments: readonly Comment[] | undefined;
  // Finding the comments takes a walk over the whole tree.
  const commentsIf = (isWorthIt: boolean): readonly Comment[] =>
    isWorthIt && /(?:es|ox)lint/.test(file.text) ? (comments ??= commentsIn(project.program, file)) : [];
  const namesUs = file.text.includes(PREFIX);

  const speakers: Speakers = new Map();
  const ruleIds: string[] = [];
  const found: Message[] = [];
  for (const [rule, { severity, strict = false }] of levelsUnder(preset, [
    ...changes,
    levelsIn(commentsIf(namesUs)),
  ])) {
    if (severity === 0) continue;
    const ruleId = PREFIX + rule.name;
    ruleIds.push(ruleId);
    for (const report of reportsOf(rule, project, file, { strict }, speakers))
      found.push({ ...findingOf(rule, report, placeOf, cwd), ruleId, severity });
  }

  const directives = directivesIn(commentsIf(namesUs || found.length > 0), source);
  const silencers = found.map((message) => silencersOf(message, directives));
  const used = new Set(silencers.flat());
  const isJudged = (ruleId: string | undefined): boolean =>
    !!ruleId && (ruleIds.includes(ruleId) || !ruleNamed(ruleId));
  return {
    source,
    messages: inOrder(found.filter((_, at) => silencers[at]!.length === 0)),
    ruleIds,
    idle: directives.filter((each) => each.disables && isJudged(each.ruleId) && !used.has(each)),
  };
}

export function inOrder(messages: readonly Message[]): Message[] {
  return messages.toSorted((a, b) => a.place.start - b.place.start);
}
