import { createRule } from "./create-rule.js";
import { isInfallibleCall } from "./facts/repairs.js";
import { reportFindings } from "./flow-rule.js";

export default createRule({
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
  create: (context, facts) =>
    reportFindings(context, facts, ["redundantClone"], ({ kind, node, name }) => ({
      messageId: kind,
      suggest: isInfallibleCall(facts, node)
        ? [{ messageId: "moveInstead", data: { name }, fix: (fixer) => fixer.replaceText(node, name) }]
        : [],
    })),
});
