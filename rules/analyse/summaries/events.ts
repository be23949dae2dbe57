/** What a run did to things that its caller has too. */
import { calleeName } from "../../compiler/syntax.js";
import type { Action, Effect, Path, Term } from "../../contracts/contract.js";
import { GROWS } from "../../models/web/memory.js";
import { FALSE, TRUE, type Guard } from "../machine/logic.js";
import type { State } from "../machine/state.js";
import type { Cell, Thing, Value } from "../machine/things.js";
import { innermost } from "../ordinary/questions/blame.js";
import { isByPosition } from "../ordinary/questions/doubts.js";
import type { Entry } from "../ordinary/records.js";
import type { Run } from "../ordinary/run.js";
import { rootOf } from "./exporter.js";
import { loanAt } from "./loans.js";
import { LARGEST_CONDITION, LARGEST_WAY_OUT, nearestOf, Summary, withinLimit } from "./summary.js";

/** Past this many nodes, the occasions on which one thing is done are told apart less. */
const LARGEST_UNION = 40;

export function cancellation(summary: Summary): Effect[] {
  const { logic, returned, cancelled } = summary.run;
  const guard = logic.restrict(summary.run.when(cancelled, returned), returned.path);
  return guard === FALSE ? [] : [{ does: "cancel", on: ["callee"], when: summary.when(guard, "some") }];
}

export function growth(summary: Summary): Effect[] {
  const { run } = summary;
  const guard = run.logic.restrict(run.when(run.grown, run.returned), run.returned.path);
  const [first] = run.happenings(run.grown, run.returned);
  return first ? [{ ...GROWS, trail: first.item.trail, when: summary.when(guard, "every") }] : [];
}

/** The uses and hand-overs, which do not depend on their order. */
export function possible(summary: Summary): Effect[] {
  const { run, exporter } = summary;
  const [uses, others]: [Effect[], Effect[]] = [[], []];
  // A listener may never run, or be there to stop a timer.
  const isListening = run.tasks.some(({ listens }) => listens);
  for (const entry of run.log) {
    const { action, thing, trail, isLate, flag } = entry;
    const part = summary.stakes.partOf(thing);
    const isAtStake =
      action.does === "use" && action.access !== "clone" ? part === "itself" : part !== "none";
    // Passing a value along does no harm. Whoever gets it may.
    if (action.does === "use" && (action.access === "return" || action.access === "keep")) continue;
    if (flag !== undefined || !(isAtStake || isTelling(action, thing))) continue;
    const inputs = isAtStake ? whenPossible(summary, entry) : TRUE;
    const on = exporter.pathOf(thing);
    const isLater = action.does === "keep" && action.how === "late" ? undefined : summary.isLater(isLate);
    if (action.does === "use") {
      if (!on) continue;
      const { access, member } = action;
      const when = summary.when(inputs, "every");
      const releases = releasesBy(run, thing, member);
      const isToldRelease = releases.length > 0;
      const outlasts = action.outlasts && !isListening;
      uses.push({ does: "use", access, member, isToldRelease, outlasts, on, trail, isLater, when });
      if (isToldRelease && isLeftOnlyByMishap(run, releases))
        others.push({ does: "keep", how: "doubted", on, trail, isLater, when, onReturn: false });
      continue;
    }
    const nearest = on ?? exporter.nearestPathOf(thing);
    const effect = on ? action : ({ does: "keep", how: "doubted" } as const);
    if (nearest) others.push({ on: nearest, trail, isLater, when: summary.when(inputs, "some"), ...effect });
  }
  return [...nearestOf(uses).kept, ...withinLimit(others)];
}

/** The entries in which a call of a member releases a thing. */
function releasesBy({ log }: Run, thing: Thing, member: string | undefined): Entry[] {
  return (thing.logged && member !== undefined ? log : []).filter(({ thing: other, action, trail }) => {
    const call = other === thing && action.does === "spend" && action.state.releases && innermost(trail);
    return call && call.kind === "Call" && calleeName(call) === member;
  });
}

/** A caller cannot tell the throw that any call may make from a rejection, and nobody is expected to plan for the first. */
function isLeftOnlyByMishap(run: Run, releases: readonly Entry[]): boolean {
  const leavesOpen = (state: State): boolean =>
    releases.reduce((open, { flag }) => run.logic.without(open, run.when(flag!, state)), state.path) !==
    FALSE;
  return leavesOpen(run.thrown) && !run.failures.some(leavesOpen);
}

/** The inputs with which it may be done. */
function whenPossible(summary: Summary, { guard, occasions = [guard, TRUE] }: Entry): Guard {
  const { logic, subjects } = summary.run;
  let all = FALSE;
  for (let at = 0; at < occasions.length && all !== TRUE; at += 2) {
    const here = logic.and(occasions[at]!, occasions[at + 1]!);
    const inputs = logic.project(here, "some", (level) => !isInput(summary, subjects[level]));
    all = at === 0 ? inputs : logic.bounded(logic.or(all, inputs), "some", LARGEST_UNION);
  }
  return all;
}

/** Whether a caller can have anything to say about an unknown. */
function isInput(summary: Summary, subject: Thing | undefined): boolean {
  if (!subject) return false;
  return subject.term
    ? subject.term.operator !== "call" && subject.term.operands.some((operand) => isInput(summary, operand))
    : subject.isOutside;
}

/** Where nothing that the function leaves behind tells which way it went, its own choices are as good as one. */
function inTermsOfInputs(summary: Summary, guard: Guard): Guard {
  const { run } = summary;
  const { logic } = run;
  const tells = (cell: Cell): boolean => {
    const value = run.read(cell, run.returned);
    return value.length > 1 && value.some(({ item }) => item.point !== undefined || item.isOutside);
  };
  if (!logic.isLarger(guard, LARGEST_WAY_OUT) || tells(run.result)) return guard;
  if (run.written.some((cell) => cell.owner.isOutside && tells(cell))) return guard;
  const isOwn = (level: number): boolean => !isInput(summary, run.subjects[level]);
  return logic.choose(
    run.choice(),
    logic.project(guard, "some", isOwn),
    logic.project(guard, "every", isOwn),
  );
}

/** An effect that happens on just the paths that its flag is up on. */
export function exact(summary: Summary, entry: Entry, merged: State | undefined): Effect[] {
  const { run, exporter } = summary;
  const { action, thing, trail, isLate, flag } = entry;
  const root = rootOf(thing);
  if (action.does === "lock" && action.isMutex && thing.lock?.isReleasedLater) return [];
  if (flag === undefined || (!root.isOutside && !exporter.exposed.has(root) && !root.isCallers)) return [];
  const guardIn = (state: State): Guard =>
    state.path === FALSE ? FALSE : run.logic.restrict(run.when(flag, state), state.path);
  const mayBlur = action.does === "spend" && !merged;
  // A caller judges a use before it knows the way out, so what that implies has to be said.
  const reached = action.does === "use" ? entry.guard : TRUE;
  const told = (guard: Guard): Guard =>
    mayBlur ? inTermsOfInputs(summary, guard) : run.logic.and(guard, reached);
  const [returns, throws] = [
    (merged && beforeItsOutcome(summary, entry, merged)) ?? told(guardIn(merged ?? run.returned)),
    merged ? FALSE : told(guardIn(run.thrown)),
  ];
  if (returns === FALSE && throws === FALSE) return [];
  const on = exporter.pathOf(thing);
  const isLater = summary.isLater(isLate);
  // That a method may end its own object is no reason to doubt the next call.
  const isUnsure =
    action.does === "spend" &&
    ((action.state.kind === "disposed" && returns !== TRUE) ||
      isByPosition(run, thing, guardIn(merged ?? run.returned)));
  const isTooFine =
    run.logic.isLarger(returns, LARGEST_CONDITION) || run.logic.isLarger(throws, LARGEST_CONDITION);
  const doubts: Effect[] = [];
  if (!on || isUnsure || isTooFine) {
    const how = action.does === "call" ? "handed" : "doubted";
    const nearest = root.isOutside ? exporter.nearestPathOf(thing) : undefined;
    if (nearest) doubts.push({ does: "keep", how, on: nearest, trail });
    for (const { item } of entry.given?.flat() ?? []) if (item.isOutside) exporter.omitted.push(item);
    if (!on || isUnsure || action.does === "call") return doubts;
  }
  const lends = loanAt(run, entry);
  const effect = {
    ...action,
    ...callDetails(summary, entry),
    ...(lends && { lends }),
    on,
    trail,
    isLater,
  } as Effect;
  const how = action.does === "unlock" || action.does === "revive" ? "some" : "every";
  // What a callback gives may be a resource, and only the caller knows.
  const passed: Effect[] = entry.result?.isPassedOn
    ? [{ does: "keep", how: "doubted", on: [exporter.localFor(entry.result)], trail, isLater }]
    : [];
  if (merged || returns === throws || (run.thrown.path === FALSE && !isLater))
    return [...doubts, { ...effect, when: summary.when(returns, how) }, ...passed];
  const sides = [
    [returns, true],
    [throws, false],
  ] as const;
  return [
    ...doubts,
    ...sides.flatMap(([guard, onReturn]) =>
      guard === FALSE ? [] : [{ ...effect, onReturn, when: summary.when(guard, how) }],
    ),
  ];
}

/**
 * When a callback runs, if the function may return or throw afterwards. That cannot depend on how this run or a
 * later one ends, and an earlier throw by unseen code is not worth telling apart.
 */
function beforeItsOutcome({ run }: Summary, entry: Entry, merged: State): Guard | undefined {
  const { flag, fails, guard } = entry;
  const { logic, returned, thrown, subjects } = run;
  if (!fails || [returned, thrown].some((state) => !logic.meets(state.path, run.when(flag!, state))))
    return undefined;
  const outcomes = new Set(
    run.log.flatMap((each) => (each.fails && each.fails.id >= fails.id ? each.fails : [])),
  );
  const own = logic.restrict(run.when(flag!, returned), returned.path);
  const runs = logic.and(
    guard,
    logic.project(own, "some", (level) => outcomes.has(subjects[level]!)),
  );
  // It must not seem to follow a release that is on another branch.
  const exactly = logic.and(merged.path, run.when(flag!, merged));
  return run.log.slice(0, run.log.indexOf(entry)).reduce((rest, earlier) => {
    const spent = earlier.action.does === "spend" ? run.when(earlier.flag!, merged) : FALSE;
    return logic.meets(exactly, spent) ? rest : logic.without(rest, logic.restrict(spent, merged.path));
  }, runs);
}

function callDetails(summary: Summary, { given, over, event, result, fails }: Entry): Partial<Effect> {
  const { exporter } = summary;
  const termOf = (value: Value): Term =>
    value.length === 1 ? exporter.termOf(value[0]!.item) : lost(summary, value);
  const list = over && termOf(over);
  return {
    ...(given && { arguments: over ? [["#element"]] : given.map(termOf) }),
    ...(Array.isArray(list) && { over: list as Path }),
    ...(event && { event: termOf(event) }),
    ...(result && { result: exporter.localFor(result) }),
    ...(fails && { fails: exporter.localFor(fails) }),
  };
}

function lost(summary: Summary, value: Value): Term {
  summary.exporter.omitted.push(...value.map(({ item }) => item));
  return [summary.exporter.localFor(summary.run.unknown())];
}

/** What a caller needs to hear even of a thing that it does not have at stake. */
function isTelling(action: Action, thing: Thing): boolean {
  const { root } = thing;
  // A callback may run after its maker has returned the response that it needs.
  if (action.does === "use" && action.access === "body") return typeof rootOf(thing).root === "object";
  if (action.does === "use")
    return action.access === "wait" || action.access === "call" || action.access === "walk";
  return action.does !== "keep" || typeof root === "number" || root === "this";
}
