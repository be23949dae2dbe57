import { describeCause, reportFindings } from "./report/findings.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "no-deadlock",
  description: "Disallow waiting for a mutex that is still held, and taking two mutexes in both orders",
  preset: "recommended",
  wording: {
    deadlock: {
      problem:
        "`{{name}}` {{was}} locked by {{by}} on {{line}}{{via}}{{when}}, and its guard is still held, so this waits for ever.",
      help: "Work through the guard, or release it first.",
      here: "waits here",
      sites: { line: "locked here" },
    },
    lockOrder: {
      problem:
        "`{{name}}` is locked while `{{held}}` is held, but {{line}} takes the two in the other order, so two tasks can wait for each other for ever.",
      help: "Take them in one order everywhere.",
      here: "taken second here",
      sites: { line: "the other order" },
    },
  },
  check: (project, file) =>
    reportFindings(project, file, ["deadlock", "lockOrder"], (finding) => ({
      messageId: finding.kind,
      ...(finding.kind === "deadlock"
        ? describeCause(finding.cause, finding.node, "locked here")
        : { data: { held: finding.held }, sites: { line: finding.opposite } }),
    })),
});
