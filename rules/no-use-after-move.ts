import { createRule } from "./create-rule.js";
import { hasInfallibleCloneMethod } from "./facts/repairs.js";
import { reportFindings, wordsFor } from "./flow-rule.js";

const CAUSE = "by {{by}} on line {{line}}{{when}}";

export default createRule({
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
    closed: {
      problem: `\`{{name}}\` {{was}} released ${CAUSE}.`,
      help: "Release it once, after its last use.",
      here: "used here after its release",
      sites: { line: "released here" },
    },
  },
  suggestions: { giveClone: "Give away `{{name}}.clone()` instead." },
  create: (context, facts) =>
    reportFindings(context, facts, ["useAfter"], ({ state, cause, part, isView, isMarked, name }) => {
      const canClone = isMarked && part === undefined && hasInfallibleCloneMethod(facts, cause.node);
      const plain = state === "disposed" ? "closed" : state;
      return {
        messageId:
          part !== undefined ? "partlyMoved" : isView && state === "transferred" ? "viewTransferred" : plain,
        data: { ...wordsFor(cause), part },
        suggest: canClone
          ? [
              {
                messageId: "giveClone",
                data: { name },
                fix: (fixer) => fixer.insertTextAfter(cause.node, ".clone()"),
              },
            ]
          : [],
      };
    }),
});
