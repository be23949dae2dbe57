/** The findings of the flow analyses in one file, worked out once however many rules ask. */
import { ancestorsOf, contains, functionAround } from "../compiler/syntax.js";
import { lineOf } from "../compiler/text.js";
import type { Class, FunctionNode, Node, SourceFile } from "../compiler/tree.js";
import { seesMarkers } from "../contracts/markers.js";
import { perProject, remembered, type Project } from "../contracts/project.js";
import { isEventful } from "./filter.js";
import { isWeakLeak, type Finding, type FindingOf } from "./findings.js";
import { markedFindingsOf } from "./marked/analyse.js";
import { findOrderInversions, type Nesting } from "./ordinary/questions/lock-order.js";
import { prepare } from "./prepare.js";
import { forgottenCaptures } from "./summaries/continuations.js";
import { droppedContents } from "./summaries/drops.js";
import { iteratorsInFields, unreleasedDeposits } from "./summaries/fields.js";
import { tryMethods } from "./summaries/invariants.js";
import {
  engineOf,
  findingsOf as findingsOfRun,
  refusal,
  unfollowedOf,
  verdictOn,
} from "./summaries/summaries.js";
import { forgottenArguments } from "./summaries/takers.js";

export function findingsOf<Kind extends Finding["kind"]>(
  project: Project,
  file: SourceFile,
  kinds: readonly Kind[],
): FindingOf<Kind>[] {
  return analyseFile(project, file).filter((finding): finding is FindingOf<Kind> =>
    (kinds as readonly string[]).includes(finding.kind),
  );
}

const analyseFile = remembered((project, file: SourceFile): readonly Finding[] => {
  prepare(project, file);
  const eventful = file.functions.filter((node) => isEventful(project, node));

  const [marked, ordinary]: [Finding[], Finding[]] = [[], []];
  // One function after another, so that both analyses share its graph.
  for (const node of file.functions) {
    if (seesMarkers(project, file)) marked.push(...markedFindingsOf(project, node));
    const verdict = isEventful(project, node) ? verdictOn(project, node) : undefined;
    ordinary.push(...(verdict?.findings ?? []));
    if (verdict?.isAlone) unfollowedOf(project).add(node);
  }
  const findings = [
    ...marked,
    ...ordinary.filter((finding) => !isFieldsFault(project, finding)),
    ...eventful.flatMap((node) => unreleasedDeposits(project, node)),
    ...eventful.flatMap((node) => forgottenArguments(project, node)),
    ...file.functions.flatMap((node) => forgottenCaptures(project, node)),
    ...file.functions.flatMap((node) => droppedContents(project, node)),
    ...file.classes.flatMap((made) => findingsInMethods(project, made)),
    ...(nestingsIn(project, file).length > 0 ? orderInversionsOf(project) : []),
  ];
  return distinct(findings.filter(({ node }) => node.file === file));
});

function nestingsIn(project: Project, file: SourceFile): Nesting[] {
  prepare(project, file);
  return file.functions
    .filter((node) => isEventful(project, node))
    .flatMap((node) => verdictOn(project, node).nestings);
}

const orderInversionsOf = perProject((project) =>
  findOrderInversions(project.program.sources.flatMap((file) => nestingsIn(project, file))),
);

function findingsInMethods(project: Project, made: Class): Finding[] {
  const methods = made.members.flatMap(({ value, isStatic, form }) =>
    value?.kind === "Function" && !isStatic && form !== "value" ? value : [],
  );
  const matters = (node: FunctionNode): boolean => isEventful(project, node);
  try {
    const runs = tryMethods({ project, engine: engineOf(project) }, made, methods);
    return [
      ...runs.flatMap(findingsOfRun).filter(({ kind, node }) => kind !== "leak" && contains(made, node)),
      ...iteratorsInFields(project, made, [made.construct, ...methods].filter(matters)),
    ];
  } catch (error) {
    return [refusal(made.construct, error)];
  }
}

/** A resource that its class never releases is reported there, and not for each object of the class. */
function isFieldsFault(project: Project, finding: Finding): boolean {
  if (finding.kind !== "leak") return false;
  for (let step = finding.inner; step; step = step.inner) {
    const { node } = step;
    if (unreleasedDeposits(project, functionAround(node)).some((deposit) => deposit.node === node))
      return true;
  }
  return false;
}

const STATEMENTS = /^(?:Declare|Evaluate|If|Switch|Loop|ForEach|Return|Throw|Function)$/;

function statementOf(start: Node): Node {
  return [...ancestorsOf(start)].find(({ kind }) => STATEMENTS.test(kind)) ?? start;
}

/** A finaliser is seen once for each way through it, a loop twice, and a closure both alone and where it runs. */
function distinct(findings: readonly Finding[]): Finding[] {
  const seen = new Map<Node, Map<string, number>>();
  const kept: Finding[] = [];
  for (const finding of findings) {
    const { kind, node, name = "" } = finding;
    const isOwnStory = /^(?:leak|neverReleasedField|overwritten|dropped|tooComplex|redundantClone)$/.test(
      kind,
    );
    const isEscape = /^(?:borrowEscapes|outlivesOwner|resourceEscapes)$/.test(kind);
    const where = isOwnStory ? node : statementOf(node);
    const story = `${lineOf(node)} ${isOwnStory ? ("resource" in finding ? "leak" : kind) : isEscape ? "escape" : /^[^.[]*/.exec(name)![0]}`;
    const told = seen.get(where) ?? new Map<string, number>();
    seen.set(where, told);
    const at = told.get(story);
    if (at === undefined) told.set(story, kept.push(finding) - 1);
    else if (isWeakLeak(kept[at]!) && !isWeakLeak(finding)) kept[at] = finding;
  }
  return kept;
}
