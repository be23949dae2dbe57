/** ESLint's comments, as far as they concern our rules. */
import type { Comment } from "../../compiler/comments.js";
import { positionOf } from "../../compiler/text.js";
import type { Place, Source } from "../../report/place.js";
import type { Message } from "../../report/results.js";
import type { Rule } from "../../rule.js";
import { levelOf, ruleNamed, type Level, type Levels } from "../levels.js";
import { PREFIX } from "../presets.js";

const SWITCH = /^(?:es|ox)lint-(enable|disable(?:-next-line|-line)?)(?:\s|$)/;
const EXPLANATION = /\s-{2,}\s[^]*/;
const SETTING =
  /(borrowck\/[\w-]+)["']?\s*:\s*\[?\s*["']?(\w+)["']?(?:\s*,\s*\{\s*["']?strict["']?\s*:\s*(\w+))?/g;

/** What one comment says of one rule, or of all. */
export interface Directive {
  readonly place: Place;
  readonly ruleId: string | undefined;
  readonly disables: boolean;
  /** The only line that it covers. Otherwise it holds from where it stands. */
  readonly line: number | undefined;
}

function bodyOf({ text }: Comment): string {
  return (isBlock(text) ? text.slice(2, -2) : text.slice(2)).replace(EXPLANATION, "").trim();
}

function isBlock(text: string): boolean {
  return text.startsWith("/*");
}

/** What comments of the form `eslint borrowck/rule: level` set for their file. */
export function levelsIn(comments: readonly Comment[]): Levels {
  const levels = new Map<Rule, Level>();
  for (const comment of comments) {
    const body = bodyOf(comment);
    if (!isBlock(comment.text) || !/^eslint\s/.test(body)) continue;
    for (const [, name, word, strict] of body.matchAll(SETTING)) {
      const [rule, level] = [ruleNamed(name!), levelOf([word, { strict: strict && strict === "true" }])];
      if (rule && level && !levels.has(rule)) levels.set(rule, level);
    }
  }
  return levels;
}

export function directivesIn(comments: readonly Comment[], source: Source): Directive[] {
  return comments.flatMap((comment) => {
    const body = bodyOf(comment);
    const [label = "", kind] = SWITCH.exec(body) ?? [];
    const place = { source, start: comment.start, end: comment.start + comment.text.length };
    const isForLine = kind?.endsWith("-line");
    if (!kind || (!isForLine && !isBlock(comment.text) && label.startsWith("eslint"))) return [];
    const line = isForLine
      ? positionOf(source, place.end).line + (kind === "disable-line" ? 0 : 1)
      : undefined;
    const names = body
      .slice(label.length)
      .split(",")
      .map((name) => name.trim().replace(/^(["'])(.*)\1$/, "$2"))
      .filter(Boolean);
    const ruleIds = names.length > 0 ? names.filter((name) => name.startsWith(PREFIX)) : [undefined];
    return ruleIds.map((ruleId) => ({ place, ruleId, disables: kind !== "enable", line }));
  });
}

/** The directives that keep a message from being shown. */
export function silencersOf({ ruleId, place }: Message, directives: readonly Directive[]): Directive[] {
  const { line } = positionOf(place.source, place.start);
  const relevant = directives.filter((each) => (each.ruleId ?? ruleId) === ruleId);
  const inForce = relevant.findLast((each) => each.line === undefined && each.place.start <= place.start);
  return relevant.filter((each) => each.disables && (each.line === line || each === inForce));
}
