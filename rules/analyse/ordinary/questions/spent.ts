/**
 * Use of a value after a transfer, a body read, a close or a consuming call:
 *
 *     await reply.json();        read {reply.body}
 *     reply.status;              read {reply.body}      beside the body, so fine
 *     await reply.text();        reported
 */
import { isDiscarded, receiverOf } from "../../../compiler/syntax.js";
import { NEEDS, OWNER, VIEWED, type Trail } from "../../../contracts/contract.js";
import { CALLS, type Access, type SpentState } from "../../../contracts/states.js";
import { CLOSING_NAMES, DETACHING, ENDING_NAMES, HARMLESS, RESTARTING } from "../../../models/conventions.js";
import type { Cause } from "../../findings.js";
import { TRUE, type Guard } from "../../machine/logic.js";
import type { State } from "../../machine/state.js";
import type { Spending, Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { existing, isMereNeed, logExact, logPossible, nameOfThing, reach } from "../values/heap.js";
import { asksIfClosed, blame, causeOf, culpritOf, innermost, isCaught, isForeseen } from "./blame.js";
import { checkLock, unlockHeldBy } from "./locks.js";
import { noteEmptied, settleByMethod } from "./owed.js";
import { spend } from "./spending.js";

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
  const own = isBody
    ? (how.name?.replace(/\.body$/, "") ?? nameOfThing(spent.home!.owner))
    : (how.name ?? nameOfThing(used));
  const name = own ?? nameInside(how);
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

/** Calls a value that is not a function of the program's. It may be one that releases a resource. */
export function useAsFunction(run: Run, value: Value, trail: Trail): void {
  use(run, value, { access: "call", trail });
  for (const { guard, item } of value) {
    const { isEndedByCall, afterRelease } = item.shape.resource ?? {};
    if (isEndedByCall) spend(run, item.alone, afterRelease!, trail, guard);
  }
}
