/** Turns what was found into what is said: the results after the baseline, and the closing notes. */
import { dirname, resolve } from "node:path";
import { unmatchedAmong } from "../../contracts/unmatched.js";
import { extentOf, shown } from "../../report/place.js";
import { counted, printable } from "../../report/printable.js";
import { plainMessage, type Message, type Result } from "../../report/results.js";
import {
  listed,
  notesOnComponents,
  notesOnTypes,
  notesOnUnfollowed,
  notesOnUnmatched,
} from "../workspace/gaps.js";
import { isJavaScript, isToolConfig } from "../workspace/sources.js";
import type { Outcome } from "./check.js";
import type { Directive } from "./directives.js";
import { inOrder, type Checked } from "./file.js";
import type { Options } from "./options.js";
import type { Plan } from "./plan.js";
import type { Policies } from "./policy.js";
import { Suppressions } from "./suppressions.js";

export interface Verdict {
  readonly results: readonly Result[];
  readonly notes: readonly string[];
}

export function verdictOf(options: Options, plan: Plan, outcome: Outcome, policies: Policies): Verdict {
  const { folder: cwd } = options;
  const { checked } = outcome;
  const { hidden, notes } = underBaseline(options, checked);
  const reportsIdle = ({ source }: Checked): boolean =>
    !!policies.option(dirname(resolve(source.path)), "reportUnusedDisableDirectives");
  const results = checked.map((each) => ({
    source: each.source,
    messages: inOrder([
      ...each.messages.filter((message) => !hidden.has(message)),
      ...(reportsIdle(each) ? each.idle.map(messageOn) : []),
    ]),
  }));
  const idle = checked.flatMap((each) => (reportsIdle(each) ? [] : each.idle));
  return {
    results,
    notes: [
      ...notesOnTypes(outcome.untyped, cwd),
      ...notesOnUnmatched(unmatchedAmong(outcome.namings), outcome.idleTags, cwd),
      ...notesOnUnfollowed(outcome.unfollowed, cwd),
      ...notesOnComponents(plan.components, cwd),
      ...notesOnSkipped(plan, outcome, cwd),
      ...notesOnIdle(idle, cwd),
      ...notes,
    ],
  };
}

function underBaseline(
  options: Options,
  checked: readonly Checked[],
): { hidden: Set<Message>; notes: string[] } {
  const { folder: cwd, suppressAll, pruneSuppressions } = options;
  const baseline = new Suppressions(resolve(cwd, options.suppressionsLocation), cwd);
  if (suppressAll) baseline.suppress(checked);
  if (pruneSuppressions) baseline.prune(checked);
  if ((suppressAll || pruneSuppressions) && checked.length > 0) baseline.save();
  const { hidden, unused } = baseline.apply(checked);
  const name = shown(baseline.path, cwd);
  const notes = [
    hidden.size > 0 && `\`${name}\` suppresses ${counted(hidden.size, "finding")}.`,
    unused > 0 &&
      `\`${name}\` allows ${counted(unused, "finding")} more than there are. Run with \`--prune-suppressions\`.`,
  ];
  return { hidden, notes: notes.filter((note) => note !== false) };
}

function notesOnSkipped({ passedOver, ignored }: Plan, { strays, checked }: Outcome, cwd: string): string[] {
  const name = (files: readonly string[]): string =>
    `To check one, name it: \`borrowck ${shown(files[0]!, cwd)}\`.`;
  const typed = [...strays].filter((file) => !isJavaScript(file));
  const plain = [...strays].filter((file) => isJavaScript(file) && !isToolConfig(file));
  const notes = [
    typed.length > 0 && `Skipped ${counted(typed.length, "file")} that no tsconfig includes. ${name(typed)}`,
    plain.length > 0 &&
      `Skipped ${counted(plain.length, "JavaScript file")} that no tsconfig includes. ` +
        `Set \`allowJs\` and add them to \`include\`. ${name(plain)}`,
    passedOver.length > 0 &&
      `Skipped ${counted(passedOver.length, "file")} that a tsconfig includes, for being built, hidden, linked ` +
        `or in .gitignore. ${name(passedOver)}`,
    checked.length === 0 &&
      ignored.length > 0 &&
      `Skipped ${counted(ignored.length, "file")} that \`ignore\` matches.`,
  ];
  return notes.filter((note) => note !== false);
}

function notesOnIdle(idle: readonly Directive[], cwd: string): string[] {
  const sites = idle.map(
    ({ place, ruleId }) => `${shown(place.source.path, cwd)}:${extentOf(place).line} (${ruleId})`,
  );
  const remedy = "Remove them. `--report-unused-disable-directives` makes each an error.";
  return idle.length > 0
    ? [`${counted(idle.length, "unused eslint-disable comment")}: ${listed(sites)}. ${remedy}`]
    : [];
}

/** In ESLint's words, which tools look for. */
function messageOn({ place, ruleId }: Directive): Message {
  return plainMessage(
    place,
    printable(`Unused eslint-disable directive (no problems were reported from '${ruleId}').`),
  );
}
