/** The members that are not plain fields. */
import type { FunctionNode, Member, PatternMember } from "../compiler/tree.js";
import { combined, isPath, RESULT, type Contract } from "./contract.js";
import { modelsByName, modelsOfGetter } from "./modelled.js";
import type { Project } from "./project.js";
import { vocabularyOf } from "./vocabulary.js";

/** What reading or assigning a member runs. A getter that only gives another field is that field's key. */
export function accessorOf(
  project: Project,
  node: Member | PatternMember,
  how: "get" | "set",
): FunctionNode | Contract | string | undefined {
  const { getters, setters } = vocabularyOf(project);
  const key = node.key ?? "";
  const isNamedSo =
    how === "get" ? getters.has(key) || modelsByName(project).has(`get ${key}`) : setters.has(key);
  const symbol = isNamedSo || !project.filters ? project.program.symbolOf(node) : undefined;
  if (!symbol) return undefined;
  const models = how === "get" ? modelsOfGetter(project, symbol) : [];
  if (models.length > 0) return fieldGivenBy(combined(models)) ?? combined(models);
  const [only, other] = symbol.declarations.filter(({ kind }) => kind === `${how}ter`);
  // A class that is tagged has said itself what its members do.
  return other || only?.owner?.tags.length ? undefined : only?.implementation;
}

function fieldGivenBy({ effects: [only, other] }: Contract): string | undefined {
  const value =
    !other &&
    only?.does === "store" &&
    only.on[0] === RESULT &&
    only.on.length === 1 &&
    only.value?.[0]?.value;
  return value && isPath(value) && value.length === 2 && value[0] === "this" ? value[1] : undefined;
}
