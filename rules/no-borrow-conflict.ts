import type { Interference } from "./analyse/findings.js";
import { describeCause, reportFindings } from "./report/findings.js";
import { defineRule } from "./rule.js";

const ACTIONS: Readonly<Record<Interference, string>> = {
  read: "read",
  write: "changed",
  move: "given up",
  borrowMut: "lent for writing",
};

const RESTRAINTS = {
  borrow: "movedOutOfBorrow",
  receiver: "movedOutOfReceiver",
  module: "movedOutOfModule",
  destructor: "movedFromDestructor",
} as const;

export default defineRule({
  name: "no-borrow-conflict",
  description: "Disallow changing, moving or lending a value while a borrow or a lock on it is in force",
  preset: "recommended",
  wording: {
    conflict: {
      problem:
        "`{{name}}` is {{action}} while it is borrowed {{manner}} on {{line}}, and that borrow is used again on {{later}}.",
      help: "Finish with the borrow first, or work on a clone.",
      here: "conflicts with the borrow",
      sites: { line: "borrowed here", later: "the borrow is used here" },
    },
    movedOutOfBorrow: {
      problem: "`{{name}}` is moved out of a borrowed value, and on some path nothing is put back.",
      help: "Assign a new value to it before returning, or take a clone.",
      here: "moved out here",
    },
    movedOutOfReceiver: {
      problem: "`{{name}}` is moved out of an object that lives on, and on some path nothing is put back.",
      help: "Put a new value there, hand out a borrow or a clone, or take the object over with `this: Owned<…>`.",
      here: "moved out here",
    },
    movedOutOfModule: {
      problem: "`{{name}}` is moved out of a module's variable, where other code will find it again.",
      help: "Put a new value there, or give away a clone.",
      here: "moved out here",
    },
    movedFromDestructor: {
      problem: "`{{name}}` is moved out of a value whose destructor still needs it.",
      help: "Put a new value there, or give away a clone.",
      here: "moved out here",
    },
    locked: {
      problem:
        "`{{name}}` {{was}} locked by {{by}} on {{line}}{{via}}{{when}}, and a locked stream refuses this.",
      help: "Go through its reader or writer, or release the lock first.",
      here: "used here while locked",
      sites: { line: "locked here" },
    },
  },
  check: (project, file) =>
    reportFindings(project, file, ["conflict", "movedOutOfBorrow", "locked"], (finding) => {
      if (finding.kind === "movedOutOfBorrow") return { messageId: RESTRAINTS[finding.restraint] };
      if (finding.kind === "locked")
        return { messageId: finding.kind, ...describeCause(finding.cause, finding.node, "locked here") };
      const { interference, isMutable, loan, laterUse } = finding;
      return {
        messageId: finding.kind,
        data: { action: ACTIONS[interference], manner: isMutable ? "for writing" : "for reading" },
        sites: { line: loan, later: laterUse },
      };
    }),
});
