/** Which tests are of one value, and so may go together in ways that a run does not know. */
import { LOOKUP } from "../../../models/conventions.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { isArithmetic } from "../values/folding.js";
import { typeOfThing } from "../values/heap.js";
import { calleeName } from "../../../compiler/syntax.js";

/** These ask only what kind of value their operand is. */
export const KIND_TESTS: readonly string[] = ["typeof", "instanceof", "in", "isArray"];
const DEEPEST = 6;

export function testedBy(operator: string, operands: readonly Thing[]): Thing {
  return operands[operator === "in" ? 1 : 0]!;
}

/** The value whose kind a thing tells, if it is such a test. */
export function kindTestedBy({ term }: Thing): Thing | undefined {
  return term && KIND_TESTS.includes(term.operator) ? testedBy(term.operator, term.operands) : undefined;
}

export function areRelated(run: Run, one: Thing, other: Thing): boolean {
  if (one === other || (!isOpaque(run, one) && !isOpaque(run, other))) return false;
  // What its kind says of a value's truth is known.
  if (kindTestedBy(one) === other || kindTestedBy(other) === one) return false;
  const sources = sourcesOf(run, other);
  return sourcesOf(run, one).some((source) => sources.includes(source));
}

/** Whether two things are what one method of one object has given, which may well be the same. */
export function isSameQuestion(one: Thing, other: Thing): boolean {
  const keyOf = ({ node }: Thing): string | undefined =>
    node?.kind === "Call" ? calleeName(node) : undefined;
  return !!one.receiver && one.receiver === other.receiver && keyOf(one) === keyOf(other);
}

/** Whether it tells which member of a union a value is. */
export function tellsKind(run: Run, thing: Thing): boolean {
  const tested = kindTestedBy(thing);
  return tested ? (typeOfThing(run, tested)?.members.length ?? 0) > 1 : isDiscriminant(run, thing);
}

/** A field whose type differs among the members of a union goes with the others that do. */
function isDiscriminant(run: Run, { home, root }: Thing): boolean {
  const members = (home && root === undefined && typeOfThing(run, home.owner)?.present) || [];
  const objects = members.filter(({ isPrimitive }) => !isPrimitive);
  return objects.length > 1 && new Set(objects.map((member) => member.property(home!.key)?.type)).size > 1;
}

/** Arithmetic gives another number, which is tested for itself. */
function isOpaque(run: Run, thing: Thing): boolean {
  return !!partsOf(run, thing) && !isArithmetic(thing.term?.operator ?? "");
}

/** What a value is worked out from. None for what is looked up, as a header is: its neighbours have nothing to do with it. */
function partsOf(run: Run, thing: Thing): readonly Thing[] | undefined {
  const { term, home, receiver } = thing;
  if (term?.operator === "call") return operandsOfCall(run, term.operands);
  if (term?.operator === "pick" || term?.operator === "header") return undefined;
  if (term)
    return KIND_TESTS.includes(term.operator) ? [testedBy(term.operator, term.operands)] : term.operands;
  if (home?.index) return [home.index.key];
  if (receiver && !run.isGlobal(receiver)) return [receiver];
  return home && isDiscriminant(run, thing) ? [home.owner] : undefined;
}

function operandsOfCall(run: Run, [callee, ...given]: readonly Thing[]): readonly Thing[] | undefined {
  const { home, root } = callee!;
  if (!home || root !== undefined || run.isGlobal(home.owner)) return given;
  if (LOOKUP.test(home.key)) return undefined;
  // Two functions of a module have nothing in common but their arguments.
  const isOfModule = typeof home.owner.root === "object" && !given.every(({ isConstant }) => isConstant);
  return isOfModule ? given : [home.owner, ...given];
}

function sourcesOf(run: Run, thing: Thing, depth = 0): Thing[] {
  if (thing.isConstant || depth > DEEPEST) return [];
  return partsOf(run, thing)?.flatMap((part) => sourcesOf(run, part.twin ?? part, depth + 1)) ?? [thing];
}
