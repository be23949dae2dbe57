/**
 * Some unknowns are no inputs: the program's text settles them, although the run has not worked them out.
 *
 *     const copying = new Sender({ transfer: false });
 *     copying.send(bytes);                    `copying.options.transfer` is false for good
 *     parse(reply, "raw");                    whatever `/json/.test(kind)` gives there, it gives every time
 */
import type { Constant } from "../../../compiler/tree.js";
import { OBJECT_POINT } from "../../machine/points.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { folded } from "../values/folding.js";
import { declaredTypeOf } from "./feasible.js";
import { typeOfThing } from "../values/heap.js";
import { isSurelyOfType } from "../values/operators.js";
import { KIND_TESTS, testedBy } from "./related.js";

/** A value that cannot vary. `isWhole` if what is in it cannot either. */
export type Foregone =
  { readonly constant: Constant } | { readonly isWhole: boolean; readonly isObject?: true };

const DEEPEST = 6;

export function foregone(run: Run, thing: Thing, depth = 0): Foregone | undefined {
  const { term, home, isOutside } = thing;
  if (term) return depth < DEEPEST ? ofTerm(run, term, depth) : undefined;
  if (!isOutside && !home) return ofKnown(thing);
  // A resource has the methods of its type and no others, whatever a helper that takes many kinds asks for.
  if (home?.owner.shape.resource && !home.owner.isOutside) return ofMember(run, thing);
  if (!isOutside) return undefined;
  const literal = declaredTypeOf(run, thing)?.literal;
  if (literal !== undefined) return { constant: literal };
  const setting = isOwnOption(run, thing) ? undefined : run.engine.settingOf(run, thing);
  return setting && !setting.isOutside ? ofKnown(setting) : undefined;
}

function ofKnown({ isConstant, constant, point, shape }: Thing): Foregone | undefined {
  if (isConstant) return { constant };
  if (point !== OBJECT_POINT) return shape.resource && { isWhole: false };
  return { isWhole: !!shape.isSealed || !!shape.closure, isObject: true };
}

function ofMember(run: Run, { home }: Thing): Foregone | undefined {
  const { owner, key } = home!;
  const type = typeOfThing(run, owner);
  if (key.startsWith("<") || type?.present.length !== 1 || type.present[0]!.kind !== "object")
    return undefined;
  const member = type.property(key);
  return !member ? { constant: undefined } : member.isMethod ? { isWhole: true, isObject: true } : undefined;
}

function ofTerm(
  run: Run,
  { operator, operands }: NonNullable<Thing["term"]>,
  depth: number,
): Foregone | undefined {
  if (operands.length === 0 || operator === "pick") return undefined;
  const isOfKind = KIND_TESTS.includes(operator);
  const known: Foregone[] = [];
  for (const operand of isOfKind ? [testedBy(operator, operands)] : operands) {
    // A list's length is as settled as the list is.
    const each = operand.isCount && operator === "contains" ? known[0] : foregone(run, operand, depth + 1);
    if (!each) return undefined;
    known.push(each);
  }
  if (operator === "contains" && "isWhole" in known[0]! && !known[0].isWhole) return undefined;
  if (isOfKind && isOfThatKind(run, operator, operands)) return { constant: true };
  const constants = known.flatMap((each) => ("constant" in each ? [each.constant] : []));
  const constant = constants.length === operands.length ? folded(operator, constants) : undefined;
  return constant === undefined ? { isWhole: true } : { constant };
}

/** Whether its type shows that a value has the member, or is of the platform's class. */
function isOfThatKind(run: Run, operator: string, [left, right]: readonly Thing[]): boolean {
  if (operator === "instanceof")
    return run.isGlobal(right!) && isSurelyOfType(typeOfThing(run, left!), [right!.home!.key]);
  const member =
    operator === "in" &&
    typeof left!.constant === "string" &&
    typeOfThing(run, right!)?.property(left!.constant);
  return !!member && !member.is("Optional");
}

/** A class's own flag is there to be set by its users, even if this program never does. That of a part is not. */
function isOwnOption(run: Run, thing: Thing): boolean {
  let root = thing;
  const holders: Thing[] = [];
  while (root.root === undefined && root.home) holders.push((root = root.home.owner));
  if (typeof root.root === "object" && root.root.how !== "this") return false;
  return !holders.slice(0, -1).some((holder) => {
    const { shape, cells } = run.engine.settingOf(run, holder) ?? {};
    return !!shape?.instanceOf || (!!cells && holder.home!.key.startsWith("<"));
  });
}
