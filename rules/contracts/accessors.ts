/** The members that are not plain fields. */
import type { Declaration } from "../compiler/declaration.js";
import type { FunctionNode, Member, PatternMember } from "../compiler/tree.js";
import { partOf } from "../models/model.js";
import { combined, isPath, RESULT, type Contract } from "./contract.js";
import { intrinsicDeclared, taggedDeclarations } from "./markers.js";
import { modelsByName, modelsOfGetter } from "./modelled.js";
import { perProject, type Project } from "./project.js";
import { namesType } from "./specifiers.js";
import { vocabularyOf } from "./vocabulary.js";

/** What reading or assigning a member runs. A getter that only gives another field is that field's key. */
export function accessorOf(
  project: Project,
  node: Member | PatternMember,
  how: "get" | "set",
): FunctionNode | Contract | string | undefined {
  const { getters, setters, stated } = vocabularyOf(project);
  const key = node.key ?? "";
  if (how === "get" && stated.has(key) && isLentBy(project, node)) return PART;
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

const PART: Contract = { effects: partOf("this"), throws: false };

/** Whether a tag or a setting says that a member needs the object that it is read from. */
function isLentBy(project: Project, node: Member | PatternMember): boolean {
  const { program, settings } = project;
  const isConfigured = settings.lends.some(
    ({ type, property = [] }) =>
      [property].flat().includes(node.key ?? "") &&
      namesType(project, type!, program.typeOf(node.kind === "Member" ? node.object : node.parent)),
  );
  if (isConfigured || !lendingMembersOf(project).has(node.key)) return isConfigured;
  return !!program
    .symbolOf(node)
    ?.declarations.some((each) => lendingMembersOf(project).get(node.key)!.includes(each));
}

/** The members of borrowck's own containers are followed by their markers. */
const lendingMembersOf = perProject((project): ReadonlyMap<string | undefined, readonly Declaration[]> => {
  const found = new Map<string | undefined, Declaration[]>();
  for (const each of taggedDeclarations(project)) {
    const isRead = each.kind === "getter" || (each.kind === "property" && !each.symbol?.type.isCallable);
    if (isRead && each.tags.some(({ name }) => name === "lends") && !intrinsicDeclared(each.owner))
      found.set(each.name, [...(found.get(each.name) ?? []), each]);
  }
  return found;
});

function fieldGivenBy({ effects: [only, other] }: Contract): string | undefined {
  const value =
    !other &&
    only?.does === "store" &&
    only.on[0] === RESULT &&
    only.on.length === 1 &&
    only.value?.[0]?.value;
  return value && isPath(value) && value.length === 2 && value[0] === "this" ? value[1] : undefined;
}
