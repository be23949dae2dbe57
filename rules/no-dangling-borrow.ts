import { loansEndedIn } from "./checks/forging/loans.js";
import { canAwait, hasMoveMethod } from "./checks/repairs.js";
import { seesMarkers } from "./contracts/markers.js";
import type { Escape } from "./graph/graph.js";
import { describeCause, reportFindings } from "./report/findings.js";
import { quoted } from "./report/library-calls.js";
import { defineRule } from "./rule.js";

const FATES: Readonly<Record<Escape | "returned", string>> = {
  returned: "returned",
  enclosed: "captured by a function that is returned",
  stored: "stored where it outlives this call",
  given: "given to a new owner",
  late: "captured by a callback that runs later",
  floating: "needed by work that nobody waits for",
};

const RELEASE = "{{by}} on {{line}}{{via}} releases";

export default defineRule({
  name: "no-dangling-borrow",
  description: "Disallow a borrow or a scoped resource outliving its owner",
  preset: "recommended",
  wording: {
    borrowEscapes: {
      problem: "`{{name}}` is only borrowed, on {{line}}, but is {{fate}}.",
      help: "Keep a clone, or ask for it as `Owned` or `Shared`.",
      here: "the borrow escapes here",
      sites: { line: "borrowed here" },
    },
    loanEnded: {
      problem:
        "`{{parameter}}` is only lent, but the return type lets the caller keep `{{name}}` after the loan.",
      help: "Return it as `{{marker}}<…>`, or return a copy made with `clone()`.",
      here: "the loan ends here",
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
  *check(project, file) {
    for (const { node, parameter, marker } of seesMarkers(project, file) ? loansEndedIn(project, file) : [])
      yield { messageId: "loanEnded", site: node, data: { name: quoted(node), parameter, marker } };
    yield* reportFindings(project, file, ["borrowEscapes", "outlivesOwner", "resourceEscapes"], (finding) => {
      const { kind, node: site, name } = finding;
      if (kind === "borrowEscapes")
        return { messageId: kind, data: { fate: FATES[finding.how] }, sites: { line: finding.source } };
      const { data, ...rest } = describeCause(finding.release, site, "released here");
      if (kind === "outlivesOwner")
        return { ...rest, messageId: kind, data: { ...data, owner: finding.owner ?? "its owner" } };
      if (finding.isPromise) {
        const isMechanical = finding.how !== "stored" && canAwait(site);
        const edits = [{ site, how: "before", text: "await " }] as const;
        return {
          ...rest,
          messageId: "promiseOutlives",
          data,
          suggestions: isMechanical ? [{ messageId: "addAwait", edits }] : [],
        };
      }
      const isItself = finding.how !== "late" && site.kind === "Name" && site.name === name;
      const edits = [{ site, how: "after", text: ".move()" }] as const;
      return {
        ...rest,
        messageId: kind,
        data: { ...data, fate: FATES[finding.how] },
        suggestions: isItself && hasMoveMethod(project, site) ? [{ messageId: "addMove", edits }] : [],
      };
    });
  },
});
