import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { speaksFor, type RuleContext } from "./create-rule.js";
import type { FileFacts } from "./facts/file.js";
import { findingsOf } from "./flow/analyse.js";
import type { Cause, Certainty, Finding, FindingOf } from "./flow/findings.js";
import { abridged, TOO_DEEP } from "./report/wording.js";

type Report<Id extends string> = Pick<TSESLint.ReportDescriptor<Id>, "messageId" | "data" | "suggest">;

/** The listener of a rule that puts some kinds of the flow analysis's findings into words. */
export function reportFindings<Id extends string, Kind extends Finding["kind"]>(
  context: RuleContext<Id>,
  facts: FileFacts,
  kinds: readonly Kind[],
  describe: (finding: FindingOf<Kind>) => Report<NoInfer<Id>> | undefined,
): TSESLint.RuleListener {
  return {
    Program() {
      for (const finding of findingsOf(facts, ...kinds)) {
        const report = describe(finding);
        if (report)
          context.report({
            ...report,
            node: finding.node,
            data: { name: abridged(finding.name), ...report.data },
          });
      }
      for (const { node, name, reason = TOO_DEEP } of findingsOf(facts, "tooComplex")) {
        if (!speaksFor(context, "tooComplex")) break;
        const what = name
          ? `\`${name}\``
          : node.type === Syntax.Program
            ? "The top level of this file"
            : "This function";
        context.report({ loc: node.loc.start, messageId: "tooComplex", data: { what, reason } });
      }
    },
  };
}

export function lineOf(node: TSESTree.Node): number {
  return node.loc.start.line;
}

const CERTAINTY: Readonly<Record<Certainty, readonly [was: string, when: string]>> = {
  always: ["was already", ""],
  sometimes: ["may have been", ", on some paths"],
  iteration: ["was", ", in an earlier iteration"],
  rerun: ["was", ", in an earlier run of this callback"],
};

/** Fills `{{was}} … by {{by}} on line {{line}}{{when}}`. */
export function wordsFor({ node, by, certainty }: Cause): Record<"was" | "by" | "line" | "when", string> {
  const [was, when] = CERTAINTY[certainty];
  return { was, by, line: String(lineOf(node)), when };
}
