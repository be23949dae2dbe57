import type { FindingOf } from "./analyse/findings.js";
import { replaceableByUsing, staysInScope } from "./checks/repairs.js";
import type { Project } from "./contracts/project.js";
import { reportFindings } from "./report/findings.js";
import { defineRule } from "./rule.js";

const EXITS: Readonly<Record<"return" | "throw" | "await" | "call", string>> = {
  return: "the function returns",
  throw: "the function throws",
  await: "an awaited promise rejects",
  call: "a call throws",
};

function releaseOf({ resource: { releasers, callable } }: Pick<FindingOf<"leak">, "resource">): string {
  // Moving meets the obligation only by passing it on.
  const releaser = releasers.find((name) => name !== "move");
  return callable
    ? "Call it"
    : !releaser || releaser.startsWith("Symbol.")
      ? "Release it"
      : `Call \`${releaser}()\``;
}

function repairFor(project: Project, leak: FindingOf<"leak">): string {
  const { node, name, inner, resource } = leak;
  if (resource.advice) return resource.advice;
  if (name === undefined && node.kind === "Call") return "Keep it in a variable and release it";
  // What was acquired inside a call may be wrapped in something that `using` does not take.
  const isDisposable =
    resource.declaration &&
    (!inner ||
      project.program
        .typeOf(node)
        .settled.property(resource.declaration === "using" ? "Symbol.dispose" : "Symbol.asyncDispose"));
  if (isDisposable && staysInScope(project, node)) return `Declare it with \`${resource.declaration}\``;
  return `${releaseOf(leak)} in a \`${leak.isHandedOn ? "catch" : "finally"}\` block`;
}

const HELP = "{{repair}}, or hand it to something that will release it.";

export default defineRule({
  name: "no-leaked-resource",
  description: "Require every path to release a resource or hand it on",
  preset: "recommended",
  strict: "Assume that any call can throw",
  wording: {
    never: { problem: "`{{name}}` ({{type}}) is never released.", help: HELP, here: "acquired here" },
    atEnd: {
      problem: "`{{name}}` ({{type}}) is not released on some path to the end of the function.",
      help: HELP,
      here: "acquired here",
    },
    atExit: {
      problem: "`{{name}}` ({{type}}) is not released when {{event}} on {{line}}.",
      help: HELP,
      here: "acquired here",
      sites: { line: "left unreleased here" },
    },
    kept: {
      problem: "This {{type}} is kept in `{{name}}`, and nothing in the program releases what is there.",
      help: "{{release}}.",
      here: "acquired here",
    },
    overwritten: {
      problem: "This {{type}} replaces the one that `{{name}}` may still hold, which is then never released.",
      help: "Release what it holds first.",
      here: "acquired here",
    },
    dropped: {
      problem:
        "`{{name}}` is emptied here while it may still hold its {{type}}, which is then never released.",
      help: "Release what it holds first.",
      here: "emptied here",
    },
  },
  suggestions: { useUsing: "Declare it with `{{declaration}}`." },
  check: (project, file, { strict }) =>
    reportFindings(project, file, ["leak", "neverReleasedField", "overwritten", "dropped"], (finding) => {
      const { node, resource } = finding;
      const type = resource.name;
      if (finding.kind === "neverReleasedField")
        return {
          messageId: "kept",
          data: {
            type,
            release:
              (resource.shownBy && resource.advice) ?? `${releaseOf(finding)} where its holder is closed`,
          },
        };
      if (finding.kind !== "leak") return { messageId: finding.kind, data: { type } };
      const { exit, isEverReleased } = finding;
      if (exit?.how === "call" && !strict) return undefined;
      const { declaration = "" } = resource;
      const site = declaration && replaceableByUsing(project, node, declaration);
      return {
        messageId: exit ? "atExit" : isEverReleased ? "atEnd" : "never",
        data: { type, repair: repairFor(project, finding), event: exit && EXITS[exit.how] },
        sites: { line: exit?.node },
        suggestions: site
          ? [
              {
                messageId: "useUsing",
                data: { declaration },
                edits: [{ site, how: "keyword", text: declaration }],
              },
            ]
          : [],
      };
    }),
});
