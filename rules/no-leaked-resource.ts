import { createRule } from "./create-rule.js";
import type { Resource } from "./facts/effects.js";
import { keywordForUsing } from "./facts/repairs.js";
import { isCall } from "./facts/syntax.js";
import { lineOf, reportFindings } from "./flow-rule.js";
import type { Exit } from "./flow/graph.js";

const EXITS: Readonly<Record<Exit, string>> = {
  return: "the function returns",
  throw: "the function throws",
  await: "an awaited promise rejects",
  call: "a call throws",
};

function repairFor({ declaration, releasers: [releaser], callable }: Resource, isNamed: boolean): string {
  if (!isNamed) return "Keep it in a variable and release it";
  if (declaration) return `Declare it with \`${declaration}\``;
  if (callable) return "Call it in a `finally` block";
  return releaser?.startsWith("Symbol.")
    ? "Release it in a `finally` block"
    : `Call \`${releaser}()\` in a \`finally\` block`;
}

const HELP = "{{repair}}, or hand it to something that will release it.";

export default createRule({
  name: "no-leaked-resource",
  description: "Require every path to release a resource or hand it on",
  preset: "recommended",
  strict: "Assume that any call can throw",
  wording: {
    never: { problem: "`{{name}}` ({{type}}) is never released.", help: HELP, here: "acquired here" },
    atEnd: {
      problem: "`{{name}}` ({{type}}) is not released on some path to the end of the function.",
      help: HELP,
      here: "acquired here",
    },
    atExit: {
      problem: "`{{name}}` ({{type}}) is not released when {{event}} on line {{line}}.",
      help: HELP,
      here: "acquired here",
      sites: { line: "left unreleased here" },
    },
  },
  suggestions: { useUsing: "Declare it with `{{declaration}}`." },
  create: (context, facts) =>
    reportFindings(context, facts, ["leak"], ({ node, name, resource, exit, isEverReleased }) => {
      if (exit?.how === "call" && !context.options[0]?.strict) return undefined;
      const { declaration } = resource;
      const keyword = declaration && keywordForUsing(facts, node, declaration);
      return {
        messageId: exit ? "atExit" : isEverReleased ? "atEnd" : "never",
        data: {
          type: resource.name,
          repair: repairFor(resource, !isCall(node) || name !== context.sourceCode.getText(node)),
          event: exit && EXITS[exit.how],
          line: exit && lineOf(exit.node),
        },
        suggest: keyword
          ? [
              {
                messageId: "useUsing",
                data: { declaration },
                fix: (fixer) => fixer.replaceText(keyword, declaration),
              },
            ]
          : [],
      };
    }),
});
