/**
 * Resources that some path neither releases nor hands on:
 *
 *     const file = await open(path);     owed {file}
 *     if (empty) return;                 reported
 *     await file.close();                paid
 */
import { calleeName, contains, isDiscarded, unwrapped } from "../../../compiler/syntax.js";
import type { Node } from "../../../compiler/tree.js";
import { EVERY, ISSUED, OWNER, RELEASED_WITH, type Trail } from "../../../contracts/contract.js";
import { isDeferred } from "../../../contracts/markers.js";
import type { Resource } from "../../../contracts/states.js";
import { READING, TELLING_STATE } from "../../../models/conventions.js";
import type { Finding } from "../../findings.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { ERR_POINT, OBJECT_POINT, pointOf } from "../../machine/points.js";
import type { Cell, Debt, Happening, Leak, Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { isElementKey } from "../values/collections.js";
import { existing, isMereNeed, markEventful, reach, typeOfThing } from "../values/heap.js";
import { whereSurelyOwed } from "./doubts.js";
import { feasible } from "./feasible.js";

/** The clearest way out comes first. */
const RANKS: readonly (Happening["how"] | undefined)[] = [undefined, "return", "throw", "await", "call"];

export function acquire(run: Run, value: Value, resource: Resource, trail: Trail, where: Guard): void {
  const { logic } = run;
  for (const { guard, item: thing } of value) {
    if (thing.isConstant) continue;
    const flags = {
      isSettled: false,
      isReleased: false,
      isListed: false,
      isTakenOver: false,
      loopDepth: run.loopDepth,
      isPassedInLoop: false,
      isHandedOn: false,
      isLeftAtEnd: false,
      isEverLeft: false,
      isOnlyCarried: undefined,
    };
    if (!thing.debt) {
      thing.debt = {
        thing,
        resource,
        trail,
        isConditional: where !== TRUE,
        owed: run.flag(),
        lent: run.flag(),
        risked: run.flag(),
        leak: undefined,
        lentLeak: undefined,
        ...flags,
      };
      run.debts.push(thing.debt);
    }
    markEventful(thing);
    const isThere = logic.without(run.truth(thing.alone), run.within(thing, [ERR_POINT, OBJECT_POINT]));
    run.raise(thing.debt.owed, logic.and(logic.and(guard, where), isThere), trail);
  }
}

/** Notes the fields and variables in which a thing was found, as ones whose content is seen to. */
export function noteEmptied(run: Run, thing: Thing, isReleased = false): void {
  const note = ({ variable, key }: Cell): void =>
    void run.emptied.set(variable ?? key, isReleased || !!run.emptied.get(variable ?? key));
  // Releasing a part may be the way to release the whole, and a collection is seen to through its members.
  for (let { home } = thing; home; home = isReleased || isMember(home) ? home.owner.home : undefined)
    note(home);
  if (!thing.debt || thing.debt.isReleased) thing.holders?.forEach(note);
}

function isMember({ key }: Cell): boolean {
  return key === EVERY || isElementKey(key);
}

export function settle(run: Run, { debt }: Thing, guard: Guard, isCarried = false): void {
  if (!debt || !run.may(guard)) return;
  debt.isOnlyCarried = isCarried && debt.isOnlyCarried !== false;
  debt.isSettled = true;
  run.lower(debt.owed, guard);
  run.lower(debt.lent, guard);
}

/** Unseen code may have taken it over. If the function goes on to release it on every way back, it has not. */
export function lend(run: Run, { debt }: Thing, guard: Guard, trail: Trail): void {
  if (!debt || !run.may(guard)) return;
  debt.isOnlyCarried = false;
  debt.isSettled = true;
  run.raise(debt.lent, run.logic.and(guard, run.when(debt.owed)), trail);
  run.lower(debt.owed, guard);
}

/** What is released takes its parts along, but not what it only needs. */
export function release(run: Run, whole: Thing, start: Guard): void {
  if (whole.debt) whole.debt.isReleased = true;
  noteEmptied(run, whole, true);
  reach(run, whole.alone, start, (thing, guard, through) => {
    if (isMereNeed(through)) return false;
    settle(run, thing, guard);
    return true;
  });
}

export function settleByMethod(run: Run, thing: Thing, member: string | undefined, guard: Guard): void {
  const { resource } = thing.debt!;
  if (member === undefined ? !resource.callable : !resource.releasers.includes(member)) return;
  thing.debt!.isReleased ||= member === undefined || member === resource.releasers[0];
  settle(run, thing, guard);
}

/** At the start of a handler. */
export function noteCaught(run: Run, attempt: Node): void {
  for (const debt of run.debts) {
    for (const { guard, item } of contains(attempt, debt.trail.node) ? run.happenings(run.exit) : []) {
      const { how, trail } = forResource(debt, item);
      if (how === "call" || how === "release")
        run.raise(debt.risked, run.logic.and(guard, run.when(debt.owed)), trail, { how });
    }
  }
  run.lower(run.exit);
}

/** Notes the debts that the paths in hand leave unpaid. `kept` says when each is within the caller's reach. */
export function checkDebts(
  run: Run,
  debts: readonly Debt[],
  threw: boolean,
  kept: (debt: Debt) => Guard,
): void {
  const { logic } = run;
  for (const debt of debts) {
    const [owed, lent] = [run.when(debt.owed), run.when(debt.lent)];
    if (owed === FALSE && lent === FALSE) continue;
    const isLoose = logic.not(logic.or(kept(debt), goesWithOwner(run, debt.thing)));
    if (run.may(logic.without(owed, isLoose))) debt.isSettled = debt.isHandedOn = true;
    if (!threw && !debt.isSettled) debt.isEverLeft ||= feasible(run, logic.and(owed, isLoose)) !== FALSE;
    debt.leak = clearest(run, debt, debt.leak, logic.and(owed, isLoose), threw);
    if (threw) debt.lentLeak = clearest(run, debt, debt.lentLeak, logic.and(lent, isLoose), threw);
    else debt.isTakenOver ||= run.may(lent);
    if (!threw && debt.resource.isGuessed)
      debt.isLeftAtEnd ||= run.may(logic.and(logic.and(owed, isLoose), atEnd(run, debt.resource)));
    // What has leaked here is not the caller's to answer for.
    run.lower(debt.owed, isLoose);
  }
}

/** A part is released with its owner, and the function that has the owner answers for that. */
function goesWithOwner(run: Run, part: Thing): Guard {
  return run.test(existing(run, part, OWNER), (owner) =>
    owner.debt || (typeof owner.root === "object" && owner.root.owner.role !== "topLevel")
      ? TRUE
      : (owner.spendings ?? []).reduce(
          (any, { flag }) => run.logic.or(any, run.when(flag)),
          goesWithOwner(run, owner),
        ),
  );
}

/** The paths that leave by the function's last statement, after it, or with every release behind them. */
function atEnd(run: Run, { lastRelease }: Resource): Guard {
  const last = run.node.body.at(-1);
  const isLast = ({ trail: { node } }: Happening): boolean =>
    node.end === last?.end || (!!lastRelease && node.pos >= lastRelease.end);
  return run
    .happenings(run.exit)
    .reduce((rest, { guard, item }) => (isLast(item) ? rest : run.logic.without(rest, guard)), TRUE);
}

function clearest(
  run: Run,
  debt: Debt,
  known: Leak | undefined,
  guard: Guard,
  threw: boolean,
): Leak | undefined {
  const possible = whereSurelyOwed(run, debt, guard, threw);
  const leaking = debt.resource.isGiven ? despiteArguments(run, possible, debt.thing) : possible;
  if (leaking === FALSE || asksItsState(run, debt, leaking)) return known;
  const where = run.logic.without(leaking, run.when(debt.risked));
  const risks = run.happenings(debt.risked).filter((each) => run.logic.meets(each.guard, leaking));
  const exits = run.happenings(run.exit).filter((each) => run.logic.meets(each.guard, where));
  const ways = [...exits, ...risks].map(({ item }): Happening | undefined => forResource(debt, item));
  if (!threw && !run.logic.implies(where, run.when(run.exit))) ways.push(undefined);
  const rankOf = (exit: Happening | undefined): number => RANKS.indexOf(exit?.how);
  return ways
    .filter((exit) => (debt.resource.isOwedOnFailure ? isFailedRead(exit) : rankOf(exit) >= 0))
    .reduce<Leak | undefined>(
      (best, exit) => (!best || rankOf(exit) < rankOf(best.exit) ? { exit } : best),
      known,
    );
}

function isFailedRead(exit: Happening | undefined): boolean {
  if (exit?.how !== "await") return false;
  const { node } = exit.trail;
  const call = node.kind === "Await" ? unwrapped(node.expression) : node;
  return node.parent.kind === "ForEach" || (call.kind === "Call" && READING.test(calleeName(call) ?? ""));
}

/** A caller knows what it has passed, and so whether it has asked to keep the resource. */
function despiteArguments(run: Run, guard: Guard, resource: Thing): Guard {
  // Nor has it to release one that says it is released.
  const { tells = {} } = resource.debt!.resource.afterRelease;
  const isArgument = (thing: Thing | undefined, isOperand = false): boolean =>
    !!thing &&
    (thing === resource
      ? isOperand
      : typeof thing.root === "number" ||
        (thing.home?.owner === resource && thing.home.key in tells) ||
        isArgument(thing.home?.owner) ||
        !!thing.term?.operands.some((operand) => isArgument(operand, true)));
  return run.logic.project(guard, "every", (level) => isArgument(run.subjects[level]));
}

/** A way out that depends on whether the resource says it is open is taken to be that on which it is not. */
function asksItsState(run: Run, { thing, resource }: Debt, where: Guard): boolean {
  const isState = (level: number): boolean =>
    run.subjects[level]?.home?.owner === thing && TELLING_STATE.test(run.subjects[level].home.key);
  const isKind = (level: number): boolean =>
    !!run.subjects[level]?.term?.operator.startsWith("in") &&
    run.subjects[level].term.operands.includes(thing);
  // What came back may be something else of a union.
  if (
    run.logic.project(where, "every", isKind) === FALSE &&
    (typeOfThing(run, thing)?.present.length ?? 0) > 1
  )
    return true;
  const { tells = {} } = resource.afterRelease;
  const whenReleased = (level: number): number | undefined => {
    const key = isState(level) ? run.subjects[level]!.home!.key : "";
    return key in tells ? pointOf(run.project, tells[key]) : undefined;
  };
  return run.logic.project(where, "every", isState) === FALSE && run.logic.fix(where, whenReleased) !== FALSE;
}

/** Outside its read loop, code is not expected to give a lock back when something else fails; nor when its stream does. */
function forResource({ resource, thing }: Debt, exit: Happening): Happening {
  if (exit.how !== "await") return exit;
  if (exit.receiver === thing && resource.isLock) return { ...exit, how: "release" };
  return resource.isTrusted || (resource.isLock && !exit.isInLoop) ? { ...exit, how: "call" } : exit;
}

/** When each debt can be reached from some values. */
export function debtsWithin(run: Run, values: readonly Value[]): (debt: Debt) => Guard {
  const found = new Map<Debt, Guard>();
  for (const value of values) {
    reach(run, value, TRUE, ({ debt }, guard, through) => {
      if (through?.key === RELEASED_WITH || through?.key === ISSUED) return false;
      if (debt) found.set(debt, run.logic.or(found.get(debt) ?? FALSE, guard));
      return true;
    });
  }
  return (debt) => found.get(debt) ?? FALSE;
}

export function leaksOf(run: Run): Finding[] {
  const { debts } = run;
  return debts.flatMap((debt): Finding[] => {
    const { thing, resource, trail, isSettled, isReleased, isListed, isTakenOver } = debt;
    const leak =
      // No flag can matter to what nothing releases.
      (!isSettled && debt.isEverLeft ? { exit: undefined } : debt.leak) ??
      (isReleased && !isTakenOver && debt.lentLeak?.exit?.how !== "call" ? debt.lentLeak : undefined);
    if (!leak || (resource.optional && !isReleased) || (isListed && isSettled) || isLost(thing)) return [];
    if (resource.mayLast && isSettled && !isReleased) return [];
    // It is made for whoever is in a list, so the list is taken not to be empty.
    if (debt.isPassedInLoop && !isReleased) return [];
    if ((resource.ignorable && isDiscarded(trail.node)) || isRuledOutByType(run, debt)) return [];
    // A guess stands only if the function releases it on its way to a normal end.
    if (resource.isGuessed && ((debt.isHandedOn && !resource.isGiven) || debt.isLeftAtEnd)) return [];
    const place = leak.exit?.how === "call" ? undefined : replacedIn(debt, debts);
    if (place) return [{ kind: "overwritten", ...trail, name: place.variable?.name ?? place.key, resource }];
    const how = leak.exit?.how as "return" | "throw" | "await" | "call";
    const exit = leak.exit && (isSettled || how === "call") ? { how, node: leak.exit.trail.node } : undefined;
    return [
      {
        kind: "leak",
        ...trail,
        name: thing.name ?? ownerName(thing),
        resource,
        exit,
        isEverReleased: isSettled,
        isHandedOn: debt.isHandedOn,
      },
    ];
  });
}

/** A function that returns a resource in some of its overloads has not in one whose result cannot be released. */
function isRuledOutByType({ project }: Run, { thing, trail, resource, isConditional }: Debt): boolean {
  const isResult =
    !!trail.inner &&
    trail.node.kind === "Call" &&
    (thing.holders ?? []).every(({ owner, variable }) => variable ?? owner.id < 0);
  if (!isConditional || !isResult || resource.releasers.length === 0 || resource.callable) return false;
  return project.program
    .typeOf(trail.node)
    .settled.present.every(
      (type) =>
        !type.isUnknowable && !isDeferred(type) && !resource.releasers.some((key) => type.property(key)),
    );
}

export function isLost(start: Thing): boolean {
  const things = new Set([start]);
  for (const { holders = [] } of things) for (const { owner } of holders) things.add(owner);
  return [...things].some((thing) => thing.isLost);
}

/** The shared place in which a later run of the same callback put its own resource. */
function replacedIn({ thing, trail }: Debt, debts: readonly Debt[]): Cell | undefined {
  const place = thing.holders?.findLast(
    ({ written, variable, owner }) => written && (owner.isOutside || variable?.isCaptured),
  );
  const isHeldToo = (other: Debt): boolean =>
    other.thing !== thing && other.trail.node === trail.node && !!other.thing.holders?.includes(place!);
  return place && debts.some(isHeldToo) ? place : undefined;
}

/** A resource inside a wrapper goes by the wrapper's name. */
function ownerName({ holders = [] }: Thing): string | undefined {
  return holders.map(({ owner }) => owner.name).find(Boolean);
}
