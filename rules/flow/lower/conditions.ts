/** Branches, and what each side of one may assume. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { isReassigned } from "../../facts/file.js";
import { intrinsicCalled } from "../../facts/signatures.js";
import { memberName, unwrapped } from "../../facts/syntax.js";
import type { Label } from "../builder.js";
import type { Condition } from "../graph.js";
import type { Place } from "../places.js";
import { TEST } from "./demands.js";
import { expression } from "./expressions.js";
import type { Lowering } from "./lowering.js";

/** A condition, and its outcome when the test that it came from is true. */
export type Claim = readonly [condition: Condition, holds: boolean];

const EQUAL = ["===", "=="];
const UNEQUAL = ["!==", "!="];
/** A test with one of these operators is recorded as the denial of its opposite. */
const OPPOSITES: Readonly<Record<string, string>> = Object.assign(Object.create(null), {
  "!==": "===",
  "!=": "==",
  ">=": "<",
  "<=": ">",
});
/** A test with more parts than this is not recognised when it is made again. */
const MAX_PARTS = 40;

/** Evaluates `test` and goes to one of two labels. */
export function branch(l: Lowering, test: TSESTree.Node, yes: Label, no: Label): void {
  const node = test.type === Syntax.ChainExpression ? test : unwrapped(test);
  if (node.type === Syntax.Literal && !("regex" in node)) return l.graph.jump(node.value ? yes : no);
  if (node.type === Syntax.UnaryExpression && node.operator === "!") return branch(l, node.argument, no, yes);
  if (node.type === Syntax.ChainExpression) {
    // A `?.` that finds nothing makes the whole test false.
    const outer = l.frame.shortCircuit;
    l.frame.shortCircuit = no;
    const claims = evaluate(l, node.expression);
    l.frame.shortCircuit = outer;
    return fork(l, node, claims, yes, no);
  }
  if (node.type !== Syntax.LogicalExpression || node.operator === "??")
    return fork(l, node, evaluate(l, node), yes, no);

  const [second, allTrue, allFalse] = [l.graph.label(), l.graph.label(), l.graph.label()];
  branch(l, node.left, node.operator === "&&" ? second : allTrue, node.operator === "&&" ? allFalse : second);
  l.graph.place(second);
  branch(l, node.right, allTrue, allFalse);
  // The parts are lost where their paths meet, so the whole is recorded too.
  const whole = opaqueClaim(l, node);
  for (const [label, outcome, target] of [
    [allTrue, true, yes],
    [allFalse, false, no],
  ] as const) {
    l.graph.place(label);
    assume(l, node, whole, outcome);
    l.graph.jump(target);
  }
}

export function fork(
  l: Lowering,
  node: TSESTree.Node,
  claims: readonly Claim[],
  yes: Label,
  no: Label,
): void {
  if (!l.body.isEventful || claims.length === 0) return l.graph.split(yes, no);
  const sides = [l.graph.label(), l.graph.label()] as const;
  l.graph.split(...sides);
  sides.forEach((side, at) => {
    l.graph.place(side);
    assume(l, node, claims, at === 0);
    l.graph.jump(at === 0 ? yes : no);
  });
}

export function assume(l: Lowering, node: TSESTree.Node, claims: readonly Claim[], outcome: boolean): void {
  for (const [condition, holds] of claims)
    l.emit(node, { op: "assume", condition, holds: holds === outcome });
}

export function truth(l: Lowering, place: Place | undefined, holds = true): Claim[] {
  return place && l.body.isEventful ? [[l.truthOf(place), holds]] : [];
}

/** Lowers both sides of a test, and joins them. */
export function either(l: Lowering, test: TSESTree.Node, ifTrue: () => void, ifFalse: () => void): void {
  const [yes, no, after] = [l.graph.label(), l.graph.label(), l.graph.label()];
  branch(l, test, yes, no);
  l.graph.place(yes);
  ifTrue();
  l.graph.jump(after);
  l.graph.place(no);
  ifFalse();
  l.graph.place(after);
}

/** How a constant is spelt; an enum's member counts as one. */
function constantOf(written: TSESTree.Node): string | undefined {
  const node = unwrapped(written);
  if (node.type === Syntax.Literal)
    return typeof node.value === "string" ? JSON.stringify(node.value) : node.raw;
  if (node.type === Syntax.Identifier) return node.name === "undefined" ? node.name : undefined;
  if (node.type !== Syntax.MemberExpression || node.object.type !== Syntax.Identifier) return undefined;
  const name = `${node.object.name}.${memberName(node)}`;
  return /^[A-Z]\w*\.[A-Z]\w*$/.test(name) ? name : undefined;
}

const FALSE_CONSTANTS = ["null", "undefined", "false", "0", '""'];

/** What follows from `subject === value`, when the value is a constant. */
export function equality(l: Lowering, subject: Place | undefined, value: TSESTree.Node): Claim[] {
  const equals = constantOf(value);
  if (!subject || equals === undefined) return [];
  if (equals === "true" || FALSE_CONSTANTS.includes(equals)) return truth(l, subject, equals === "true");
  return [
    [
      l.condition(`${subject.id} ${equals}`, () => ({ subject, equals, reads: [subject], isEquality: true })),
      true,
    ],
  ];
}

/** What is known of a place that has just been given `value`. */
export function assumeAssigned(
  l: Lowering,
  target: Place,
  value: TSESTree.Node | null | undefined,
  node: TSESTree.Node,
): void {
  if (!l.body.isEventful) return;
  // A number is usually a counter, whose first value says nothing of later turns.
  const isNumber = value?.type === Syntax.Literal && typeof value.value === "number";
  const isObject = value?.type === Syntax.NewExpression || value?.type === Syntax.ObjectExpression;
  if (isObject && target.about.variable && isReassigned(target.about.variable))
    assume(l, node, truth(l, target), true);
  else if (!isNumber) assume(l, node, value ? equality(l, target, value) : truth(l, target, false), true);
}

function evaluate(l: Lowering, node: TSESTree.Node): Claim[] {
  const comparison = node.type === Syntax.BinaryExpression ? evaluateComparison(l, node) : undefined;
  if (comparison) return comparison;
  const result = expression(l, node, TEST);
  const call = unwrapped(node);
  if (
    call.type === Syntax.CallExpression &&
    intrinsicCalled(l.facts, call) === "isErr" &&
    call.arguments[0]
  ) {
    return truth(l, placeOfPath(l, call.arguments[0]), false);
  }
  return [...truth(l, result), ...(result && !result.isTemporary ? [] : opaqueClaim(l, node))];
}

function evaluateComparison(
  l: Lowering,
  { left, right, operator }: TSESTree.BinaryExpression,
): Claim[] | undefined {
  const isReversed = constantOf(left) !== undefined;
  const [subject, value] = isReversed ? [right, left] : [left, right];
  const constant = constantOf(value);
  if (constant === "0" && operator === (isReversed ? "<" : ">"))
    return truth(l, expression(l, subject, TEST));
  if (constant === undefined || ![...EQUAL, ...UNEQUAL].includes(operator)) return undefined;

  const isEqual = EQUAL.includes(operator);
  if (
    subject.type === Syntax.UnaryExpression &&
    subject.operator === "typeof" &&
    constant === '"undefined"'
  ) {
    return truth(l, expression(l, subject.argument, TEST), !isEqual);
  }
  const place = expression(l, subject, TEST);
  const claims = equality(l, place, value).map(([condition, holds]): Claim => [condition, holds === isEqual]);
  return place && !place.isTemporary ? claims : [...claims, ...opaqueClaim(l, subject.parent ?? subject)];
}

/** The place that a variable or a path of plain fields names. It emits nothing. */
export function placeOfPath(l: Lowering, written: TSESTree.Node): Place | undefined {
  const node = unwrapped(written);
  if (node.type === Syntax.Identifier) return l.placeOfName(node);
  if (node.type === Syntax.ThisExpression) return l.placeOfThis();
  const key = node.type === Syntax.MemberExpression ? memberName(node) : undefined;
  return node.type === Syntax.MemberExpression && key !== undefined
    ? placeOfPath(l, node.object)?.field(key)
    : undefined;
}

/** A test that we cannot see into, but can recognise when it is made again on the same values. */
function opaqueClaim(l: Lowering, test: TSESTree.Node): Claim[] {
  if (!l.body.isEventful) return [];
  const reads: Place[] = [];
  let parts = 0;
  const spell = (written: TSESTree.Node): string | undefined => {
    const node = unwrapped(written);
    if (parts++ > MAX_PARTS) return undefined;
    const constant = constantOf(node);
    const place = constant === undefined ? placeOfPath(l, node) : undefined;
    if (place) reads.push(place);
    if (place || constant) return constant ?? `#${place?.id}`;
    const inner = operandsOf(node)?.map(spell);
    if (!inner || inner.includes(undefined)) return undefined;
    const operator =
      "operator" in node ? node.operator : node.type === Syntax.MemberExpression ? memberName(node) : "call";
    return `${(node === test && OPPOSITES[operator ?? ""]) || operator}(${inner.join()})`;
  };
  const key = spell(test);
  if (key === undefined || reads.length === 0) return [];
  const operator = test.type === Syntax.BinaryExpression ? test.operator : "";
  const isEquality = EQUAL.includes(operator) || UNEQUAL.includes(operator);
  const asksIdentity = isEquality || operator === "instanceof" || operator === "in";
  return [[l.condition(key, () => ({ reads, isEquality, asksIdentity })), !OPPOSITES[operator]]];
}

/** The parts of an expression that gives the same answer for the same parts. A call with no arguments may not. */
function operandsOf(node: TSESTree.Node): readonly TSESTree.Node[] | undefined {
  switch (node.type) {
    case Syntax.BinaryExpression:
    case Syntax.LogicalExpression:
      return [node.left, node.right];
    case Syntax.UnaryExpression:
      return node.operator === "delete" ? undefined : [node.argument];
    case Syntax.MemberExpression:
      return node.computed ? [node.object, node.property] : [node.object];
    case Syntax.CallExpression:
      return node.arguments.length > 0 ? [node.callee, ...node.arguments] : undefined;
    default:
      return undefined;
  }
}
