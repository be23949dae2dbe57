import { hasInfallibleCloneMethod } from "./checks/repairs.js";
import { describeCause, reportFindings } from "./report/findings.js";
import { defineRule } from "./rule.js";

const CAUSE = "by {{by}} on {{line}}{{via}}{{when}}";

export default defineRule({
  name: "no-use-after-move",
  description: "Disallow using a value after it was moved, transferred, read, closed or disposed",
  preset: "recommended",
  wording: {
    moved: {
      problem: `\`{{name}}\` {{was}} moved ${CAUSE}.`,
      help: "Use it before that, lend it instead, or give away a clone.",
      here: "used here after the move",
      sites: { line: "moved here" },
    },
    partlyMoved: {
      problem: `\`{{name}}\` is not whole: \`{{part}}\` {{was}} moved ${CAUSE}.`,
      help: "Assign a new value to that field first, or use only the other fields.",
      here: "used here as a whole",
      sites: { line: "a part is moved here" },
    },
    transferred: {
      problem: `\`{{name}}\` {{was}} transferred ${CAUSE}, which leaves nothing usable behind.`,
      help: "Finish with it first, or transfer a copy.",
      here: "used here after the transfer",
      sites: { line: "transferred here" },
    },
    viewTransferred: {
      problem: `The buffer under \`{{name}}\` {{was}} transferred ${CAUSE}, which empties every view of it.`,
      help: "Finish with it first, or transfer a copy made with `slice()`.",
      here: "empty here",
      sites: { line: "its buffer is transferred here" },
    },
    bodyRead: {
      problem: `\`{{name}}\` {{was}} read ${CAUSE}, which consumes the body even when it fails.`,
      help: "Read it once and keep the result, or call `clone()` first.",
      here: "the body is needed again here",
      sites: { line: "the body is consumed here" },
    },
    drained: {
      problem: `\`{{name}}\` {{was}} consumed ${CAUSE}, and a stream runs only once.`,
      help: "Split it with `tee()` first, make a new stream, or keep it open with `preventClose` or `preventCancel`.",
      here: "used again here",
      sites: { line: "consumed here" },
    },
    exhausted: {
      problem: `\`{{name}}\` {{was}} walked to its end ${CAUSE}, and a second walk finds nothing.`,
      help: "Collect its items in an array first, or make it again.",
      here: "walked again here",
      sites: { line: "walked here" },
    },
    grown: {
      problem: `The memory under \`{{name}}\` may have been grown by {{by}} on {{line}}{{via}}, which empties every view of it.`,
      help: "Make the view again after the call.",
      here: "may be empty here",
      sites: { line: "the memory may grow here" },
    },
    begun: {
      problem: `\`{{name}}\` {{was}} begun ${CAUSE}, and its headers can no longer be changed.`,
      help: "Set them before that, or check `headersSent` first.",
      here: "sets a header here",
      sites: { line: "the headers are sent here" },
    },
    ended: {
      problem: `\`{{name}}\` {{was}} finished ${CAUSE}, and takes nothing more.`,
      help: "Finish it once, after all else, or check first whether it is still open.",
      here: "used here afterwards",
      sites: { line: "finished here" },
    },
    walkedOnce: {
      problem: "`{{name}}` is given an iterator, which runs only once, but {{line}} walks it on every call.",
      help: "Collect its items in an array.",
      here: "an iterator is stored here",
      sites: { line: "walked here" },
    },
    listedTwice: {
      problem: "`{{name}}` is in the transfer list twice, so the call throws.",
      help: "List it once. Views of one buffer are all transferred with it.",
      here: "transferred twice",
    },
    closed: {
      problem: `\`{{name}}\` {{was}} released ${CAUSE}.`,
      help: "Release it once, after its last use.",
      here: "used here after its release",
      sites: { line: "released here" },
    },
  },
  suggestions: { giveClone: "Give away `{{name}}.clone()` instead." },
  check: (project, file) =>
    reportFindings(project, file, ["useAfter", "listedTwice", "walkedOnce"], (finding) => {
      if (finding.kind === "listedTwice") return { messageId: finding.kind };
      if (finding.kind === "walkedOnce") return { messageId: finding.kind, sites: { line: finding.walk } };
      const { node, state, cause, part, isView, isMarked, name = "" } = finding;
      const plain = state === "disposed" ? "closed" : state;
      const site = cause.trail.node;
      const canClone = isMarked && part === undefined && hasInfallibleCloneMethod(project, site);
      const described = describeCause(cause, node, "used up here");
      return {
        ...described,
        messageId:
          part !== undefined ? "partlyMoved" : isView && state === "transferred" ? "viewTransferred" : plain,
        data: { ...described.data, part },
        suggestions: canClone
          ? [{ messageId: "giveClone", data: { name }, edits: [{ site, how: "after", text: ".clone()" }] }]
          : [],
      };
    }),
});
