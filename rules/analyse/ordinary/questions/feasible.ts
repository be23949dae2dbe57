/** Before a finding is made, the paths that the types rule out are taken away. Until then, nobody asks for them. */
import type { Constant } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { ERR_POINT, FALSE_POINT, UNDEFINED_POINT } from "../../machine/points.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { typeOfThing } from "../values/heap.js";
import { kindTestedBy } from "./related.js";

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
  const tested = kindTestedBy(thing);
  if (tested) return tested.level < 0 ? TRUE : impliedBy(run, thing, tested);
  const type = declaredTypeOf(run, thing);
  if (!type || type.members.length === 0) return TRUE;
  const ranges = type.members.map((member) => {
    if (member.kind === "absent") return run.within(thing, [UNDEFINED_POINT, FALSE_POINT]);
    if (member.kind === "object" && (member.isCallable || member.properties.length > 0))
      return run.within(thing, [ERR_POINT]);
    if (member.kind === "boolean") return run.logic.or(isEqual(run, thing, true), isEqual(run, thing, false));
    if (member.literal !== undefined) return isEqual(run, thing, member.literal);
    return thing.isCount ? run.within(thing, [0]) : TRUE;
  });
  return ranges.reduce((all, range) => run.logic.or(all, range));
}

function isEqual(run: Run, thing: Thing, value: Constant): Guard {
  const { point } = run.constant(value)[0]!.item;
  return run.within(thing, [point!, point! + 1]);
}

/** What is an instance, or a function, is true. */
function impliedBy(run: Run, test: Thing, tested: Thing): Guard {
  const isObject = test.term!.operator === "typeof" ? isEqual(run, test, "function") : run.truth(test.alone);
  return run.logic.or(run.logic.not(isObject), run.within(tested, [ERR_POINT]));
}

/** A mention of a field may be narrowed, and an element may be missing whatever its type says. */
export function declaredTypeOf(run: Run, thing: Thing): Type | undefined {
  const { home, node, term, root } = thing;
  if (term || (home && root === undefined && home.variable)) return undefined;
  if (home && root === undefined) return typeOfThing(run, home.owner)?.property(home.key)?.type;
  const type = node && (node.kind === "Call" || node.kind === "Name") ? typeOfThing(run, thing) : undefined;
  // A query builder that is awaited stands for its rows.
  return type?.present.some((member) => member.kind === "object" && member.property("then"))
    ? undefined
    : type;
}

/** What a `typeof` can give, going by the declared type of its operand. */
export function declaredKinds(run: Run, kind: Thing): Guard {
  const { operator, operands = [] } = kind.term ?? {};
  const members = (operator === "typeof" && declaredTypeOf(run, operands[0]!)?.members) || [];
  const names = members.map((type) => (type.kind === "object" && type.isCallable ? "function" : type.kind));
  const isKnown =
    names.length > 0 &&
    names.every((name) => /^(?:absent|boolean|number|string|bigint|symbol|function)$/.test(name));
  const all = names.flatMap((name) => (name === "absent" ? ["undefined", "object"] : name));
  return isKnown ? all.reduce((any, name) => run.logic.or(any, isEqual(run, kind, name)), FALSE) : TRUE;
}
