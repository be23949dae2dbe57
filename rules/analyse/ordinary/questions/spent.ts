/**
 * Use of a value after a transfer, a body read, a close or a consuming call:
 *
 *     await reply.json();        read {reply.body}
 *     reply.status;              read {reply.body}      beside the body, so fine
 *     await reply.text();        reported
 */
import { isDiscarded, receiverOf } from "../../../compiler/syntax.js";
import { NEEDS, OWNER, PIPED, VIEWED, type Trail } from "../../../contracts/contract.js";
import { isHandle } from "../../../contracts/resources.js";
import { CALLS, DISPOSED, type Access, type SpentState } from "../../../contracts/states.js";
import { DETACHING, ENDING_NAMES, HARMLESS, RESTARTING, CLOSING_NAMES } from "../../../models/conventions.js";
import { VIEW_TYPES } from "../../../models/language/collections.js";
import { DISTURBED } from "../../../models/web/streams.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import type { State } from "../../machine/state.js";
import type { Spending, Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import {
  existing,
  isMereNeed,
  logExact,
  logPossible,
  markEventful,
  nameOfThing,
  reach,
  typeOfThing,
} from "../values/heap.js";
import { mayRunOnce, runsOnce } from "../values/iterables.js";
import { asksIfClosed, blame, causeOf, culpritOf, innermost, isCaught, isForeseen } from "./blame.js";
import { checkLock, unlock, unlockHeldBy } from "./locks.js";
import { noteEmptied, release, settleByMethod } from "./owed.js";
import { type Cause } from "../../findings.js";

export interface Use {
  readonly access: Access;
  readonly member?: string;
  readonly trail: Trail;
  /** What the user calls the value here. */
  readonly name?: string;
  /** A use inside a callee is wrong only where the value was gone before the call as well. */
  readonly before?: State;
  /** The caller hears of it in another way. */
  readonly isOwn?: boolean;
  /** Its contract says on which paths this releaser is called. */
  readonly isToldRelease?: boolean;
  /** Work that a callee has left running makes it. */
  readonly isLeftRunning?: boolean;
}

export function use(run: Run, value: Value, how: Use, where = TRUE): void {
  const { access, member, trail } = how;
  const outlasts = run.side === "later" || run.state.isLate === "surely";
  if (access === "copy" || (access === "test" && member === undefined)) return;
  for (const { guard: own, item: thing } of value) {
    if (thing.isConstant) continue;
    const guard = run.logic.and(own, where);
    // A wait that nothing waits for holds nobody up.
    if (thing.isOutside && !how.isOwn && !(access === "wait" && run.side))
      logPossible(
        run,
        thing,
        { does: "use", access, member, outlasts },
        outlasts ? `late ${access}` : access,
        guard,
        trail,
      );
    if (!how.isOwn && mayBeGoneUnseen(run, thing, access))
      logExact(run, thing, { does: "use", access, member, isInTurn: true }, guard, trail);
    // A releaser that is read and not called, as in `.then(trx.commit)`, is there to be called later.
    if (
      thing.debt &&
      !how.isToldRelease &&
      (CALLS.includes(access) || (access === "read" && member !== undefined))
    )
      settleByMethod(run, thing, member, guard);
    // A helper that knows only the shape of a reader gives its lock back all the same.
    const { isEndedByCall, releasers } = thing.shape.resource ?? {};
    if (access === "call" && (member === undefined ? isEndedByCall : member === releasers?.[0]))
      unlockHeldBy(run, thing, guard, trail);
    if (access === "call" && CLOSING_NAMES.includes(member ?? "")) noteEmptied(run, thing);
    if (access === "write") thing.isWritten = true;
    else if (CALLS.includes(access)) thing.calledAt = ++run.time;
    if (thing.lock) checkLock(run, thing, guard, how);
    if (run.spent.length > 0) check(run, thing, guard, how);
    if (thing.cells?.has(OWNER) && CALLS.includes(access) && !ENDING_NAMES.includes(member ?? ""))
      use(run, existing(run, thing, OWNER), { ...how, name: undefined }, guard);
    if (access === "clone" || access === "return" || access === "keep") useContents(run, thing, guard, how);
  }
}

/** Only the caller knows whether its callback has used a value up, or whether its iterable can be walked twice. */
function mayBeGoneUnseen(run: Run, thing: Thing, access: Access): boolean {
  if (thing.spendings || thing.lock) return false;
  if (access === "walk" && thing.logged?.some(({ flag }) => run.may(run.when(flag)))) return true;
  const matters = access === "body" || access === "stream" || (thing.isEventful && access !== "test");
  const isRelayed = (each: Thing): boolean =>
    run.relayed.has(each) || (!!each.home && isRelayed(each.home.owner));
  return run.relayed.size > 0 && !run.isTurningAgain && matters && isRelayed(thing);
}

function check(run: Run, thing: Thing, guard: Guard, how: Use): void {
  for (const spending of thing.spendings ?? []) {
    if (spending.state.kind === "disposed" && how.access === "call" && RESTARTING.test(how.member ?? ""))
      run.lower(spending.flag, guard);
    else if (isForbidden(thing, spending.state, how)) report(run, thing, thing, spending, guard, how);
  }
  // A view is as dead as its buffer.
  for (const { guard: own, item: buffer } of how.member === VIEWED ? [] : existing(run, thing, VIEWED)) {
    for (const spending of buffer.spendings ?? [])
      if (isForbidden(buffer, spending.state, how))
        report(run, thing, buffer, spending, run.logic.and(guard, own), how);
  }
}

function isForbidden(thing: Thing, state: SpentState, { access, member = "" }: Use): boolean {
  if (state.refuses?.includes(access) || (access === "write" && state.frozen?.includes(member))) return true;
  if (access === "test" && (!state.tells || member in state.tells || member.startsWith("<")))
    return state.kind === "moved" && !state.harmless.includes(member);
  if (!state.forbids.includes(access === "test" ? "read" : access) || state.harmless.includes(member))
    return false;
  if (state.harmed) return state.harmed.includes(member);
  if (state.kind !== "disposed") return true;
  // An object's own methods know what still works.
  const isTidying =
    ENDING_NAMES.includes(member) ||
    DETACHING.test(member) ||
    thing.shape.resource?.releasers.includes(member);
  return (
    thing.root !== "this" && member !== "" && !isTidying && !(access === "call" && HARMLESS.test(member))
  );
}

/** A use of something that has a spent or locked object inside it. */
function useContents(run: Run, whole: Thing, start: Guard, how: Use): void {
  const { access, trail } = how;
  if (!whole.cells) return;
  reach(run, whole.alone, start, (thing, guard, through, from) => {
    if (thing === whole) return true;
    if (access === "clone" && (!through || through.variable || isMereNeed(through))) return false;
    if (access === "clone" && thing.isOutside && !from?.isOutside)
      logPossible(run, thing, { does: "use", access }, access, guard, trail);
    if (access === "clone" && thing.lock) checkLock(run, thing, guard, { ...how, name: undefined });
    for (const spending of thing.spendings ?? []) {
      const { state, flag } = spending;
      const isBody = through?.key === "body" && from === whole && access === "return";
      const isWrong =
        access === "clone"
          ? state.forbids.includes(access)
          : isBody
            ? state.unfitToReturn === "always" ||
              (!!state.unfitToReturn && isReadForNothing(run, whole, flag))
            : state.kind === "closed" && from === whole && !!through?.key.startsWith(NEEDS);
      const shown = through?.key === VIEWED ? from! : thing;
      if (isWrong) report(run, shown, thing, spending, guard, isBody ? how : { ...how, name: undefined });
    }
    return access === "clone";
  });
}

/** Whoever is returned a response expects its body, unless it was drained on purpose or has become a record. */
function isReadForNothing(run: Run, response: Thing, flag: number): boolean {
  const isRecord = [...response.cells!.values()].some(({ written }) => written) || response.isWritten;
  return (
    !isRecord &&
    run
      .happenings(flag)
      .some(
        ({ guard, item }) =>
          run.must(guard) && !item.trail.inner && !isDiscarded(item.trail.node) && !isConditional(item.trail),
      )
  );
}

function isConditional({ node }: Trail): boolean {
  for (let inner = node; inner.parent.kind !== "Function"; inner = inner.parent) {
    const { parent } = inner;
    if (/^(?:If|Conditional|Logical|Case)$/.test(parent.kind)) return true;
  }
  return false;
}

function report(
  run: Run,
  used: Thing,
  spent: Thing,
  { state, flag }: Spending,
  where: Guard,
  how: Use,
): void {
  const guard = how.before ? run.logic.and(where, run.when(flag, how.before)) : where;
  const culprit = culpritOf(run, spent, flag, guard, how.trail);

  if (!culprit || isForeseen(how) || (state.kind === "drained" && asksIfClosed(how.trail))) return;
  const isBody = state.kind === "bodyRead" && spent.home?.key === "body";
  const name = isBody
    ? (how.name?.replace(/\.body$/, "") ?? nameOfThing(spent.home!.owner))
    : (how.name ?? nameOfThing(used) ?? nameInside(how));
  const { node, inner } = how.trail;
  const cause: Cause = how.isLeftRunning
    ? { trail: culprit.trail, certainty: "outlasted" }
    : causeOf(run, culprit, run.logic.and(guard, run.when(flag)), where);
  // A loop that catches its failures gets over this one. A use after the loop does not, and is the one to show.
  const givesWay = cause.certainty === "iteration" && isCaught(node);
  if (!givesWay && !blame(run, culprit, spent, how.trail)) return;
  const isShown = (): boolean => !givesWay || blame(run, culprit, spent, how.trail);
  const finding = {
    kind: "useAfter",
    node,
    inner,
    name,
    state: state.kind,
    isView: used !== spent,
    cause,
  } as const;
  run.provisional.push({
    finding,
    stands: () => run.engine.settingOf(run, spent)?.constant !== null && isShown(),
  });
}

/** What a callee calls a value that its caller has no name for. */
function nameInside({ trail, member }: Use): string | undefined {
  const site = innermost(trail);
  const node =
    site.kind === "Call"
      ? receiverOf(site)
      : site.kind === "Member" && site.key === member
        ? site.object
        : site;
  return node?.kind === "Name" ? node.name : undefined;
}

/** Uses a value up. A release also meets its obligation, and gives back any lock that it holds. */
export function spend(
  run: Run,
  value: Value,
  given: SpentState,
  trail: Trail,
  where: Guard,
  isScoped = false,
  isOwn = false,
): void {
  for (const { guard: own, item: thing } of value) {
    const guard = run.logic.and(own, where);
    if (thing.isConstant || guard === FALSE) continue;
    const isLeftWhole = given.kind === "exhausted" && !runsOnce(run, thing);
    if (isLeftWhole && (!thing.isOutside || !mayRunOnce(typeOfThing(run, thing)))) continue;
    // A helper that disposes of any `Disposable` does not know what it was given.
    const state = (given === DISPOSED && thing.shape.resource?.afterRelease) || given;
    const isFirstRelease = isScoped ? run.logic.without(guard, whenReleased(run, thing)) : guard;
    if (!isLeftWhole) mark(run, thing, state, trail, isFirstRelease, isScoped);
    if (!isOwn) logExact(run, thing, { does: "spend", state }, guard, trail);
    // Whatever runs later may be what releases it.
    if (run.side && state.releases && thing.isOutside)
      logPossible(run, thing, { does: "keep", how: "stored" }, "stored", guard, trail);
    if (state.forbids.includes("body")) endPipe(run, thing, state, trail, guard);
    if (state.kind === "closed") noteEmptied(run, thing);
    if (!state.releases) continue;
    release(run, thing, guard);
    unlockHeldBy(run, thing, guard, trail);
    if (run.locked.length > 0) unlockByReleasersIn(run, thing, guard, trail);
    if (state.kind === "moved") spendHandlesIn(run, thing, state, trail, guard);
  }
}

/** A guard that is made of a releasing function calls it when it is released. */
function unlockByReleasersIn(run: Run, whole: Thing, start: Guard, trail: Trail): void {
  reach(run, whole.alone, start, (thing, guard, through) => {
    if (isMereNeed(through)) return false;
    if (thing.shape.resource?.isEndedByCall) unlockHeldBy(run, thing, guard, trail);
    return true;
  });
}

/** Calls a value that is not a function of the program's. It may be one that releases a resource. */
export function useAsFunction(run: Run, value: Value, trail: Trail): void {
  use(run, value, { access: "call", trail });
  for (const { guard, item } of value) {
    const { isEndedByCall, afterRelease } = item.shape.resource ?? {};
    if (isEndedByCall) spend(run, item.alone, afterRelease!, trail, guard);
  }
}

/** Once what comes out of a pipe is being read, the pipe may be over, and has then let go of its source. */
function endPipe(run: Run, output: Thing, state: SpentState, trail: Trail, guard: Guard): void {
  const source = state.releases
    ? []
    : existing(run, output, PIPED).filter(({ item }) => item.lock && run.may(run.when(item.lock.flag)));
  unlock(run, source, trail, guard);
  spend(run, source, DISTURBED, trail, guard);
}

function mark(
  run: Run,
  thing: Thing,
  state: SpentState,
  trail: Trail,
  guard: Guard,
  isScoped: boolean,
): void {
  if (!thing.spendings) run.spent.push(thing);
  let spending = (thing.spendings ??= []).find((each) => each.state === state);
  if (!spending) thing.spendings.push((spending = { state, flag: run.flag() }));
  if (state.isLastAct) run.lastActs.add(spending.flag);
  (thing.occasions ??= []).push({ path: run.path, trail });
  markEventful(thing);
  run.raise(spending.flag, guard, trail, isScoped ? { how: "scoped" } : undefined);
}

export function whenReleased(run: Run, { spendings = [] }: Thing): Guard {
  return spendings.reduce(
    (all, { state, flag }) => (state.releases ? run.logic.or(all, run.when(flag)) : all),
    FALSE,
  );
}

/** Plain members may still be read by whoever had them; handles and buffers go with what holds them. */
function spendHandlesIn(run: Run, whole: Thing, state: SpentState, trail: Trail, start: Guard): void {
  reach(run, whole.alone, start, (thing, guard, through) => {
    if (thing === whole) return true;
    if (!through || through.variable || isMereNeed(through) || through.key === VIEWED || whole.shape.resource)
      return false;
    const type = thing.name === undefined ? undefined : typeOfThing(run, thing);
    const isBinary = state.detaches && type?.mayBePlatform([...VIEW_TYPES, "ArrayBuffer"]);
    const goesAlong = type && (isBinary || isHandle(run.project, type));
    if (goesAlong) mark(run, thing, state, trail, guard, false);
    return !goesAlong;
  });
}

export function revive(run: Run, value: Value, trail: Trail, where: Guard): void {
  for (const { guard: own, item: thing } of value) {
    const guard = run.logic.and(own, where);
    for (const { state, flag } of thing.spendings ?? [])
      if (state.kind === "disposed") run.lower(flag, guard);
    if (thing.isOutside) logExact(run, thing, { does: "revive" }, guard, trail);
  }
}
