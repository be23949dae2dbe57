/** A field or a shared variable that receives a resource owns it. What becomes of it is a question for the whole program. */
import type { Declaration } from "../../compiler/declaration.js";
import {
  calleeName,
  consumerOf,
  contains,
  functionAround,
  isWritten,
  nodesIn,
} from "../../compiler/syntax.js";
import type { Class, FunctionNode, Node } from "../../compiler/tree.js";
import { isPath, type Effect } from "../../contracts/contract.js";
import type { Project } from "../../contracts/project.js";
import type { Finding } from "../findings.js";
import { innermost } from "../ordinary/questions/blame.js";
import { isAnyIterable } from "../ordinary/values/iterables.js";
import { accessesOf, mayMention } from "../ordinary/values/volatility.js";
import type { Deposit } from "./deposits.js";
import { SURVEY } from "./inquiries.js";
import { analysisOf, verdictOn } from "./summaries.js";

/** The resources that a function leaves where nothing releases them, or where another may still be. */
export function unreleasedDeposits(project: Project, depositor: FunctionNode): Finding[] {
  // What a module keeps from its start is meant to last as long as the process.
  const deposits = depositor.role === "topLevel" ? [] : verdictOn(project, depositor).deposits;
  return deposits.flatMap((deposit): Finding[] => {
    const { place, node, resource } = deposit;
    const mentions = resource.ignorable ? undefined : mentionsOf(project, deposit);
    const found = { node, name: typeof place === "string" ? place : place.name, resource };
    if (!mentions) return [];
    if (!isSeenTo(project, deposit, mentions)) return [{ kind: "neverReleasedField", ...found }];
    return replacesAnother(project, deposit, depositor) ? [{ kind: "overwritten", ...found }] : [];
  });
}

/** Undefined if the place is not the project's own, or if code that we cannot see may be meant to release it. */
export function mentionsOf(
  project: Project,
  { place, site, resource }: Pick<Deposit, "place" | "site"> & Partial<Deposit>,
): readonly Node[] | undefined {
  if (typeof place !== "string") return place.isExported ? undefined : place.references;
  const declarations =
    (site.kind === "Member" || site.kind === "Property") && site.key === place
      ? project.program.symbolOf(site)?.declarations
      : undefined;
  // The platform releases nothing that it only shows.
  const isKnown = ({ origin, owner }: Declaration): boolean =>
    origin === "project"
      ? owner?.kind === "class"
      : origin === "platform" && !!resource?.shownBy?.includes(place);
  if (!declarations?.length || !declarations.every(isKnown)) return undefined;
  if (declarations.some(({ owner }) => owner?.node?.kind === "Class" && isReachedByKey(owner.node, place)))
    return undefined;
  const accesses = accessesOf(project, place);
  project.program.expectSymbols(() => accesses);
  return accesses.filter((access) => mayMention(project, access, declarations));
}

/** Whether a class has the key as a value, as for `this[key]`, or goes through all its fields. */
function isReachedByKey(made: Class, key: string): boolean {
  return nodesIn(made.file, "Literal", "This").some((node) => {
    if (!contains(made, node)) return false;
    const consumer = consumerOf(node);
    return node.kind === "Literal"
      ? node.value === key && consumer.kind !== "Member"
      : consumer.kind === "Call" && ["values", "entries"].includes(calleeName(consumer) ?? "");
  });
}

function isSeenTo(project: Project, { place }: Deposit, mentions: readonly Node[]): boolean {
  const isRead = (node: Node): boolean =>
    !isWritten(node) || (node.parent.kind === "Assign" && node.parent.operator !== "");
  const readers = new Set(mentions.filter(isRead).map(functionAround));
  return [...readers].some((reader) => analysisOf(project, reader, 1).emptied?.has(place) ?? true);
}

/** An `open` is taken to be called once. One that replaces what the constructor made, or a frame, is not. */
function replacesAnother(
  project: Project,
  { place, site, resource, isBlind }: Deposit,
  depositor: FunctionNode,
): boolean {
  if (!isBlind || depositor.role === "constructor" || !isWritten(site) || hasOwnCaller(project, depositor))
    return false;
  // Each call may be given another element to show it in.
  if (site.kind === "Member" && site.object.kind !== "This" && resource.shownBy) return false;
  const made = depositor.parent.parent;
  const isFilled =
    made.kind === "Class" &&
    analysisOf(project, made.construct).deposits.some((each) => each.place === place);
  return isFilled || !!resource.isTransient;
}

/** A caller that is part of the same object or module may have emptied the place first. */
function hasOwnCaller(project: Project, node: FunctionNode): boolean {
  return !/^(?:Declare|Property)$/.test(node.parent.kind) || ownCallsOf(project, node).length > 0;
}

/** Where a function is called by its name, or a method is mentioned by its own object. */
export function ownCallsOf(project: Project, { parent }: FunctionNode): Node[] {
  if (parent.kind === "Declare" && parent.target.kind === "Name")
    return parent.target.variable!.references.filter((node) => consumerOf(node).kind === "Call");
  return accessesOf(project, (parent.kind === "Property" && parent.key) || "").filter(
    (node) => node.file === parent.file && node.kind === "Member" && node.object.kind === "This",
  );
}

/** A field of type `Iterable` promises to be walked again, which an iterator cannot be. */
export function iteratorsInFields(
  project: Project,
  made: Class,
  methods: readonly FunctionNode[],
): Finding[] {
  const effectsOf = (method: FunctionNode): readonly Effect[] =>
    analysisOf(project, method, SURVEY).contract.effects;
  const type = (): ReturnType<typeof project.program.typeOf> | undefined =>
    project.program.declarationOf(made).symbol?.declaredType;
  return methods.flatMap((method) =>
    iteratorsStoredBy(effectsOf(method)).flatMap(({ on, trail }): Finding[] => {
      const isHere = (effect: Effect): boolean => effect.on.join() === on.join();
      const walk = methods
        .map(effectsOf)
        .filter((effects) => !effects.some((effect) => effect.does === "store" && isHere(effect)))
        .flat()
        .find((effect) => effect.does === "spend" && effect.state.kind === "exhausted" && isHere(effect));
      if (!walk || !isAnyIterable(type()?.property(on[1]!)?.type)) return [];
      return [{ kind: "walkedOnce", node: trail!.node, name: `this.${on[1]}`, walk: innermost(walk.trail!) }];
    }),
  );
}

function iteratorsStoredBy(effects: readonly Effect[]): Effect[] {
  const iterators = effects.flatMap((effect) =>
    effect.does === "make" && effect.shape.runsOnce ? effect.on.join() : [],
  );
  return effects.filter(
    (effect) =>
      effect.does === "store" &&
      effect.on[0] === "this" &&
      effect.on.length === 2 &&
      effect.value?.some(({ value }) => isPath(value) && iterators.includes(value.join())),
  );
}
