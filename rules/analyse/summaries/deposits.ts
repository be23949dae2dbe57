/** What a run leaves in fields, and in variables that outlive it. */
import { classAround } from "../../compiler/syntax.js";
import type { FunctionNode, Node, Variable } from "../../compiler/tree.js";
import { LOCKED } from "../../contracts/contract.js";
import { DISPOSERS, type Resource } from "../../contracts/states.js";
import { CLOSING_NAMES } from "../../models/conventions.js";
import type { Cell, Thing } from "../machine/things.js";
import type { Run } from "../ordinary/run.js";
import { isElementKey } from "../ordinary/values/collections.js";
import { existing, isOnlyShown } from "../ordinary/values/heap.js";
import { rootOf } from "./exporter.js";

export interface Deposit {
  readonly place: string | Variable;
  /** The assignment, and the acquisition. */
  readonly site: Node;
  readonly node: Node;
  readonly resource: Resource;
  /** Nothing looked at what was there before, or at any state that could tell. */
  readonly isBlind: boolean;
}

export function depositsOf(run: Run): Deposit[] {
  return run.debts.flatMap(({ thing, resource, trail, owed, isOnlyCarried }) => {
    const holds = (cell: Cell): boolean => run.read(cell).some(({ item }) => item === thing);
    const cell = placeOf(thing);
    const list = cell && isElementKey(cell.key) ? cell.owner : undefined;
    const home = list ? (hasEnding(run.node) ? list.home : undefined) : cell;
    const site = list ? list.node : cell?.written?.node;
    if (
      !cell ||
      !site ||
      !home ||
      (resource.optional && !locksCallersStream(run, thing)) ||
      resource.mayLast ||
      !(isOnlyCarried || run.may(run.when(owed))) ||
      !holds(cell) ||
      holds(run.result)
    )
      return [];
    return {
      place: home.variable ?? home.key,
      site,
      node: trail.node,
      resource,
      isBlind: !list && isBlind(run, cell),
    };
  });
}

/** A collection may be a cache that is meant to last, unless its class has a way to be ended. */
function hasEnding(method: FunctionNode): boolean {
  return !!classAround(method)?.members.some(
    ({ key = "" }) => CLOSING_NAMES.includes(key) || DISPOSERS.includes(key),
  );
}

/** An element that shows a resource counts only if nothing else has it. */
function placeOf(thing: Thing): Cell | undefined {
  const { holders = [] } = thing;
  const others = holders.filter((cell) => !isOnlyShown(thing, cell));
  const isPassing = ({ owner, variable, key }: Cell): boolean =>
    variable ? !owner.isOutside && !variable.isCaptured : key === "";
  return (
    others.findLast(({ owner, written }) => owner.isOutside && written) ??
    (others.every(isPassing) ? holders.findLast((cell) => isOnlyShown(thing, cell)) : undefined)
  );
}

function isBlind(run: Run, cell: Cell): boolean {
  const isLookedAt = (thing: Thing): boolean =>
    thing.isEventful || thing.level >= 0 || !!thing.holders || run.log.some((entry) => entry.thing === thing);
  const isState = (subject: Thing | undefined): boolean =>
    !!subject && (subject.home?.owner === cell.owner || !!subject.term?.operands.some(isState));
  const isHandedOn = run.log.some(
    ({ thing, action }) =>
      thing === cell.owner && (action.does === "keep" || (action.does === "use" && action.access === "call")),
  );
  return !cell.initial?.some(({ item }) => isLookedAt(item)) && !run.subjects.some(isState) && !isHandedOn;
}

/** A stream that the object keeps too, or has opened itself, goes when the object does. */
function locksCallersStream(run: Run, thing: Thing): boolean {
  return existing(run, thing, LOCKED).some(
    ({ item }) => typeof rootOf(item).root === "number" && !item.holders?.some(({ written }) => written),
  );
}
