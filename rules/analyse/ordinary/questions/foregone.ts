/**
 * Some unknowns are no inputs: the program's text settles them, although the run has not worked them out.
 *
 *     const copying = new Sender({ transfer: false });
 *     copying.send(bytes);                    `copying.options.transfer` is false for good
 *     parse(reply, "raw");                    whatever `/js(on)?/.test(kind)` gives there, it gives every time
 */
import type { Constant } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import { OBJECT_POINT } from "../../machine/points.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { folded } from "../values/folding.js";
import { typeOfThing } from "../values/heap.js";
import { declaredTypeOf } from "./feasible.js";
import { KIND_TESTS, testedBy } from "./related.js";

/** A value that cannot vary, as far as it is known. */
export type Foregone = { readonly constant: Constant } | "object" | "unknown";

const DEEPEST = 6;

export function foregone(run: Run, subject: Thing): Foregone | undefined {
  // A function that tests a setting itself means it to be changed. A callee may be written for other callers.
  const { isByCallee } = run.firstTests[subject.level]!;

  function valueOf(thing: Thing, depth: number): Foregone | undefined {
    const { term, home, isOutside } = thing;
    if (term)
      return depth < DEEPEST ? ofTerm(run, term, (operand) => valueOf(operand, depth + 1)) : undefined;
    if (!isOutside) return home ? ofMember(run, thing) : ofKnown(thing);
    const literal = declaredTypeOf(run, thing)?.literal;
    if (literal !== undefined) return { constant: literal };
    const setting = isByCallee && !isOwnOption(run, thing) ? run.engine.settingOf(run, thing) : undefined;
    return setting && !setting.isOutside ? ofKnown(setting) : undefined;
  }
  return valueOf(subject, 0);
}

function ofKnown({ isConstant, constant, point, shape }: Thing): Foregone | undefined {
  return isConstant ? { constant } : point === OBJECT_POINT ? "object" : shape.resource && "unknown";
}

/** A resource has the methods of its type and no others, whatever a helper that takes many kinds asks for. */
function ofMember(run: Run, { home }: Thing): Foregone | undefined {
  const { owner, key } = home!;
  const type = owner.shape.resource && !key.startsWith("<") ? soleTypeOf(run, owner) : undefined;
  if (type?.kind !== "object") return undefined;
  const member = type.property(key);
  return !member ? { constant: undefined } : member.isMethod ? "object" : undefined;
}

function ofTerm(
  run: Run,
  { operator, operands }: NonNullable<Thing["term"]>,
  valueOf: (operand: Thing) => Foregone | undefined,
): Foregone | undefined {
  // What is in a collection may vary although the collection does not.
  if (operands.length === 0 || operator === "pick" || operator === "contains") return undefined;
  const isOfKind = KIND_TESTS.includes(operator);
  // Any member may have been added to a record.
  if (operator === "in" && operands[1]!.node?.kind === "Object") return undefined;
  const constants: Constant[] = [];
  for (const operand of isOfKind ? [testedBy(operator, operands)] : operands) {
    const value = valueOf(operand);
    if (!value) return undefined;
    if (typeof value === "object") constants.push(value.constant);
  }
  const constant =
    constants.length === operands.length
      ? folded(operator, constants)
      : isOfKind
        ? byType(run, operator, operands)
        : undefined;
  return constant === undefined ? "unknown" : { constant };
}

/** What a test of its kind gives for a value that the run has seen made, and so knows the type of. */
function byType(run: Run, operator: string, operands: readonly Thing[]): Constant {
  const type = soleTypeOf(run, testedBy(operator, operands));
  if (operator === "typeof" && (type?.kind === "number" || type?.kind === "string")) return type.kind;
  if (type?.kind !== "object") return undefined;
  const [left, right] = operands;
  if (operator === "typeof") return type.isCallable ? "function" : "object";
  if (operator === "isArray") return type.mayBePlatform(["Array", "ReadonlyArray"]) || type.isTuple;
  if (operator === "in")
    return typeof left!.constant === "string" ? !!type.property(left!.constant) : undefined;
  if (run.isGlobal(right!)) return right!.home!.key === "Object" || type.mayBePlatform([right!.home!.key]);
  const made = typeOfThing(run, right!)?.symbol;
  return made?.is("Class") ? type.lineage.includes(made) : undefined;
}

function soleTypeOf(run: Run, thing: Thing): Type | undefined {
  const { returnedBy } = thing;
  const type = typeOfThing(run, thing) ?? (returnedBy && run.project.program.typeOf(returnedBy).settled);
  const [only, other] = type?.present ?? [];
  return other ? undefined : only;
}

/** A class's own flag is there to be set by its users, even if this program never does. That of a part is not. */
function isOwnOption(run: Run, thing: Thing): boolean {
  let root = thing;
  const holders: Thing[] = [];
  while (root.root === undefined && root.home) holders.push((root = root.home.owner));
  if (typeof root.root === "object" && root.root.how !== "this") return false;
  return !holders.slice(0, -1).some((holder) => !!run.engine.settingOf(run, holder)?.shape.instanceOf);
}
