/**
 * Scoped resources that are still wanted when their scope releases them:
 *
 *     using file = openLog();
 *     const log = new Logger(file);      log holds file
 *     return log;                        released by `using`: reported at the return
 */
import { calleeName, contains, isDiscarded } from "../../../compiler/syntax.js";
import type { Node } from "../../../compiler/tree.js";
import { ENDING, type Trail } from "../../../contracts/contract.js";
import { isBorrow, markerAt } from "../../../contracts/markers.js";
import { ENDED } from "../../../contracts/states.js";
import { LOCATING } from "../../../models/conventions.js";
import type { FindingOf } from "../../findings.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import type { Thing, Value } from "../../machine/things.js";
import type { Task } from "../records.js";
import type { Run } from "../run.js";
import { isMereNeed, isOnlyShown, nameOfThing, reach } from "../values/heap.js";
import { feasible } from "./feasible.js";

type How = FindingOf<"resourceEscapes">["how"];

/** Results that do their work only when they are read. */
const LAZY_TYPES = [
  ...["Generator", "AsyncGenerator", "AsyncIterable", "AsyncIterableIterator", "AsyncIterator"],
  ...["ReadableStream", "WritableStream", "Readable", "Writable"],
];
const PATH_BUILDERS = ["join", "resolve", "URL", "pathToFileURL"];
const DEEPEST_LOCATION = 6;

/** What the result of unseen code goes on needing, going by its type. */
export function needsOfUnseen(
  run: Run,
  { operands, node, isCallers }: Thing,
): { needs: Value[]; isPromise: boolean } | undefined {
  if (!operands?.length || node?.kind !== "Call") return undefined;
  const type = run.project.program.typeOf(node);
  const isPromise = type.mayBePromise || !!type.numberIndex?.mayBePromise;
  if (!isPromise && (isCallers || !type.mayBePlatform(LAZY_TYPES))) return undefined;
  return {
    needs: operands.flatMap((value) => [value, ...value.flatMap(({ item }) => ownersOf(run, item, 0))]),
    isPromise,
  };
}

/** The things whose location or content a value is built from, as `join(folder.path, "a")` is. */
function ownersOf(run: Run, thing: Thing, depth: number): Value[] {
  const { home, node, term, operands } = thing;
  if (
    home &&
    (LOCATING.test(home.key) || (node && home.owner.shape.resource && isBorrow(markerAt(run.project, node))))
  )
    return [home.owner.alone];
  const holders = (thing.holders ?? []).filter(({ key, variable }) => !variable && LOCATING.test(key));
  if (holders.length > 0) return holders.map(({ owner }) => owner.alone);
  const isBuilt = node?.kind === "Call" && PATH_BUILDERS.includes(calleeName(node) ?? "");
  const parts = isBuilt
    ? (operands ?? []).flat().map(({ item }) => item)
    : term && /^(?:\+|text)/.test(term.operator)
      ? term.operands
      : [];
  return depth < DEEPEST_LOCATION ? parts.flatMap((part) => ownersOf(run, part, depth + 1)) : [];
}

/** At a return: reports what escapes although a scope has released it. */
export function checkDangling(run: Run, result: Value): void {
  if (!run.spent.some((thing) => scopedRelease(run, thing, TRUE))) return;
  for (const { guard, item } of run.happenings(run.exit)) {
    const { node } = item.trail;
    const value = node.kind === "Return" ? node.value : undefined;
    if (value)
      check(
        run,
        result,
        guard,
        value,
        result.every(({ item }) => item.shape.closure) ? "enclosed" : "returned",
      );
  }
  for (const cell of run.node.role === "topLevel" ? [] : run.written) {
    const isLasting = cell.owner.isOutside && (cell.variable?.owner.role ?? "topLevel") === "topLevel";
    if (isLasting && cell.written)
      check(
        run,
        // What the run has lost sight of may have been there from the start.
        run.read(cell).filter(({ item }) => item.home !== cell && !item.isBlurred),
        TRUE,
        cell.written.node,
        "stored",
      );
  }
  checkTasks(run, run.tasks);
}

function checkTasks(run: Run, tasks: readonly Task[]): void {
  for (const { waiting, how, needs, node, lasts } of tasks)
    if (how !== "given") check(run, needs, run.when(waiting), node, how, lasts);
}

/** When a callback's loan ends: reports the work that it has left running, and what it has returned. */
export function checkLoan(run: Run, tasks: readonly Task[], result: Value, site: Node | undefined): void {
  checkTasks(run, tasks);
  if (site) check(run, result, TRUE, site, "returned");
}

function scopedRelease(
  run: Run,
  { spendings = [] }: Thing,
  where: Guard,
  isMet = (guard: Guard): boolean => run.may(guard),
): { trail: Trail; isByName: boolean } | undefined {
  for (const { flag, state } of spendings) {
    const found = run
      .happenings(flag)
      .find(({ guard, item }) => item.how === "scoped" && isMet(run.logic.and(guard, where)));
    if (found) return { trail: found.item.trail, isByName: state === ENDED };
  }
  return undefined;
}

function check(run: Run, value: Value, start: Guard, site: Node, how: How, isPromised = false): void {
  if (start === FALSE) return;
  const promised = new Set<Thing>();
  const mentions = new Map<Thing, Node>();
  reach(run, value, start, (thing, guard, through, from) => {
    if (through?.key === ENDING || isOnlyShown(thing, through)) return false;
    if (how === "stored" && thing.isOutside && thing.home === through) return false;
    const isPromise =
      isPromised ||
      (!!from &&
        (promised.has(from) ||
          (!!from.deferred && !from.deferred.isLazy) ||
          (isMereNeed(through) && isPromiseThing(run, from))));
    if (isPromise) promised.add(thing);
    // A capture is blamed on its mention, if that is written at the site.
    const mention = through?.variable
      ? from?.shape.closure?.node.captures.get(through.variable)
      : from?.deferred?.mentions.get(thing);
    const inner =
      (from && mentions.get(from)) ??
      (mention && how !== "returned" && how !== "enclosed" && contains(site, mention) ? mention : undefined);
    if (inner) mentions.set(thing, inner);
    const release = scopedRelease(run, thing, guard, (both) => feasible(run, both) !== FALSE);
    // The work that a release leaves running is part of it.
    if (release && how === "late" && isOwnWork(release.trail, site)) return false;
    // A value of which we know only that it has a `close` may be worth keeping afterwards.
    const isKept =
      how === "stored" ||
      (how === "floating" && !isDiscarded(site)) ||
      (how === "returned" && isMadeElsewhere(from));
    if (release && !(release.isByName && isKept) && (how !== "floating" || isPromise)) {
      const isLate = how === "floating" && inner;
      report(run, thing, release.trail, inner ?? site, isLate ? "late" : how, isPromise && !inner);
      return false;
    }
    const unseen = needsOfUnseen(run, thing);
    for (const need of unseen?.needs ?? [])
      check(run, need, guard, inner ?? site, how, isPromise || unseen!.isPromise);
    return true;
  });
}

/** An object that the function did not construct itself may only remember where it came from. */
function isMadeElsewhere(holder: Thing | undefined): boolean {
  return !!holder?.shape.instanceOf && !(holder.node?.kind === "Call" && holder.node.isNew);
}

function isOwnWork({ node }: Trail, site: Node): boolean {
  return node === site || (node.kind === "Call" && contains(node.callee, site));
}

function isPromiseThing(run: Run, { node }: Thing): boolean {
  return !!node && run.project.program.typeOf(node).mayBePromise;
}

function report(run: Run, thing: Thing, trail: Trail, node: Node, how: How, isPromise: boolean): void {
  const name = trail.node.kind === "Name" ? trail.node.name : nameOfThing(thing);
  run.findings.push({
    kind: "resourceEscapes",
    node,
    name,
    how,
    isPromise,
    release: { trail, certainty: "always" },
  });
  run.blamed.set(trail.node, (run.blamed.get(trail.node) ?? new Set()).add(nameOfThing(thing)));
}

/** At the end of a `using`: reports a value that has been given to a new owner meanwhile. */
export function checkGiven(run: Run, scoped: Thing, trail: Trail): void {
  for (const { waiting, how, needs, node } of run.tasks) {
    if (how !== "given") continue;
    reach(run, needs, run.when(waiting), (thing, guard, through) => {
      if (thing === scoped && !isMereNeed(through) && run.may(guard))
        report(run, thing, trail, node, how, false);
      return !isMereNeed(through) && !thing.shape.closure;
    });
  }
}
