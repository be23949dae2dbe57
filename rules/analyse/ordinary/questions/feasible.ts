/** Before a finding is made, the paths that the types rule out are taken away. Until then, nobody asks for them. */
import type { Type } from "../../../compiler/type.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { EMPTY_POINT, ERR_POINT, FALSE_POINT, OBJECT_POINT, UNDEFINED_POINT } from "../../machine/points.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { typeOfThing } from "../values/heap.js";
import { type Constant } from "../../../compiler/tree.js";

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
  if (thing.term?.operator === "typeof") return rangeOfKind(run, thing);
  const type = declaredTypeOf(run, thing);
  if (!type || type.members.length === 0) return TRUE;
  const ranges = type.members.map((member) => {
    if (member.kind === "absent") return run.within(thing, [UNDEFINED_POINT, FALSE_POINT]);
    if (member.kind === "object" && (member.isCallable || member.properties.length > 0))
      return run.within(thing, [ERR_POINT]);
    if (member.kind === "boolean") return run.logic.or(isEqual(run, thing, true), isEqual(run, thing, false));
    if (member.literal !== undefined) return isEqual(run, thing, member.literal);
    if (member.kind === "number") return run.within(thing, [EMPTY_POINT + 1]);
    return member.kind === "string" ? run.within(thing, [EMPTY_POINT, EMPTY_POINT + 1, OBJECT_POINT]) : TRUE;
  });
  return ranges.reduce((all, range) => run.logic.or(all, range));
}

function isEqual(run: Run, thing: Thing, value: Constant): Guard {
  const { point } = run.constant(value)[0]!.item;
  return run.within(thing, [point!, point! + 1]);
}

/** What `typeof` can give. */
function rangeOfKind(run: Run, kind: Thing): Guard {
  const { members = [] } = declaredTypeOf(run, kind.term!.operands[0]!) ?? {};
  const names = members.map(kindsOf);
  if (members.length === 0 || names.includes(undefined)) return TRUE;
  return names.flat().reduce((all, name) => run.logic.or(all, isEqual(run, kind, name)), FALSE);
}

function kindsOf(type: Type): string[] | undefined {
  if (type.kind === "absent") return ["undefined", "object"];
  if (type.kind === "object") return type.isCallable ? ["function"] : undefined;
  return /^(?:boolean|number|string|bigint|symbol)$/.test(type.kind) ? [type.kind] : undefined;
}

/** A mention of a field may be narrowed, and an element may be missing whatever its type says. */
export function declaredTypeOf(run: Run, thing: Thing): Type | undefined {
  const { home, node, term, root } = thing;
  if (term || (home && root === undefined && home.variable)) return undefined;
  if (home && root === undefined) return typeOfThing(run, home.owner)?.property(home.key)?.type;
  return node && (node.kind === "Call" || node.kind === "Name") ? typeOfThing(run, thing) : undefined;
}
