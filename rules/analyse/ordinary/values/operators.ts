/** What operators give. A comparison becomes a condition here, by what it means, and nowhere else. */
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
import { field } from "./heap.js";
import { hasMember, isArray, isInstance, isOfType, typeofTest } from "./kinds.js";
import { hasFalseMember, hasTrueMember, mentions, wordIn } from "./searches.js";
import { applied, termOf } from "./terms.js";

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
    case "every":
      return run.test(left, (list) => logic.not(hasFalseMember(run, list)));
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
