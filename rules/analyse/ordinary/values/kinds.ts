/** Tests of what kind a value is. */
import type { Class, Constant } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import { ancestryOf } from "../../../contracts/targets.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import { NULL_POINT, UNDEFINED_POINT } from "../../machine/points.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { field, typeOfThing } from "./heap.js";
import { termOf } from "./terms.js";

export function isInstance(run: Run, thing: Thing, type: Thing): Guard {
  if (thing.isConstant) return FALSE;
  const { instanceOf } = thing.shape;
  const wanted = typeof type.root === "object" ? type.root.value : type.node;
  const ancestry = instanceOf && wanted?.kind === "Class" ? ancestryOf(run.project, instanceOf) : undefined;
  if (ancestry?.includes(wanted as Class)) return TRUE;
  // A base that a call or a variable gives may be any class.
  const base = ancestry?.at(-1)!.base;
  const isAllKnown =
    ancestry && (!base || (base.kind === "Name" && (!base.variable || base.variable.how === "import")));
  return isAllKnown ? FALSE : run.truth(termOf(run, "instanceof", [thing, type]).alone);
}

export function hasMember(run: Run, key: Thing, object: Thing): Guard {
  const name = key.constant;
  if (object.isConstant) return FALSE;
  if (
    !object.shape.isSealed ||
    object.cells?.has("length") ||
    typeof name !== "string" ||
    name in Object.prototype
  )
    return run.truth(termOf(run, "in", [key, object]).alone);
  return run.test(field(run, object.alone, name), ({ point }) => (point === UNDEFINED_POINT ? FALSE : TRUE));
}

export function isArray(run: Run, thing: Thing): Guard {
  if (thing.isConstant || thing.node?.kind === "Object" || thing.shape.closure) return FALSE;
  return thing.node?.kind === "Array" ? TRUE : run.truth(termOf(run, "isArray", [thing]).alone);
}

export function typeofTest(run: Run, kind: Thing, name: Constant): Guard {
  const subject = kind.term!.operands[0]!;

  if (name === "undefined") return run.within(subject, [UNDEFINED_POINT, NULL_POINT]);
  if (subject.shape.closure) return name === "function" ? TRUE : FALSE;
  if (subject.shape.isSealed || subject.shape.instanceOf) return name === "object" ? TRUE : FALSE;
  const { point } = run.constant(name)[0]!.item;
  return run.within(kind, [point!, point! + 1]);
}

export function isSurelyOfType(type: Type | undefined, names: readonly string[]): boolean {
  return !!type && type.present.length > 0 && type.present.every((member) => member.mayBePlatform(names));
}

/**
 * A wrapper that takes any `RequestInfo` is nearly always given a string, so where only the caller can tell, the
 * answer is an unknown that no finding may rest on.
 */
export function isOfType(run: Run, thing: Thing, operator: string): Guard {
  if (thing.isConstant || (thing.term && thing.term.operator !== "call")) return FALSE;
  const names = operator.split(" ").slice(1);
  const type = typeOfThing(run, thing);
  if (isSurelyOfType(type, names)) return TRUE;
  return thing.isOutside && type?.mayBePlatform(names)
    ? run.truth(termOf(run, operator, [thing]).alone)
    : FALSE;
}
