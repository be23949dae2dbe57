/** Puts the flow analyses' findings into a rule's words. */
import { findingsOf } from "../analyse/file.js";
import type { Cause, Certainty, Finding, FindingOf } from "../analyse/findings.js";
import { ancestorsOf, calleeName, contains } from "../compiler/syntax.js";
import type { Node, SourceFile } from "../compiler/tree.js";
import type { Trail } from "../contracts/contract.js";
import type { Project } from "../contracts/project.js";
import type { Report, Step } from "../rule.js";
import { quoted } from "./library-calls.js";
import { abridged, TOO_DEEP } from "./wording.js";

type Description<Id extends string, SuggestionId extends string> = Omit<Report<Id, SuggestionId>, "site">;

export function* reportFindings<
  Kind extends Finding["kind"],
  Id extends string,
  SuggestionId extends string = never,
>(
  project: Project,
  file: SourceFile,
  kinds: readonly Kind[],
  describe: (finding: FindingOf<Kind>) => Description<Id, SuggestionId> | undefined,
): Generator<Report<Id | "tooComplex", SuggestionId>> {
  for (const finding of findingsOf(project, file, kinds)) {
    const report = describe(finding);
    if (!report) continue;
    const { node, name, inner } = finding as Finding;
    const chain = [
      ...stepsOf(inner, finding.kind === "leak" ? "acquired here" : "needed here"),
      ...(report.chain ?? []),
    ];
    const data = { name: name === undefined ? quoted(node) : abridged(name), ...report.data };
    yield { ...report, site: node, data, ...(chain.length > 0 && { chain }) };
  }
  for (const { node, name, reason = TOO_DEEP } of findingsOf(project, file, ["tooComplex"])) {
    const what = name
      ? `\`${name}\``
      : node === file.topLevel
        ? "The top level of this file"
        : "This function";
    yield { messageId: "tooComplex", site: node, isPoint: true, data: { what, reason } };
  }
}

function stepsOf(start: Trail | undefined, last: string): Step[] {
  const steps: Step[] = [];
  for (let step = start; step; step = step.inner)
    steps.push({ site: step.node, label: step.inner ? "which calls this" : last });
  return steps;
}

const CERTAINTY: Readonly<Record<Certainty, readonly [was: string, when: string]>> = {
  always: ["was already", ""],
  sometimes: ["may have been", ", on some paths"],
  iteration: ["was", ", in an earlier iteration"],
  rerun: ["was", ", in an earlier run of this callback"],
  recall: ["was", ", in an earlier call"],
  outlasted: ["may have been", ", before the work that this call leaves running"],
};

/** Fills `{{was}} … by {{by}} on {{line}}{{via}}{{when}}`. `label` goes under the line that really does it. */
export function describeCause(
  { trail, by = doerAt(trail.node), certainty }: Cause,
  use: Node,
  label: string,
): Required<Pick<Report, "data" | "sites" | "chain">> & Pick<Report, "origin"> {
  const [was, when] =
    CERTAINTY[certainty === "always" && isInFinaliserOf(use, trail.node) ? "sometimes" : certainty];
  const chain = stepsOf(trail.inner, label);
  const site = chain.at(-1)?.site as Node | undefined;
  return {
    data: { was, by, when },
    sites: { line: trail.node },
    chain,
    origin: site && { site, by: doerAt(site) },
  };
}

/** Each way into a `finally` block has its own copy, and what is certain in one need not be in the next. */
function isInFinaliserOf(use: Node, cause: Node): boolean {
  const finaliser = [...ancestorsOf(use)].find(
    (node) => node.parent.kind === "Try" && node.parent.finaliser === node && contains(node.parent, cause),
  );
  return !!finaliser && !contains(finaliser, cause);
}

/** What did it, as a message would put it. */
function doerAt(node: Node): string {
  const { parent } = node;
  if (parent.kind === "ForEach" && parent.source === node && node.kind !== "Call")
    return parent.over === "values" ? "`for…of`" : "`for await`";
  if (parent.kind === "Spread") return "the spread";
  if (node.kind === "Return") return "the caller";
  if (node.kind === "Name" && node.variable?.declaration === node) return "`using`";
  if (node.kind === "Function") return "the callback";
  if (node.kind !== "Call") return `\`${quoted(node)}\``;
  const name = calleeName(node);
  return name === undefined
    ? "the call"
    : `\`${node.isNew ? "new " : ""}${name.startsWith("Symbol.") ? `[${name}]` : name}()\``;
}
