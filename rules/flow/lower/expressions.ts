import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { mayReject } from "../../facts/calls/control.js";
import { VIEWED } from "../../facts/effects.js";
import { containsBorrow, isOwning, markerAt } from "../../facts/markers.js";
import { isCall, memberName, receiverOf, unwrapped } from "../../facts/syntax.js";
import { typeOf } from "../../facts/types.js";
import { isView } from "../../facts/values.js";
import type { Place } from "../places.js";
import { assignment, update } from "./assignments.js";
import { call } from "./calls.js";
import { shareCaptures } from "./captures.js";
import { closureOf, closureValue } from "./closures.js";
import { assume, assumeAssigned, either, placeOfPath, truth } from "./conditions.js";
import { ASSIGN, meet, READ, TEST, type Demand } from "./demands.js";
import { arrayLiteral, jsx, mayCarryLoans, objectLiteral } from "./literals.js";
import type { Lowering } from "./lowering.js";

const IDENTITY_OPERATORS = ["===", "!==", "==", "!=", "instanceof", "in"];
/** How far a chain of fields is followed; linked structures can be spelt out without end. */
const MAX_FIELDS = 32;

/** Lowers an expression in evaluation order. Returns the place that holds its value, if it has one. */
export function expression(l: Lowering, written: TSESTree.Node, demand: Demand): Place | undefined {
  const node = withoutCasts(written);
  switch (node.type) {
    case Syntax.ConditionalExpression: {
      const result = l.fresh(node);
      const side = (value: TSESTree.Node, other: TSESTree.Node) => () => {
        yieldInto(l, result, value, demand);
        // In `wanted ? make() : null`, testing the result is testing `wanted`.
        if (isNothing(other) && isCall(unwrapped(value))) assume(l, value, truth(l, result), true);
      };
      either(l, node.test, side(node.consequent, node.alternate), side(node.alternate, node.consequent));
      return result;
    }
    case Syntax.LogicalExpression:
      return logical(l, node, demand);
    case Syntax.SequenceExpression:
      return node.expressions
        .map((part, at, { length }) => expression(l, part, at === length - 1 ? demand : TEST))
        .at(-1);
    case Syntax.ChainExpression:
      return chain(l, node, demand);
    case Syntax.ObjectExpression:
      return objectLiteral(l, node, demand);
    case Syntax.ArrayExpression:
      return arrayLiteral(l, node, demand);
    default: {
      const closure = demand.access === "test" ? undefined : closureOf(l, node, false);
      if (closure) return closureValue(l, node, closure);
      const place = evaluate(l, node);
      if (node.type === Syntax.AssignmentExpression && demand.access === "test") return place;
      return place && meet(l, node, place, demand);
    }
  }
}

function withoutCasts(written: TSESTree.Node): TSESTree.Node {
  const inner = unwrapped(written);
  for (let node = written; node !== inner; node = (node as TSESTree.TSAsExpression).expression) {
    if (node.type === Syntax.ChainExpression) return node;
  }
  return inner;
}

/** The place of an expression of which only a part will be used: the whole is neither read nor moved. */
export function placeOf(l: Lowering, written: TSESTree.Node, demand: Demand = TEST): Place | undefined {
  const node = withoutCasts(written);
  const { type } = node;
  const isPath =
    type === Syntax.Identifier ||
    type === Syntax.MemberExpression ||
    type === Syntax.ThisExpression ||
    type === Syntax.Super;
  return isPath ? evaluate(l, node) : expression(l, node, demand);
}

function yieldInto(l: Lowering, result: Place, value: TSESTree.Node, demand: Demand): void {
  const source = expression(l, value, demand);
  l.link(value, result, source, mayCarryLoans(l, value, source));
  assumeAssigned(l, result, value, value);
}

function logical(l: Lowering, node: TSESTree.LogicalExpression, demand: Demand): Place {
  const result = l.fresh(node);
  const lowerRight = (): void => yieldInto(l, result, node.right, demand);
  if (node.operator === "&&") {
    either(l, node.left, lowerRight, () => assume(l, node, truth(l, result), false));
  } else if (demand.access === "test" && node.operator === "||") {
    either(l, node.left, () => assume(l, node, truth(l, result), true), lowerRight);
  } else {
    const left = placeOf(l, node.left, demand);
    l.graph.choose(
      () => {
        assume(l, node.left, truth(l, left), true);
        const source = left && meet(l, unwrapped(node.left), left, demand);
        l.link(node.left, result, source, mayCarryLoans(l, node.left, source));
      },
      () => {
        assume(l, node.left, truth(l, left), false);
        lowerRight();
      },
    );
  }
  return result;
}

function chain(l: Lowering, node: TSESTree.ChainExpression, demand: Demand): Place | undefined {
  const { frame } = l;
  const outer = frame.shortCircuit;
  // A chain of fields alone skips nothing that matters, and stays one place.
  const isPath = placeOfPath(l, node) !== undefined;
  const skipped = isPath ? undefined : l.graph.label();
  const result = skipped && l.fresh(node);
  frame.shortCircuit = skipped;
  const value = expression(l, node.expression, demand);
  frame.shortCircuit = outer;
  if (!skipped || !result) return value;
  l.link(node, result, value, mayCarryLoans(l, node, value));
  l.graph.place(skipped);
  return result;
}

/** For `?.`: skips the rest of the chain when there is nothing in `place`. */
export function shortCircuit(l: Lowering, node: TSESTree.Node, place: Place | undefined): void {
  const skipped = l.frame.shortCircuit;
  if (!skipped) return;
  l.graph.maybe(() => {
    assume(l, node, truth(l, place), false);
    l.graph.jump(skipped);
  });
  assume(l, node, truth(l, place), true);
}

export function fieldOf(l: Lowering, object: Place, objectNode: TSESTree.Node, key: string): Place {
  return object.field(key === "buffer" && isView(l.facts, objectNode) ? VIEWED : key);
}

function member(l: Lowering, node: TSESTree.MemberExpression): Place | undefined {
  let object = placeOf(l, node.object);
  if (object && object.depth >= MAX_FIELDS) {
    l.emit(node.object, { op: "use", place: object, access: "read" });
    object = undefined;
  }
  if (node.optional) shortCircuit(l, node.object, object);
  const key = memberName(node);
  if (key !== undefined) return object && fieldOf(l, object, node.object, key);
  const index = expression(l, node.property, READ);
  if (!object) return undefined;
  const variable = index?.depth === 0 ? index : l.fresh(node.property);
  l.kinship.noteIndex(variable);
  return object.at(variable);
}

function evaluate(l: Lowering, node: TSESTree.Node): Place | undefined {
  switch (node.type) {
    case Syntax.Identifier:
      return l.placeOfName(node);
    case Syntax.ThisExpression:
    case Syntax.Super:
      return l.placeOfThis();
    case Syntax.MemberExpression:
      return member(l, node);
    case Syntax.CallExpression:
    case Syntax.NewExpression:
      return call(l, node);
    case Syntax.AssignmentExpression:
      return assignment(l, node);
    case Syntax.AwaitExpression:
      return awaited(l, node);
    default:
      evaluateForEffects(l, node);
      return undefined;
  }
}

/** The expressions whose value is nothing that we follow. */
function evaluateForEffects(l: Lowering, node: TSESTree.Node): void {
  switch (node.type) {
    case Syntax.UpdateExpression:
      return update(l, node.argument);
    case Syntax.UnaryExpression:
      if (node.operator === "delete") return update(l, node.argument);
      if (node.operator === "void") return discard(l, node.argument);
      return void expression(
        l,
        node.argument,
        node.operator === "typeof" || node.operator === "!" ? TEST : READ,
      );
    case Syntax.BinaryExpression: {
      const sides = [node.left, node.right];
      const isCheck =
        IDENTITY_OPERATORS.includes(node.operator) || (/^[<>]/.test(node.operator) && sides.some(isZero));
      return sides.forEach((side) => expression(l, side, isCheck ? TEST : READ));
    }
    case Syntax.TemplateLiteral:
      return node.expressions.forEach((part) => expression(l, part, READ));
    case Syntax.TaggedTemplateExpression:
      expression(l, node.tag, TEST);
      node.quasi.expressions.forEach((part) => handOut(l, part, READ));
      return l.mayThrow(node, "call");
    case Syntax.ImportExpression:
      return [node.source, node.options].forEach((part) => part && expression(l, part, READ));
    case Syntax.YieldExpression:
      if (node.argument)
        handOut(l, node.argument, {
          mode: node.delegate ? "look" : "take",
          access: "keep",
          by: "the `yield`",
        });
      l.emit(node, { op: "suspend" });
      return l.mayThrow(node, "call");
    case Syntax.ClassExpression:
      return classDefinition(l, node);
    case Syntax.JSXElement:
    case Syntax.JSXFragment:
      return jsx(l, node);
    default:
      // Constants, `import.meta`, and the names of private fields.
      return;
  }
}

const isNothing = (node: TSESTree.Node): boolean =>
  node.type === Syntax.Identifier
    ? node.name === "undefined"
    : node.type === Syntax.Literal && node.raw === "null";
const isZero = (node: TSESTree.Node): boolean => node.type === Syntax.Literal && node.value === 0;

/** Evaluates an expression whose value goes to code that we cannot see. */
export function handOut(l: Lowering, node: TSESTree.Node, demand: Demand): void {
  const place = expression(l, node, demand);
  if (place) l.emit(node, { op: "escape", place, how: "handed" });
}

/** Evaluates an expression whose value nothing receives. */
export function discard(l: Lowering, node: TSESTree.Node): void {
  const place = expression(l, node, TEST);
  if (place && isCall(unwrapped(node)) && (l.promises.has(place) || l.needsScope(place)))
    l.emit(node, { op: "escape", place, how: "floating" });
}

/** A promise stands for its value, so `await` gives back the place that it was given. */
function awaited(l: Lowering, node: TSESTree.AwaitExpression): Place | undefined {
  const promise = placeOf(l, node.argument, ASSIGN);
  const asked = unwrapped(node.argument);
  const receiver = isCall(asked) ? receiverOf(asked) : undefined;
  l.emit(node, { op: "suspend" });
  const how = l.mayBeLeaking && mayReject(l.facts, asked) ? "await" : "call";
  l.mayThrow(node, how, { promise, receiver: receiver && placeOfPath(l, receiver) });
  if (!promise || !l.facts.usesMarkers || isCall(asked) || containsBorrow(l.facts, typeOf(l.facts, node)))
    return promise;
  // The loans that the promise held are over.
  const value = l.temporary();
  l.link(node, value, meet(l, node, promise, isOwning(markerAt(l.facts, node)) ? ASSIGN : TEST), false);
  return value;
}

/** The members run later and are checked on their own. */
export function classDefinition(
  l: Lowering,
  node: TSESTree.ClassDeclaration | TSESTree.ClassExpression,
): void {
  if (node.superClass) expression(l, node.superClass, READ);
  for (const element of node.body.body)
    if ("computed" in element && element.computed) expression(l, element.key, READ);
  shareCaptures(l, node, node, l.frame, "handed");
}
