/** What operators give. A comparison becomes a condition here, by what it means, and nowhere else. */
import type { Class, Constant } from "../../../compiler/tree.js";
import type { Type } from "../../../compiler/type.js";
import { ancestryOf } from "../../../contracts/targets.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import {
  ERR_POINT,
  FALSE_POINT,
  isWhole,
  NULL_POINT,
  OBJECT_POINT,
  UNDEFINED_POINT,
} from "../../machine/points.js";
import { sole, type Thing, type Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { field, typeOfThing } from "./heap.js";
import { folded } from "./folding.js";

/** Arithmetic on more combinations than this gives an unknown. */
const MOST_COMBINATIONS = 4;

export function compute(run: Run, operator: string, operands: readonly Value[]): Value {
  const guard = conditionOf(run, operator, operands);
  if (guard) return run.boolean(guard);
  if (operator === "err") return errValue(run);
  if (operator === "word") return run.map(operands[0]!, (text) => wordIn(run, text, operands.slice(1)));
  const [left, right] = operands.map((operand) => run.possible(operand));
  if (left && right && operands.length === 2 && left.length * right.length <= MOST_COMBINATIONS)
    return run.map(left, (a) => run.map(right, (b) => arithmetic(run, operator, a, b)));
  if (left && operands.length === 1) return run.map(left, (thing) => applied(run, operator, [thing]));
  const things = operands.map((operand) => sole(run.possible(operand)));
  return (things.includes(undefined) ? scalar(run) : termOf(run, operator, things as Thing[])).alone;
}

function scalar(run: Run): Thing {
  const thing = run.unknown();
  thing.term = { operator: "?", operands: [] };
  return thing;
}

function errValue(run: Run): Value {
  const thing = run.unknown();
  thing.point = ERR_POINT;
  return thing.alone;
}

function applied(run: Run, operator: string, operands: readonly Thing[]): Value {
  const result = operands.every(({ isConstant }) => isConstant)
    ? folded(
        operator,
        operands.map(({ constant }) => constant),
      )
    : undefined;
  return result === undefined ? termOf(run, operator, operands).alone : run.constant(result);
}

/** Equal operands give one thing. */
export function termOf(run: Run, operator: string, operands: readonly Thing[]): Thing {
  let key = operator;
  for (const { id } of operands) key += ` ${id}`;
  let thing = run.terms.get(key);
  if (!thing) {
    run.terms.set(key, (thing = run.unknown()));
    thing.term = { operator, operands };
    // A text that is made of an object URL leads to it, wherever that text goes.
    const shown =
      operator === "+" || operator.startsWith("text")
        ? operands.find(({ debt }) => debt?.resource.shownBy)
        : undefined;
    if (shown) run.fill(run.cell(thing, "<item>"), shown.alone);
  }
  return thing;
}

/** A thing as an unknown, if it has one, plus a whole number. */
function linear(thing: Thing): [base: Thing | undefined, offset: number] {
  if (thing.isConstant && isWhole(thing.constant)) return [undefined, thing.constant];
  const [base, step] = thing.term?.operator === "+" ? thing.term.operands : [];
  return step?.isConstant && isWhole(step.constant) ? [base, step.constant] : [thing, 0];
}

function arithmetic(run: Run, operator: string, a: Thing, b: Thing): Value {
  const [[base, offset], [other, step]] = [linear(a), linear(b)];
  if (other || (operator !== "+" && operator !== "-") || base?.isConstant)
    return applied(run, operator, [a, b]);
  const sum = operator === "+" ? offset + step : offset - step;
  if (!base) return run.constant(sum);
  return sum === 0 ? base.alone : termOf(run, "+", [base, run.constant(sum)[0]!.item]).alone;
}

/** Undefined if the operator does not give a truth value. */
export function conditionOf(run: Run, operator: string, operands: readonly Value[]): Guard | undefined {
  const { logic } = run;
  const [left, right] = operands as [Value, Value];
  const pairs = (test: (a: Thing, b: Thing) => Guard): Guard =>
    run.test(run.possible(left), (a) => run.test(run.possible(right), (b) => test(a, b)));
  switch (operator) {
    case "!":
      return logic.not(run.truth(left));
    case "===":
    case "==":
      return pairs((a, b) => equality(run, a, b, operator === "=="));
    case "!==":
    case "!=":
      return logic.not(pairs((a, b) => equality(run, a, b, operator === "!=")));
    case "<":
      return pairs((a, b) => isBelow(run, a, b));
    case ">":
      return pairs((a, b) => isBelow(run, b, a));
    case "<=":
      return logic.not(pairs((a, b) => isBelow(run, b, a)));
    case ">=":
      return logic.not(pairs((a, b) => isBelow(run, a, b)));
    case "instanceof":
      return pairs((a, b) => isInstance(run, a, b));
    case "in":
      return pairs((key, object) => hasMember(run, key, object));
    case "isArray":
      return run.test(left, (thing) => isArray(run, thing));
    case "isErr":
      return run.test(left, (thing) => run.within(thing, [ERR_POINT, OBJECT_POINT]));
    case "mentions":
      return pairs((text, word) =>
        logic.and(mentions(run, text, word), word.constant ? run.truth(text.alone) : TRUE),
      );
    case "some":
      return run.test(left, (list) => hasTrueMember(run, list));
    case "contains":
      return pairs((list, wanted) => contains(run, list, wanted));
    default:
      return operator.startsWith("is ")
        ? run.test(left, (thing) => isOfType(run, thing, operator))
        : undefined;
  }
}

function equality(run: Run, a: Thing, b: Thing, isLoose: boolean): Guard {
  if (a === b) return TRUE;
  if (a.isConstant && !b.isConstant) return equality(run, b, a, isLoose);
  if (b.isConstant) {
    const point = b.point!;
    if (isLoose && point <= NULL_POINT) return run.within(a, [UNDEFINED_POINT, FALSE_POINT]);
    if (a.term?.operator === "typeof") return typeofTest(run, a, b.constant);
    const [base, offset] = isWhole(b.constant) ? linear(a) : [a, 0];
    return base ? run.within(base, [point - offset, point - offset + 1]) : offset === point ? TRUE : FALSE;
  }
  // An object that was made here is none that was there before.
  const isNew = (thing: Thing): boolean => thing.point === OBJECT_POINT && !thing.isOutside;
  if ((isNew(a) && (isNew(b) || b.isOutside)) || (isNew(b) && a.isOutside)) return FALSE;
  return difference(run, a, b, (at) => [at, at + 1]);
}

function isInstance(run: Run, thing: Thing, type: Thing): Guard {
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

function hasMember(run: Run, key: Thing, object: Thing): Guard {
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

function isArray(run: Run, thing: Thing): Guard {
  if (thing.isConstant || thing.node?.kind === "Object" || thing.shape.closure) return FALSE;
  return thing.node?.kind === "Array" ? TRUE : run.truth(termOf(run, "isArray", [thing]).alone);
}

function typeofTest(run: Run, kind: Thing, name: Constant): Guard {
  const subject = kind.term!.operands[0]!;

  if (name === "undefined") return run.within(subject, [UNDEFINED_POINT, NULL_POINT]);
  if (subject.shape.closure) return name === "function" ? TRUE : FALSE;
  if (subject.shape.isSealed || subject.shape.instanceOf) return name === "object" ? TRUE : FALSE;
  const { point } = run.constant(name)[0]!.item;
  return run.within(kind, [point!, point! + 1]);
}

function isBelow(run: Run, a: Thing, b: Thing): Guard {
  const isOdd = (thing: Thing): boolean => thing.isConstant && !isWhole(thing.constant);
  if (isOdd(a) || isOdd(b)) return run.truth(applied(run, "<", [a, b]));
  return difference(run, a, b, (at) => [-Infinity, at]);
}

/** When `a - b`, less its constant part, lies in the range that `rangeAt` gives for the point at which they are equal. */
function difference(
  run: Run,
  a: Thing,
  b: Thing,
  rangeAt: (point: number) => [from: number, to: number],
): Guard {
  const [[left, leftOffset], [right, rightOffset]] = [linear(a), linear(b)];
  const [from, to] = rangeAt(rightOffset - leftOffset);
  if (left === right) return from <= 0 && 0 < to ? TRUE : FALSE;
  const isTurned = !left || (!!right && right.id < left.id);
  const [first, second] = isTurned ? [right!, left] : [left, right];
  const subject = second ? termOf(run, "-", [first, second]) : first;
  if (second && from !== -Infinity) subject.isMatched = true;
  const [low, high] = isTurned ? [1 - to, 1 - from] : [from, to];
  return low === -Infinity
    ? run.logic.not(run.within(subject, [high]))
    : run.within(subject, high === Infinity ? [low] : [low, high]);
}

/** A text has one of the words that it is searched for at most, and so is taken to be that word. */
function mentions(run: Run, text: Thing, word: Thing): Guard {
  if (
    typeof text.constant === "string" &&
    word.isConstant &&
    sole(wordIn(run, text, [word.alone]))!.isConstant
  )
    return text.constant.includes(String(word.constant)) ? TRUE : FALSE;
  if (!word.isConstant || text.isConstant) return run.truth(termOf(run, "has", [text, word]).alone);
  const subject = termOf(run, "word", [text]);
  const words = termOf(run, "words", [text]);
  const known = wordsSoughtIn(run, text);
  if (!known.includes(word)) words.operands = [...(words.operands ?? []), word.alone];
  // A word that is part of another may be there with it.
  const [wanted, overlaps] = [
    String(word.constant),
    (a: string, b: string): boolean => a.includes(b) || b.includes(a),
  ];
  const { point } = known.find(({ constant }) => overlaps(String(constant), wanted)) ?? word;
  const isSameWord = known.includes(word) || point === word.point;
  return run.logic.and(
    run.within(subject, [point!, point! + 1]),
    isSameWord ? TRUE : run.truth(termOf(run, "has", [text, word]).alone),
  );
}

export function wordsSoughtIn(run: Run, text: Thing): Thing[] {
  return (termOf(run, "words", [text]).operands ?? []).map((each) => each[0]!.item);
}

/** Which of the words that a callee searches a text for it has. A pattern is not tried. */
function wordIn(run: Run, text: Thing, given: readonly Value[]): Value {
  const words = given.map((word) => String(sole(word)?.constant));
  const { constant } = text;
  if (typeof constant !== "string") return termOf(run, "word", [text]).alone;
  const found = words.find((word) => constant.includes(word));
  const isAnyPattern = words.some((word) => /[^\w /+-]/.test(word));
  return found === undefined && isAnyPattern ? termOf(run, "word", [text]).alone : run.constant(found);
}

function contains(run: Run, list: Thing, wanted: Thing): Guard {
  const size = sole(field(run, list.alone, "length"));
  const length = list.shape.isSealed ? size?.constant : undefined;
  // The length stands for what the list holds now.
  if (typeof length !== "number")
    return size ? run.truth(termOf(run, "contains", [list, wanted, size]).alone) : run.choice();
  let found = FALSE;
  for (const cell of list.cells!.values())
    if (cell.key !== "length")
      found = run.logic.or(
        found,
        run.test(run.read(cell), (each) => equality(run, each, wanted, false)),
      );
  return found;
}

/** The members that the run has not seen may be anything. */
function hasTrueMember(run: Run, { cells }: Thing): Guard {
  const members = [...(cells?.values() ?? [])].filter(({ key }) => key !== "length");
  return members.reduce((any, cell) => run.logic.or(any, run.truth(run.read(cell))), run.choice());
}

export function isSurelyOfType(type: Type | undefined, names: readonly string[]): boolean {
  return !!type && type.present.length > 0 && type.present.every((member) => member.mayBePlatform(names));
}

/**
 * A wrapper that takes any `RequestInfo` is nearly always given a string, so where only the caller can tell, the
 * answer is an unknown that no finding may rest on.
 */
function isOfType(run: Run, thing: Thing, operator: string): Guard {
  if (thing.isConstant || (thing.term && thing.term.operator !== "call")) return FALSE;
  const names = operator.split(" ").slice(1);
  const type = typeOfThing(run, thing);
  if (isSurelyOfType(type, names)) return TRUE;
  return thing.isOutside && type?.mayBePlatform(names)
    ? run.truth(termOf(run, operator, [thing]).alone)
    : FALSE;
}
