/** Before a finding is made, the paths that the types rule out are taken away. Until then, nobody asks for them. */
import type { Type } from "../../../compiler/type.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { ERR_POINT, FALSE_POINT, UNDEFINED_POINT } from "../../machine/points.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { typeOfThing } from "../values/heap.js";

/** The paths that get here with a guard, less those that only a caller's types, or a value outside its type, could open. */
export function feasible(run: Run, guard: Guard): Guard {
  const { logic, subjects } = run;
  const isLatent = (level: number): boolean => !!subjects[level]?.term?.operator.startsWith("is ");
  let left = logic.fix(logic.and(run.path, guard), (level) => (isLatent(level) ? FALSE_POINT : undefined));
  for (const level of logic.levelsOf(left)) {
    const subject = subjects[level];
    if (subject && left !== FALSE) left = logic.and(left, rangeOf(run, subject));
  }
  return left;
}

function rangeOf(run: Run, thing: Thing): Guard {
  const type = declaredTypeOf(run, thing);
  if (!type || type.members.length === 0) return TRUE;
  const ranges = type.members.map((member) => {
    if (member.kind === "absent") return run.within(thing, [UNDEFINED_POINT, FALSE_POINT]);
    if (member.kind === "object" && (member.isCallable || member.properties.length > 0))
      return run.within(thing, [ERR_POINT]);
    if (member.literal === undefined) return TRUE;
    const { point } = run.constant(member.literal)[0]!.item;
    return run.within(thing, [point!, point! + 1]);
  });
  return ranges.reduce((all, range) => run.logic.or(all, range));
}

/** A mention of a field may be narrowed, and an element may be missing whatever its type says. */
function declaredTypeOf(run: Run, thing: Thing): Type | undefined {
  const { home, node, term, root } = thing;
  if (term || (home && root === undefined && home.variable)) return undefined;
  if (home && root === undefined) return typeOfThing(run, home.owner)?.property(home.key)?.type;
  return node && (node.kind === "Call" || node.kind === "Name") ? typeOfThing(run, thing) : undefined;
}

/**
 * Where a guard holds whatever has been blurred since the run had this many things. What a run has let go of may
 * be the very flag that rules a mistake out. A sketch keeps such paths, since a closer look may know better.
 */
export function despiteBlur(run: Run, guard: Guard, things: number): Guard {
  const isBlurred = (thing: Thing | undefined): boolean =>
    !!thing &&
    thing.id >= things &&
    (thing.isBlurred || isBlurred(thing.home?.owner) || !!thing.term?.operands.some(isBlurred));
  return run.inquiry.depth > 0
    ? run.logic.project(guard, "every", (level) => isBlurred(run.subjects[level]))
    : guard;
}
