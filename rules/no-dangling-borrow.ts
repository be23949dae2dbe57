import { createRule } from "./create-rule.js";
import { canAwait, hasMoveMethod } from "./facts/repairs.js";
import { lineOf, reportFindings, wordsFor } from "./flow-rule.js";
import type { Escape } from "./flow/graph.js";

const FATES: Readonly<Record<Escape, string>> = {
  returned: "returned",
  enclosed: "captured by a function that is returned",
  stored: "stored where it outlives this call",
  given: "given to a new owner",
  late: "captured by a callback that runs later",
  floating: "needed by work that nobody waits for",
  handed: "handed on",
  scoped: "bound to a scope",
};

const RELEASE = "{{by}} on line {{line}} releases";

export default createRule({
  name: "no-dangling-borrow",
  description: "Disallow a borrow or a scoped resource outliving its owner",
  preset: "recommended",
  wording: {
    borrowEscapes: {
      problem: "`{{name}}` is only borrowed, on line {{line}}, but is {{fate}}.",
      help: "Keep a clone, or ask for it as `Owned` or `Shared`.",
      here: "the borrow escapes here",
      sites: { line: "borrowed here" },
    },
    outlivesOwner: {
      problem: `\`{{name}}\` is still in use after ${RELEASE} \`{{owner}}\`, which lent it.`,
      help: "Copy what you need while the owner is alive, or hand on the owner itself.",
      here: "outlives its owner",
      sites: { line: "its owner is released by this" },
    },
    resourceEscapes: {
      problem: `\`{{name}}\` is {{fate}}, but ${RELEASE} it when the scope ends.`,
      help: "Leave releasing it to whoever gets it, or finish with it here.",
      here: "escapes here",
      sites: { line: "released by this" },
    },
    promiseOutlives: {
      problem: `This promise still needs \`{{name}}\` when ${RELEASE} it.`,
      help: "Await the promise inside the scope.",
      here: "not awaited",
      sites: { line: "released by this" },
    },
  },
  suggestions: { addAwait: "Await it here.", addMove: "Take it out of the scope with `.move()`." },
  create: (context, facts) =>
    reportFindings(context, facts, ["borrowEscapes", "outlivesOwner", "resourceEscapes"], (finding) => {
      const { kind, node, name } = finding;
      if (kind === "borrowEscapes")
        return { messageId: kind, data: { fate: FATES[finding.how], line: lineOf(finding.source) } };
      const data = wordsFor(finding.release);
      if (kind === "outlivesOwner") return { messageId: kind, data: { ...data, owner: finding.owner } };
      if (finding.isPromise) {
        const isMechanical = finding.how !== "stored" && canAwait(node);
        return {
          messageId: "promiseOutlives",
          data,
          suggest: isMechanical
            ? [{ messageId: "addAwait", fix: (fixer) => fixer.insertTextBefore(node, "await ") }]
            : [],
        };
      }
      const isItself = finding.how !== "late" && context.sourceCode.getText(node) === name;
      return {
        messageId: kind,
        data: { ...data, fate: FATES[finding.how] },
        suggest:
          isItself && hasMoveMethod(facts, node)
            ? [{ messageId: "addMove", fix: (fixer) => fixer.insertTextAfter(node, ".move()") }]
            : [],
      };
    }),
});
