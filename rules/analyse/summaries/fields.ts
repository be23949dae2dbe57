/** A field or a shared variable that receives a resource owns it. Something has to release what it holds. */
import { functionAround, isWritten } from "../../compiler/syntax.js";
import type { FunctionNode, Node } from "../../compiler/tree.js";
import type { Project } from "../../contracts/project.js";
import type { Finding } from "../findings.js";
import { accessesOf, mayMention } from "../ordinary/volatility.js";
import { analysisOf, type Deposit } from "./summaries.js";

export function unreleasedDeposits(project: Project, node: FunctionNode): Finding[] {
  return analysisOf(project, node)
    .deposits.filter((deposit) => !deposit.resource.ignorable && !isSeenTo(project, deposit, node))
    .map(({ place, node, resource }) => ({
      kind: "neverReleasedField",
      node,
      name: typeof place === "string" ? place : place.name,
      resource,
    }));
}

function isSeenTo(project: Project, deposit: Deposit, depositor: FunctionNode): boolean {
  const { place } = deposit;
  // What a module keeps from its start is meant to last as long as the process.
  if (
    depositor.role === "topLevel" ||
    (typeof place !== "string" && (place.isExported || place.owner.role !== "topLevel"))
  )
    return true;
  const mentions = typeof place === "string" ? mentionsOfField(project, deposit, place) : place.references;
  if (!mentions) return true;
  const readers = new Set(
    mentions
      .filter(
        (mention) =>
          !isWritten(mention) || (mention.parent.kind === "Assign" && mention.parent.operator !== ""),
      )
      .map(functionAround),
  );
  return [...readers].some((reader) => analysisOf(project, reader).emptied?.has(place) ?? true);
}

/** Undefined if the field is not the project's own, or if code that we cannot see may be meant to release it. */
function mentionsOfField(project: Project, { site }: Deposit, key: string): readonly Node[] | undefined {
  const declarations =
    site.kind === "Member" || site.kind === "Property"
      ? project.program.symbolOf(site)?.declarations
      : undefined;
  if (
    !declarations?.length ||
    declarations.some(({ origin, owner }) => origin !== "project" || owner?.kind !== "class")
  )
    return undefined;
  const accesses = accessesOf(project, key);
  project.program.expectSymbols(() => accesses);
  return accesses.filter((access) => mayMention(project, access, declarations));
}
