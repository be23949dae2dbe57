import { needlessTriesIn, type NeedlessTry } from "./checks/clones/cloning.js";
import { calleeName, unwrapped } from "./compiler/syntax.js";
import { textOf } from "./compiler/text.js";
import { seesMarkers } from "./contracts/markers.js";
import type { Project } from "./contracts/project.js";
import { quoted, suggestUsing } from "./report/library-calls.js";
import { defineRule, type Suggestion } from "./rule.js";

export default defineRule({
  name: "no-infallible-try-clone",
  description: "Disallow `tryClone` on a value whose clone cannot fail",
  preset: "recommended",
  wording: {
    infallible: {
      problem: "Cloning `{{name}}` cannot fail, so `{{callee}}` promises an `Err` that never comes.",
      help: "Call `clone` instead.",
      here: "cannot fail",
    },
    inherited: {
      problem:
        "`{{name}}` has only the default from `{{base}}`, which calls its infallible `clone()`, so `{{callee}}` never returns an `Err`.",
      help: "Call `clone()` instead, or override the default with one that can fail.",
      here: "cannot fail",
    },
  },
  suggestions: { clone: "Call `clone` instead." },
  *check(project, file) {
    for (const found of seesMarkers(project, file) ? needlessTriesIn(project, file) : []) {
      const { call, subject, inheritedFrom } = found;
      yield {
        messageId: inheritedFrom === undefined ? "infallible" : "inherited",
        site: call,
        data: { name: quoted(subject), callee: calleeName(call), base: inheritedFrom },
        suggestions: repairs(project, found),
      };
    }
  },
});

function repairs(
  project: Project,
  { call, subject, inheritedFrom, isFunction }: NeedlessTry,
): Suggestion<"clone">[] {
  const callee = unwrapped(call.callee);
  if (!isFunction && callee.kind === "Member") {
    const text = textOf(callee.keySite).replace(callee.key!, "clone");
    return [{ messageId: "clone", edits: [{ site: callee.keySite, how: "replace", text }] }];
  }
  if (inheritedFrom === undefined) return suggestUsing(project, "clone", "clone", callee, (clone) => clone);
  // The library's `clone` would believe the default's signature, and refuse the value.
  if (subject.kind !== "Name" && subject.kind !== "Member") return [];
  return [
    { messageId: "clone", edits: [{ site: call, how: "replace", text: `${textOf(subject)}.clone()` }] },
  ];
}
