import { accessPath, isDiscarded, unwrapped } from "../compiler/syntax.js";
import type { Await, Binary, Chain, Expression, Logical, Member, Unary, Yield } from "../compiler/tree.js";
import type { Place } from "../graph/places.js";
import { assignment, update } from "./assignments.js";
import { call } from "./calls.js";
import { firstOf } from "./conditions.js";
import { arrayLiteral, classValue, functionValue, objectLiteral, unseenValue } from "./literals.js";
import { ASSIGN, READ, TEST, type Demand, type Lowering } from "./lowering.js";
import { localFunctionAt, withCaptures } from "./marked/closures.js";
import { afterAwait, choiceDemand, mayCarryLoans, meet } from "./marked/demands.js";
import { noteDiscarded, yieldDemand } from "./marked/escapes.js";
import { copyElements } from "./marked/spreads.js";
import { member, namedConstant } from "./members.js";
import { step, steppedBy } from "./steps.js";

const IDENTITY_OPERATORS = ["===", "!==", "==", "!=", "instanceof", "in"];
const ORDER_OPERATORS = ["<", "<=", ">", ">="];

export function expression(l: Lowering, node: Expression, demand: Demand): Place {
  switch (node.kind) {
    case "Literal":
      return l.constant(node.value);
    case "Cast":
      return expression(l, node.expression, demand);
    case "Conditional": {
      const result = l.join();
      const wanted = choiceDemand(l, demand);
      const arm = { test: node.test, lower: () => yieldInto(l, result, node.whenTrue, wanted) };
      firstOf(l, [arm], () => yieldInto(l, result, node.whenFalse, wanted));
      return result;
    }
    case "Logical":
      return logical(l, node, choiceDemand(l, demand));
    case "Binary":
      return binary(l, node, demand);
    case "Chain":
      return chain(l, node, demand);
    case "Object":
      return objectLiteral(l, node, demand);
    case "Array":
      return arrayLiteral(l, node, demand);
    default: {
      const place = evaluate(l, node);
      if (node.kind === "Assign" && demand.access === "test") return place;
      const closure =
        demand.access === "test" || demand.isArgument ? undefined : localFunctionAt(l, node, false);
      return closure
        ? withCaptures(l, node, closure, place, demand.access === "keep")
        : meet(l, node, place, demand);
    }
  }
}

export function placeOf(l: Lowering, node: Expression, demand: Demand): Place {
  if (node.kind === "Cast") return placeOf(l, node.expression, demand);
  if (node.kind === "Chain" && isPlainPath(node))
    return withinChain(l, undefined, () => placeOf(l, node.expression, demand));
  const isPath = node.kind === "Name" || node.kind === "Member" || node.kind === "This";
  return isPath ? evaluate(l, node) : expression(l, node, demand);
}

type Simple = Exclude<
  Expression,
  { kind: "Literal" | "Cast" | "Conditional" | "Logical" | "Binary" | "Chain" | "Object" | "Array" }
>;

function evaluate(l: Lowering, node: Simple): Place {
  switch (node.kind) {
    case "Name":
    case "This":
      return l.placeOfName(node);
    case "Member":
      return member(l, node);
    case "Call":
      return call(l, node, false);
    case "Assign":
      return assignment(l, node);
    case "Await":
      return awaited(l, node);
    case "Function":
      return functionValue(l, node);
    case "Class":
      return classValue(l, node);
    case "Update":
      return update(l, node);
    case "Unary":
      return unary(l, node);
    case "Yield":
      return yielded(l, node);
    case "Opaque":
      return unseenValue(l, node);
    case "RegExp": {
      const pattern = l.unknown(node);
      l.link(node, pattern.field("source"), l.constant(node.pattern));
      return pattern;
    }
  }
}

function yieldInto(l: Lowering, result: Place, value: Expression, demand: Demand): void {
  const source = expression(l, value, {
    ...demand,
    isArgument: demand.isArgument && value.kind !== "Function",
  });
  l.link(value, result, source, mayCarryLoans(l, value, source));
}

function logical(l: Lowering, node: Logical, demand: Demand): Place {
  const result = l.join();
  const left = node.operator === "&&" ? expression(l, node.left, TEST) : placeOf(l, node.left, demand);
  const takeRight = (): void => yieldInto(l, result, node.right, demand);
  const takeLeft = (): void => {
    const source = node.operator === "&&" ? left : meet(l, unwrapped(node.left), left, demand);
    l.link(node.left, result, source, node.operator !== "&&" && mayCarryLoans(l, node.left, source));
  };
  if (node.operator === "||") l.either(node.left, left, takeLeft, takeRight);
  else l.either(node.left, node.operator === "??" ? l.isAbsent(node.left, left) : left, takeRight, takeLeft);
  return result;
}

function binary(l: Lowering, node: Binary, demand: Demand): Place {
  const { left, operator, right } = node;
  if (operator === ",") {
    expression(l, left, TEST);
    return expression(l, right, demand);
  }
  const isAgainstZero = [left, right].some((side) => side.kind === "Literal" && side.value === 0);
  const isCheck =
    IDENTITY_OPERATORS.includes(operator) || (ORDER_OPERATORS.includes(operator) && isAgainstZero);
  const asked = isCheck ? TEST : READ;
  const side = (operand: Expression): Place =>
    (isCheck && namedConstant(l, operand)) || expression(l, operand, asked);
  return l.compute(node, operator, side(left), side(right));
}

function unary(l: Lowering, node: Unary): Place {
  const { operator, operand } = node;
  if (operator === "delete") {
    l.emit(operand, {
      op: "assign",
      target: placeOf(l, operand, TEST),
      source: l.constant(undefined),
      written: true,
    });
    return l.constant(true);
  }
  const place = expression(
    l,
    operand,
    operator === "-" || operator === "+" || operator === "~" ? READ : TEST,
  );
  if (operator !== "void") return l.compute(node, operator, place);
  noteDiscarded(l, operand, place);
  return l.constant(undefined);
}

function isPlainPath(node: Chain): boolean {
  const [root, ...steps] = accessPath(node);
  return (
    (root!.kind === "Name" || root!.kind === "This") &&
    steps.every((step) => (step as Member).key !== undefined)
  );
}

function withinChain(l: Lowering, skipped: Lowering["shortCircuit"], lower: () => Place): Place {
  const outer = l.shortCircuit;
  l.shortCircuit = skipped;
  const place = lower();
  l.shortCircuit = outer;
  return place;
}

function chain(l: Lowering, node: Chain, demand: Demand): Place {
  // A chain of fields alone skips nothing that matters, and stays one place.
  if (isPlainPath(node) && demand.access !== "test")
    return withinChain(l, undefined, () => expression(l, node.expression, demand));
  return skippable(l, node, () => expression(l, node.expression, demand));
}

function skippable(l: Lowering, node: Chain, lower: () => Place): Place {
  const [result, skipped, after] = [l.join(), l.graph.label(), l.graph.label()];
  const value = withinChain(l, skipped, lower);
  l.link(node, result, value, mayCarryLoans(l, node, value));
  l.graph.jump(after);
  l.graph.place(skipped);
  l.link(node, result, l.constant(undefined));
  l.graph.place(after);
  return result;
}

function awaited(l: Lowering, node: Await): Place {
  const asked = unwrapped(node.expression);
  if (asked.kind === "Call") {
    const lower = (): Place => call(l, asked, true);
    return node.expression.kind === "Chain" ? skippable(l, node.expression, lower) : lower();
  }
  const place = placeOf(l, node.expression, ASSIGN);
  const target = l.temporary();
  l.attempt(node, { op: "await", target, place });
  return afterAwait(l, node, place, target, isDiscarded(node));
}

function yielded(l: Lowering, node: Yield): Place {
  const { expression: value, delegates } = node;
  const stepped = delegates && value && steppedBy(l, value);
  if (stepped) return step(l, node, stepped);
  const demand = yieldDemand(l);
  const place = value && expression(l, value, delegates ? { mode: "look", access: "keep" } : demand);
  if (place && delegates && l.isMarked) copyElements(l, { node: value, place }, l.temporary(), demand);
  if (place) l.emit(value, { op: "escape", place, how: "handed" });
  l.attempt(node, { op: "yield" });
  return l.unknown(node);
}
