/** Which tests are of one value, and so may go together in ways that a run does not know. */
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { isArithmetic } from "../values/folding.js";
import { typeOfThing } from "../values/heap.js";

/** These ask only what kind of value their operand is. */
export const KIND_TESTS: readonly string[] = ["typeof", "instanceof", "in", "isArray"];
const DEEPEST = 6;

export function testedBy(operator: string, operands: readonly Thing[]): Thing {
  return operands[operator === "in" ? 1 : 0]!;
}

export function areRelated(run: Run, one: Thing, other: Thing): boolean {
  if (one === other || (!isOpaque(run, one) && !isOpaque(run, other))) return false;
  const sources = sourcesOf(run, other);
  return sourcesOf(run, one).some((source) => sources.includes(source));
}

export function tellsKind(run: Run, thing: Thing): boolean {
  return thing.term ? KIND_TESTS.includes(thing.term.operator) : isOfUnion(run, thing);
}

/** The fields of a union go with one another as its members do. */
function isOfUnion(run: Run, { home, root }: Thing): boolean {
  const members = home && root === undefined ? typeOfThing(run, home.owner)?.present : undefined;
  return !!members && members.filter(({ isPrimitive }) => !isPrimitive).length > 1;
}

/** Arithmetic gives another number, which is tested for itself. */
function isOpaque(run: Run, thing: Thing): boolean {
  return thing.term ? !isArithmetic(thing.term.operator) : partsOf(run, thing) !== undefined;
}

/** What a value is worked out from, if it is. */
function partsOf(run: Run, thing: Thing): readonly Thing[] | undefined {
  const { term, home, receiver } = thing;
  if (term?.operator === "call") {
    const [callee, ...given] = term.operands;
    const owner = callee!.root === undefined ? callee!.home?.owner : undefined;
    // Two functions of `Math`, or of a module, have nothing in common.
    return owner &&
      !run.isGlobal(owner) &&
      (given.every(({ isConstant }) => isConstant) || typeof owner.root !== "object")
      ? [owner, ...given]
      : given;
  }
  if (term?.operator === "pick") return [];
  if (term)
    return KIND_TESTS.includes(term.operator) ? [testedBy(term.operator, term.operands)] : term.operands;
  if (home?.index) return [home.index.key];
  if (receiver && !run.isGlobal(receiver)) return [receiver];
  return home && isOfUnion(run, thing) ? [home.owner] : undefined;
}

function sourcesOf(run: Run, thing: Thing, depth = 0): Thing[] {
  if (thing.isConstant || depth > DEEPEST) return [];
  return partsOf(run, thing)?.flatMap((part) => sourcesOf(run, part.twin ?? part, depth + 1)) ?? [thing];
}
