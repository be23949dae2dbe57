/**
 * The tests on which no finding may rest, because the run cannot tell how they go and the author can:
 *
 *     if (shape instanceof Circle) await reply.json();
 *     if (shape instanceof Square) await reply.text();       the second test may well rule the first out
 *
 * A finding stands only if it does whichever way they go. A sketch keeps such paths, since a closer look may know better.
 */
import type { Node } from "../../../compiler/tree.js";
import { EVERY } from "../../../contracts/contract.js";
import { FALSE, type Guard } from "../../machine/logic.js";
import { OBJECT_POINT, pointOf } from "../../machine/points.js";
import type { Debt, Flag, Guarded, Happening, Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { typeOfThing } from "../values/heap.js";
import { isStepped } from "../values/volatility.js";
import { declaredKinds, feasible } from "./feasible.js";
import { foregone } from "./foregone.js";
import { areRelated, isSameQuestion, tellsKind } from "./related.js";

type Doubt = (subject: Thing) => boolean;

/** The paths on which a use under a guard meets one of the happenings of a thing's flag. */
export function whereSurelyMet(
  run: Run,
  thing: Thing,
  flag: Flag,
  { guard, item }: Guarded<Happening>[number],
  used: Guard,
): Guard {
  const { logic, firstTests } = run;
  const deciding = logic.and(guard, used);
  if (run.inquiry.depth === 0 || !run.may(deciding)) return feasible(run, deciding);
  const causes = subjectsOf(run, guard);
  // A test of an element's position says which elements are meant, and that is not followed.
  const isElement = isWithinElement(thing) || causes.some(({ term }) => term?.operator === "pick");
  const happened = despite(
    run,
    guard,
    (subject) => isTally(run, subject) || (isElement && isPosition(subject)),
  );

  // A test within the happening's own branch is there because it can go either way.
  const branch = logic.and(item.path, item.guard);
  // A branch that no test leads to, as a handler is, shows in the choice that was made where it met the others.
  const meeting = Math.min(
    ...logic.levelsOf(guard).filter((level) => level >= item.levels && !run.subjects[level]),
  );
  const isAfterwards: Doubt = ({ level }) =>
    level >= item.levels && (level > meeting || !logic.implies(firstTests[level]!.path, branch));
  const mayExclude: Doubt = (subject) =>
    isAfterwards(subject) &&
    firstTests[subject.level]!.op !== item.op &&
    !firstTests[subject.level]!.isOfWayOut &&
    causes.some((cause) => areRelated(run, subject, cause));
  const mayHaveUndone: Doubt = (subject) => subject.level >= item.levels && run.endedPicks.has(subject);

  const possible = feasible(run, logic.and(happened, used));
  const witnessed = withWitnesses(run, possible, logic.without(used, run.when(flag)), isAfterwards);
  const isDoubted: Doubt = (subject) =>
    isBlurredSince(subject, item.things) || mayExclude(subject) || mayHaveUndone(subject);
  return despiteForegone(run, despite(run, witnessed, isDoubted), deciding);
}

/** The paths on which a debt that is unpaid under a guard is left behind. */
export function whereSurelyOwed(run: Run, { thing, isReleased }: Debt, guard: Guard, threw: boolean): Guard {
  if (run.inquiry.depth === 0 || !run.may(guard)) return feasible(run, guard);
  const unpaid = despite(run, guard, (subject) => isTally(run, subject));
  const possible = feasible(run, unpaid);
  // Tests of one value's kind, each with its release, are taken to leave no kind out. A way out that is written is meant.
  const isWrittenOut =
    threw || run.happenings(run.exit).some(({ item }) => item.trail.node.end !== run.node.body.at(-1)?.end);
  const tests = isReleased ? subjectsOf(run, isWrittenOut ? guard : possible) : [];
  const kinds = tests.filter((subject) => tellsKind(run, subject));
  const mayComplete: Doubt = (subject) =>
    kinds.includes(subject) &&
    kinds.some((other) => other.level < subject.level && areRelated(run, subject, other));
  const isAskedAgain: Doubt = (subject) =>
    tests.some((other) => other.level < subject.level && isSameQuestion(subject, other));
  const isDoubted: Doubt = (subject) =>
    isBlurredSince(subject, thing.id + 1) || mayComplete(subject) || isAskedAgain(subject);
  const typed = kinds.reduce((rest, kind) => run.logic.and(rest, declaredKinds(run, kind)), possible);
  return despiteForegone(run, despite(run, typed, isDoubted), guard);
}

/** Where a guard holds whichever member the walks that are over have met. */
export function despiteWalks(run: Run, guard: Guard): Guard {
  return despite(run, guard, (subject) => run.endedPicks.has(subject));
}

/** Whether something is done only to the elements at some positions, which a caller could not tell from the others. */
export function isByPosition(run: Run, thing: Thing, guard: Guard): boolean {
  return isWithinElement(thing) && subjectsOf(run, guard).some(isPosition);
}

function subjectsOf({ logic, subjects }: Run, guard: Guard): Thing[] {
  return logic.levelsOf(guard).flatMap((level) => subjects[level] ?? []);
}

function despite({ logic, subjects }: Run, guard: Guard, isDoubted: Doubt): Guard {
  return logic.project(guard, "every", (level) => !!subjects[level] && isDoubted(subjects[level]));
}

/** It is asked last, since finding out may take the analysis of a constructor or a module. */
function despiteForegone(run: Run, guard: Guard, deciding: Guard): Guard {
  const known = new Map(subjectsOf(run, guard).map((subject) => [subject.level, foregone(run, subject)]));
  const fixed = run.logic.fix(guard, (level) => {
    const value = known.get(level);
    return value === "object"
      ? OBJECT_POINT
      : typeof value === "object"
        ? pointOf(run.project, value.constant)
        : undefined;
  });
  // One that is not worked out, and only leads here, is taken to do so.
  const decisive = run.logic.levelsOf(deciding);
  return despite(run, fixed, ({ level }) => !!known.get(level) && decisive.includes(level));
}

/**
 * A value that only the paths of a happening have made, and that is tested once those have met the others, is there to
 * tell them apart. So it is taken to be true, as a message, an error or a time is.
 */
function withWitnesses(run: Run, wrong: Guard, harmless: Guard, isAfterwards: Doubt): Guard {
  const { logic, firstTests } = run;
  const otherwise = logic.and(run.path, harmless);
  if (otherwise === FALSE) return wrong;
  const matterOtherwise = logic.levelsOf(otherwise);
  const isWitness: Doubt = (subject) =>
    isAfterwards(subject) &&
    !matterOtherwise.includes(subject.level) &&
    mayWitness(run, firstTests[subject.level]!.tested);
  return subjectsOf(run, wrong)
    .filter(isWitness)
    .reduce((rest, witness) => logic.and(rest, run.within(witness, [1])), wrong);
}

/** What is declared to be a truth value, or perhaps to be missing, is an answer of its own. */
function mayWitness({ project }: Run, { holders, returnedBy, node }: Thing): boolean {
  const mayBe = (given: Node | undefined, ...kinds: string[]): boolean =>
    !!given && project.program.typeOf(given).settled.members.some(({ kind }) => kinds.includes(kind));
  return !!(holders ?? returnedBy) && !mayBe(node, "boolean", "absent") && !mayBe(returnedBy, "boolean");
}

/** What a run has let go of may be the very flag that rules a mistake out. */
function isBlurredSince(thing: Thing | undefined, things: number): boolean {
  return (
    !!thing &&
    thing.id >= things &&
    (thing.isBlurred ||
      isBlurredSince(thing.home?.owner, things) ||
      !!thing.term?.operands.some((operand) => isBlurredSince(operand, things)))
  );
}

function isWithinElement({ home }: Thing): boolean {
  return !!home && (home.key === EVERY || isWithinElement(home.owner));
}

/** A comparison with a length only keeps a loop within its list. */
function isPosition({ isCounter, term }: Thing): boolean {
  return isCounter || (!!term?.operands.some(isPosition) && !term.operands.some(({ isCount }) => isCount));
}

/** A count that a callee keeps, as of an object's users, stands for what one function cannot see. */
function isTally(run: Run, { isOutside, isCount, home, level }: Thing): boolean {
  if (!isOutside || isCount || !home || !run.firstTests[level]!.isByCallee) return false;
  return isStepped(run.project, home.variable ?? { key: home.key, type: () => typeOfThing(run, home.owner) });
}
