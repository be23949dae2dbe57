import { droppedIn, type Dropped } from "./checks/failures/dropped.js";
import { testedIn, type Tested } from "./checks/failures/tested.js";
import { consumerOf, wrapped } from "./compiler/syntax.js";
import { seesMarkers } from "./contracts/markers.js";
import type { Project } from "./contracts/project.js";
import { argumentText, quoted, suggestUsing } from "./report/library-calls.js";
import { defineRule, type Suggestion } from "./rule.js";

export default defineRule({
  name: "no-unhandled-err",
  description: "Disallow dropping a possible `Err`, or testing it for truth",
  preset: "recommended",
  wording: {
    failure: {
      problem: "`{{name}}` makes an `Err`, but nothing receives it, and the code after it runs on.",
      help: "Return it.",
      here: "dropped here",
    },
    result: {
      problem: "`{{name}}` may give an `Err`, which is dropped here.",
      help: "Test it with `isErr`, return it, or `unwrap` it. To ignore it on purpose, write `void` before it.",
      here: "dropped here",
    },
    content: {
      problem: "What `{{name}}` produces may hold an `Err`, which is dropped here.",
      help: "Take each result and test it with `isErr`. To ignore them on purpose, write `void` before the call.",
      here: "dropped here",
    },
    unread: {
      problem: "`{{name}}` may give an `Err`, which is put in a variable that nothing reads.",
      help: "Test it with `isErr`, return it, or `unwrap` it. To ignore it on purpose, write `void` instead.",
      here: "dropped here",
    },
    unstepped: {
      problem: "`{{name}}` does nothing by itself, so its block runs on past an `Err`.",
      help: "Write `yield*` before it.",
      here: "never run",
    },
    tested: {
      problem: "`{{name}}` may be an `Err`, which is an object, so this test takes it for a success.",
      help: "Test it with `isErr` first, or give it a fallback with `unwrapOr`.",
      here: "an `Err` counts as a success",
    },
  },
  suggestions: {
    unwrap: "Throw the failure, with `unwrap`.",
    ignore: "Ignore the failure on purpose, with `void`.",
    isErr: "Test it with `isErr`.",
  },
  *check(project, file) {
    if (!seesMarkers(project, file)) return;
    for (const dropped of droppedIn(project, file)) {
      const { node, as } = dropped;
      yield {
        messageId: as,
        site: node,
        data: { name: quoted(node) },
        suggestions: handlings(project, dropped),
      };
    }
    for (const tested of testedIn(project, file)) {
      const { node } = tested;
      yield {
        messageId: "tested",
        site: node,
        data: { name: quoted(node) },
        suggestions: tests(project, tested),
      };
    }
  },
});

function handlings(project: Project, { node, as }: Dropped): Suggestion<"unwrap" | "ignore">[] {
  const whole = wrapped(node);
  const ignore: Suggestion<"ignore"> = {
    messageId: "ignore",
    edits: [{ site: whole, how: "before", text: "void " }],
  };
  if (as === "content") return node.kind === "Name" || node.kind === "Member" ? [] : [ignore];
  if (as !== "result") return [];
  return [
    ...suggestUsing(project, "unwrap", "unwrap", whole, (name) => `${name}(${argumentText(whole)})`),
    ignore,
  ];
}

function tests(project: Project, { node, asksForSuccess }: Tested): Suggestion<"isErr">[] {
  const consumer = consumerOf(node);
  const isNegated = consumer.kind === "Unary";
  // The left side of `||` is a value as well as a condition.
  if (!asksForSuccess || (consumer.kind === "Logical" && consumer.operator !== "&&")) return [];
  const test = (isErr: string): string => `${isNegated ? "" : "!"}${isErr}(${argumentText(wrapped(node))})`;
  return suggestUsing(project, "isErr", "isErr", isNegated ? consumer : wrapped(node), test);
}
