import { isInfallibleCall } from "./checks/repairs.js";
import { reportFindings } from "./report/findings.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "no-redundant-clone",
  description: "Disallow cloning an owned value that is never used again",
  preset: "strict",
  wording: {
    redundantClone: {
      problem: "`{{name}}` is cloned, but is never used again.",
      help: "Move it instead.",
      here: "the last use of the original",
    },
  },
  suggestions: { moveInstead: "Use `{{name}}` itself." },
  check: (project, file) =>
    reportFindings(project, file, ["redundantClone"], ({ kind, node, name = "" }) => ({
      messageId: kind,
      suggestions: isInfallibleCall(project, node)
        ? [{ messageId: "moveInstead", data: { name }, edits: [{ site: node, how: "replace", text: name }] }]
        : [],
    })),
});
