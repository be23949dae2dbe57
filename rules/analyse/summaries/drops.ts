/**
 * A field or a shared variable whose content the program releases owns it, so emptying it is no way to be done:
 *
 *     show(frame) { this.shown?.close(); this.shown = frame; }     `shown` owns its frame
 *     close() { this.shown = undefined; }                          reported
 */
import { calleeName, consumerOf, functionAround, isWritten, unwrapped } from "../../compiler/syntax.js";
import type { FunctionNode, Member, Name, Node, Variable } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import type { Path } from "../../contracts/contract.js";
import { elementsOf, isInstance } from "../../contracts/holding.js";
import type { Project } from "../../contracts/project.js";
import { resourceOf } from "../../contracts/resources.js";
import { scopedResultOf } from "../../contracts/scoped.js";
import { DISPOSERS, type Resource } from "../../contracts/states.js";
import { CLOSING_NAMES, ENDING_NAMES } from "../../models/conventions.js";
import { isEventful } from "../filter.js";
import type { Finding } from "../findings.js";
import { listClearedAt } from "../ordinary/values/collections.js";
import { accessesOf } from "../ordinary/values/volatility.js";
import { mentionsOf, ownCallsOf, unreleasedDeposits } from "./fields.js";
import { ALL } from "./inquiries.js";
import { analysisOf } from "./summaries.js";

/** A function with more callers than this, direct or not, is taken to have one that has done the releasing. */
const MOST_CALLERS = 12;

interface Store {
  readonly place: string | Variable;
  /** The variable, or the `this` that has the field. */
  readonly holder: Variable;
  readonly site: Name | Member;
}

export function droppedContents(project: Project, owner: FunctionNode): Finding[] {
  // A listener or a continuation may well run because the resource has ended.
  if (owner.role === "constructor" || consumerOf(owner).kind === "Call") return [];
  return owner.nodes.filter(emptiedAt).flatMap((node): Finding[] => {
    const store = storeAt(emptiedAt(node), owner);
    if (!store || !mayTearDown(owner, store) || !mayBeReleased(project, store)) return [];
    const resource = resourceIn(project, project.program.typeOf(store.site), 2);
    if (!resource || resource.ignorable || !isDropped(project, owner, store)) return [];
    const name = typeof store.place === "string" ? store.place : store.place.name;
    return [{ kind: "dropped", node: store.site, name, resource }];
  });
}

function emptiedAt(node: Node): Node | undefined {
  if (node.kind !== "Assign") return listClearedAt(node);
  const value = unwrapped(node.value);
  const isEmpty =
    value.kind === "Literal" ? value.value == null : value.kind === "Array" && value.elements.length === 0;
  return isEmpty && node.operator === "" ? node.target : undefined;
}

function storeAt(site: Node | undefined, owner: FunctionNode): Store | undefined {
  if (site?.kind === "Name" && site.variable && site.variable.owner !== owner)
    return { place: site.variable, holder: site.variable, site };
  const holder = site?.kind === "Member" && site.object.kind === "This" ? site.object.variable : undefined;
  return site?.kind === "Member" && holder && site.key ? { place: site.key, holder, site } : undefined;
}

/**
 * Code that starts afresh empties its fields too, and takes them to be empty. This is code that ends something
 * else, goes by the name of an ending, or has asked whether anything is there, and does not plainly release it.
 */
function mayTearDown({ name = "", nodes }: FunctionNode, { place, site }: Store): boolean {
  const uses = nodes
    .filter((node) =>
      node.kind === "Name" ? node.variable === place : node.kind === "Member" && node.key === place,
    )
    .filter((node) => node !== site);
  if (uses.some(isPlainlyReleased)) return false;
  return (
    [...ENDING_NAMES, ...DISPOSERS].includes(name.replace(/^[_#]/, "")) ||
    uses.some((use) => consumerOf(use).kind === "If") ||
    nodes.some((node) => node.kind === "Call" && isEnding(calleeName(node)))
  );
}

/** It goes by the name alone, to spare the compiler the questions about most fields. */
function mayBeReleased(project: Project, { place }: Store): boolean {
  return (typeof place === "string" ? accessesOf(project, place) : place.references).some(
    (mention) => isPlainlyReleased(mention) || isEventful(project, functionAround(mention)),
  );
}

function isEnding(key = ""): boolean {
  return CLOSING_NAMES.includes(key) || DISPOSERS.includes(key);
}

function isPlainlyReleased(mention: Node): boolean {
  const member = consumerOf(mention);
  return member.kind === "Member" && isEnding(member.key);
}

/** The value itself, or one in the collections and records that it is made of. */
function resourceIn(project: Project, type: Type, depth: number): Resource | undefined {
  const own = resourceOf(project, type);
  if (own || depth === 0 || type.isPrimitive || isInstance(type)) return own;
  return elementsOf(project, type)
    .map((element) => resourceIn(project, element, depth - 1))
    .find(Boolean);
}

function isDropped(project: Project, owner: FunctionNode, store: Store): boolean {
  const { place, holder } = store;
  const mentions = mentionsOf(project, store);
  if (!mentions || mentions.some((mention) => hasOtherOwner(project, mention))) return false;
  const fateIn = (node: FunctionNode): boolean | undefined => {
    const self = node.self ?? [...node.captures.keys()].find(({ how }) => how === "this");
    const path: Path =
      typeof place === "string" ? [node.self ? "this" : (self ?? holder), place, ALL] : [place, ALL];
    const { emptied, isAlone } = analysisOf(project, node, 1, [path]);
    return emptied?.get(place) ?? (emptied && !isAlone ? undefined : false);
  };
  const involved = new Set([owner]);
  for (const node of involved) {
    if (involved.size > MOST_CALLERS || fateIn(node) !== undefined) return false;
    for (const caller of ownCallsOf(project, node).map(functionAround))
      if (caller.role !== "constructor") involved.add(caller);
  }
  const readers = new Set(mentions.filter((node) => !isWritten(node)).map(functionAround));
  return (
    mentions.some((mention) => isPlainlyReleased(mention) || isFilledByHabit(project, mention)) ||
    [...readers].some(fateIn)
  );
}

/** It is given a result that the program takes to be its receiver's, and that is not reported where it is stored. */
function isFilledByHabit(project: Project, mention: Node): boolean {
  const { parent } = mention;
  const value = parent.kind === "Assign" && parent.target === mention ? unwrapped(parent.value) : undefined;
  const call = value?.kind === "Await" ? unwrapped(value.expression) : undefined;
  return (
    call?.kind === "Call" &&
    !!scopedResultOf(project, call) &&
    !unreleasedDeposits(project, functionAround(call)).some(({ node }) => node === call)
  );
}

/**
 * Code outside the class releases it; or it is the argument of a method, whose caller may go on owning it; or it
 * has come back from a call that was given it, as from a stack's `use`.
 */
function hasOtherOwner({ program }: Project, mention: Node): boolean {
  const { parent } = mention;
  if (mention.kind === "Member" && mention.object.kind !== "This" && isPlainlyReleased(mention)) return true;
  const value = parent.kind === "Assign" && parent.target === mention ? unwrapped(parent.value) : undefined;
  if (value?.kind === "Call" && !value.isNew)
    return value.arguments.some((argument) => program.typeOf(argument) === program.typeOf(value));
  const variable = value?.kind === "Name" ? value.variable : undefined;
  return variable?.how === "parameter" && /^(?:method|constructor)$/.test(variable.owner.role);
}
