/**
 * The tests on which no finding may rest, because the run cannot tell how they go and the author can:
 *
 *     if (shape instanceof Circle) await reply.json();
 *     if (shape instanceof Square) await reply.text();       the second test may well rule the first out
 *
 * A finding stands only if it does whichever way they go. A sketch keeps such paths, since a closer look may know better.
 */
import { isWritten, stepOf } from "../../../compiler/syntax.js";
import { type Variable, type Node } from "../../../compiler/tree.js";
import { EVERY } from "../../../contracts/contract.js";

import { FALSE, type Guard } from "../../machine/logic.js";
import { OBJECT_POINT, pointOf } from "../../machine/points.js";
import type { Debt, Flag, Guarded, Happening, Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { accessesOf, mayMention } from "../values/volatility.js";
import { feasible } from "./feasible.js";
import { foregone } from "./foregone.js";
import { areRelated, tellsKind } from "./related.js";
import { typeOfThing } from "../values/heap.js";

type Doubt = (subject: Thing, level: number) => boolean;

/** The paths on which a use under a guard meets what has happened to a thing. */
export function whereSurelyMet(
  run: Run,
  thing: Thing,
  flag: Flag,
  { guard, item }: Guarded<Happening>[number],
  used: Guard,
): Guard {
  if (run.inquiry.depth === 0 || !run.may(run.logic.and(guard, used)))
    return feasible(run, run.logic.and(guard, used));
  const causes = subjectsOf(run, guard);
  // A test of an element's position says which elements are meant, and that is not followed.
  const isElement = isWithinElement(thing) || causes.some(({ term }) => term?.operator === "pick");
  const happened = despite(
    run,
    guard,
    (subject) => isTally(run, subject) || (isElement && isPosition(subject)),
  );
  // A test within the happening's own branch is there because it can go either way.
  const isAfterwards = (level: number): boolean =>
    level >= item.levels &&
    !!run.firstTests[level] &&
    !run.logic.implies(run.firstTests[level].path, run.logic.and(item.path, item.guard));
  const mayExclude: Doubt = (subject, level) =>
    isAfterwards(level) &&
    run.firstTests[level]!.op !== item.op &&
    causes.some((cause) => areRelated(run, subject, cause));
  const both = withWitnesses(
    run,
    feasible(run, run.logic.and(happened, used)),
    run.logic.without(used, run.when(flag)),
    isAfterwards,
  );
  return despiteForegone(
    run,
    run.logic.and(guard, used),
    despite(
      run,
      both,
      (subject, level) =>
        isBlurredSince(subject, item.things) ||
        mayExclude(subject, level) ||
        (level >= item.levels && run.endedPicks.has(subject)),
    ),
  );
}

/** The paths on which a debt that is unpaid under a guard is left behind. */
export function whereSurelyOwed(run: Run, { thing, isReleased }: Debt, guard: Guard, threw: boolean): Guard {
  if (run.inquiry.depth === 0 || !run.may(guard)) return feasible(run, guard);
  const owed = feasible(
    run,
    despite(run, guard, (subject) => isTally(run, subject)),
  );
  // Tests of one value's kind, each with its release, are taken to leave no kind out. A way out that is written is meant.
  const isWrittenOut =
    threw || run.happenings(run.exit).some(({ item }) => item.trail.node.end !== run.node.body.at(-1)?.end);
  const kinds = subjectsOf(run, isWrittenOut ? guard : owed).filter((subject) => tellsKind(run, subject));
  const mayComplete: Doubt = (subject, level) =>
    isReleased &&
    kinds.includes(subject) &&
    kinds.some((other) => other.level < level && areRelated(run, subject, other));
  return despiteForegone(
    run,
    guard,
    despite(
      run,
      owed,
      (subject, level) => isBlurredSince(subject, thing.id + 1) || mayComplete(subject, level),
    ),
  );
}

/**
 * A value that only the paths of a happening have made, and that is tested once those have met the others, is there to
 * tell them apart. So it is taken to be true, as a message, an error or a time is.
 */
function withWitnesses(
  run: Run,
  both: Guard,
  harmless: Guard,
  isAfterwards: (level: number) => boolean,
): Guard {
  const { logic, firstTests } = run;
  const otherwise = logic.and(run.path, harmless);
  if (otherwise === FALSE) return both;
  const matterOtherwise = logic.levelsOf(otherwise);
  const isWitness = (level: number): boolean =>
    isAfterwards(level) && !matterOtherwise.includes(level) && mayWitness(run, firstTests[level]!.tested);
  return logic.fix(both, (level) => (isWitness(level) ? OBJECT_POINT : undefined));
}

/** A truth value is an answer of its own, and may be either. */
function mayWitness({ project }: Run, { holders, returnedBy, node = returnedBy }: Thing): boolean {
  const isTruth = (given: Node): boolean =>
    project.program.typeOf(given).settled.present.some(({ kind }) => kind === "boolean");
  return !!(holders ?? returnedBy) && !(node && isTruth(node));
}

function subjectsOf({ logic, subjects }: Run, guard: Guard): Thing[] {
  return logic.levelsOf(guard).flatMap((level) => subjects[level] ?? []);
}

function despite({ logic, subjects }: Run, guard: Guard, isDoubted: Doubt): Guard {
  return logic.project(guard, "every", (level) => !!subjects[level] && isDoubted(subjects[level], level));
}

/** It is asked last, since finding out may take the analysis of a constructor or a module. */
function despiteForegone(run: Run, deciding: Guard, guard: Guard): Guard {
  if (guard === FALSE) return guard;
  const known = new Map(subjectsOf(run, guard).map((subject) => [subject.level, foregone(run, subject)]));
  const fixed = run.logic.fix(guard, (level) => {
    const value = known.get(level);
    return (
      value && ("constant" in value ? pointOf(run.project, value.constant) : value.isObject && OBJECT_POINT)
    );
  });
  // One that is not worked out, and only leads here, is taken to do so.
  const decisive = run.logic.levelsOf(deciding);
  return despite(run, fixed, (_, level) => !!known.get(level) && decisive.includes(level));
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

/** Whether something is done only to the elements at some positions, which a caller could not tell from the others. */
export function isByPosition(run: Run, thing: Thing, guard: Guard): boolean {
  return isWithinElement(thing) && subjectsOf(run, guard).some(isPosition);
}

function isWithinElement({ home }: Thing): boolean {
  return !!home && (home.key === EVERY || isWithinElement(home.owner));
}

/** A comparison with a length only keeps a loop within its list. */
function isPosition({ isCounter, term }: Thing): boolean {
  return isCounter || (!!term?.operands.some(isPosition) && !term.operands.some(({ isCount }) => isCount));
}

/** A count that is kept across calls, as of an object's users, stands for what one function cannot see. */
function isTally(run: Run, { isOutside, isCount, home }: Thing): boolean {
  if (!isOutside || isCount || !home) return false;
  if (home.variable) return home.variable.references.some(isStepped);
  const steps = accessesOf(run.project, home.key).filter(isStepped);
  const declarations =
    steps.length > 0 ? typeOfThing(run, home.owner)?.property(home.key)?.declarations : undefined;
  return !!declarations && steps.some((step) => mayMention(run.project, step, declarations));
}

function isStepped(mention: Node): boolean {
  return isWritten(mention) && stepOf(mention.parent) !== undefined;
}
