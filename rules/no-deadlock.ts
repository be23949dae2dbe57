import { createRule } from "./create-rule.js";
import { lineOf, reportFindings, wordsFor } from "./flow-rule.js";

export default createRule({
  name: "no-deadlock",
  description: "Disallow waiting for a mutex that is still held, and taking two mutexes in both orders",
  preset: "recommended",
  wording: {
    deadlock: {
      problem:
        "`{{name}}` {{was}} locked by {{by}} on line {{line}}{{when}}, and its guard is still held, so this waits for ever.",
      help: "Work through the guard, or release it first.",
      here: "waits here",
      sites: { line: "locked here" },
    },
    lockOrder: {
      problem:
        "`{{name}}` is locked while `{{held}}` is held, but line {{line}} takes the two in the other order, so two tasks can wait for each other for ever.",
      help: "Take them in one order everywhere.",
      here: "taken second here",
      sites: { line: "the other order" },
    },
  },
  create: (context, facts) =>
    reportFindings(context, facts, ["deadlock", "lockOrder"], (finding) => ({
      messageId: finding.kind,
      data:
        finding.kind === "deadlock"
          ? wordsFor(finding.cause)
          : { held: finding.held, line: lineOf(finding.opposite) },
    })),
});
