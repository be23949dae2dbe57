/** What the result of a call needs of the values that a scope's end releases. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { constructorKeeps } from "../../facts/calls/acquisitions.js";
import { isLazy, isListOfPromises } from "../../facts/calls/invocations.js";
import { LOCKED } from "../../facts/effects.js";
import { objectTypeOf } from "../../facts/expressions.js";
import { constantValueOf, variableOf } from "../../facts/file.js";
import { isAwaited, isCall, memberName, unwrapped } from "../../facts/syntax.js";
import { mayBePromise } from "../../facts/types.js";
import { accessPath, isPrimitiveAt, lendingGetterOn } from "../../facts/values.js";
import { HOLDS, PENDING, type Place } from "../places.js";
import type { Invocation } from "./calls.js";
import { capturedBy } from "./captures.js";
import { closureOf } from "./closures.js";
import { placeOfPath } from "./conditions.js";
import type { Closure, Lowering } from "./lowering.js";

/** Members that say where a resource is, and mean nothing once it is gone. */
const LOCATION =
  /^(?:fd|port|url|address|origin)$|(?:^p|P)ath$|(?:^d|D)ir(?:ectory)?$|(?:^f|F)older$|(?:^f|F)ile(?:[nN]ame)?$/;
const MAX_LOCATION_DEPTH = 6;

export function linkScopedNeeds(l: Lowering, invocation: Invocation, helper: Closure | undefined): void {
  const { node, contract, receiver, result } = invocation;
  if (l.scoped.size === 0 || isAwaited(node)) return;
  const isSpokenFor = (operand: number | "this"): boolean =>
    contract.effects.some(
      (effect) => effect.on === operand && effect.does !== "wait" && effect.member !== LOCKED,
    );
  const callee = closureOf(l, node.callee, false);
  const needs = [
    {
      position: -1,
      places: [
        isSpokenFor("this") ? undefined : receiver,
        ...(callee ? capturedBy(l, callee.node, callee.lexical) : []),
      ],
    },
    ...invocation.arguments.map(({ node: argument, place, closure }, position) => ({
      position,
      places: isSpokenFor(position)
        ? locatedBy(l, argument, 0)
        : [
            place,
            ...locatedBy(l, argument, 0),
            ...(closure ? capturedBy(l, closure.node, closure.lexical) : []),
          ],
    })),
  ].flatMap(({ position, places }) =>
    places.filter((place) => l.needsScope(place)).map((place) => ({ position, place })),
  );
  const type = needs.length > 0 ? objectTypeOf(l.facts, node) : undefined;
  if (!type) return;

  const isPromise = mayBePromise(l.facts, type) || isListOfPromises(l.facts, type);
  // An inlined helper has shown what its result holds, except for what it does after an `await`.
  const counts = (position: number): boolean => {
    if (helper) return isPromise && isUsedAfterAwait(l, helper, position);
    return isPromise || isLazy(l.facts, type) || constructorKeeps(l.facts, node, position);
  };
  needs
    .filter(({ position }) => counts(position))
    .forEach(({ place }, at) =>
      l.link(node, result.field(isPromise ? PENDING : HOLDS).field(`need ${at}`), place, false),
    );
}

function isUsedAfterAwait(l: Lowering, { node }: Closure, position: number): boolean {
  const body = l.survey.bodies.get(node);
  if (!node.async || !body) return false;
  const parameter = node.params.filter(
    (param) => !(param.type === Syntax.Identifier && param.name === "this"),
  )[position];
  const variable = parameter?.type === Syntax.Identifier ? variableOf(l.facts, parameter) : undefined;
  if (!variable) return body.firstAwait < Infinity || position >= 0;
  // Being handed to the first awaited call counts too: that call may go on using it.
  return variable.references.some(
    ({ identifier }) => identifier.range[1] > body.firstAwait || isInAwaitOrReturn(identifier),
  );
}

function isInAwaitOrReturn(start: TSESTree.Node): boolean {
  let node = start;
  while (node.parent && !node.type.endsWith("Statement") && node.type !== Syntax.AwaitExpression)
    node = node.parent;
  return node.type === Syntax.AwaitExpression || node.type === Syntax.ReturnStatement;
}

/** The scoped values whose location or content an argument is built from, as `join(folder.path, "a")` is. */
function locatedBy(l: Lowering, written: TSESTree.Node, depth: number): Place[] {
  const node = unwrapped(written);
  if (node.type === Syntax.MemberExpression) {
    const getter =
      l.facts.usesMarkers && !isPrimitiveAt(l.facts, node) ? lendingGetterOn(l.facts, node) : undefined;
    const lender = getter
      ? accessPath(node)[getter.depth - 1]
      : LOCATION.test(memberName(node) ?? "") && node.object;
    const owner = lender && placeOfPath(l, lender);
    return owner ? [owner] : [];
  }
  if (depth >= MAX_LOCATION_DEPTH) return [];
  let parts: readonly (TSESTree.Node | undefined)[] = [];
  if (node.type === Syntax.Identifier) parts = [constantValueOf(l.facts, node)];
  else if (node.type === Syntax.TemplateLiteral) parts = node.expressions;
  else if (node.type === Syntax.BinaryExpression && node.operator === "+") parts = [node.left, node.right];
  else if (
    isCall(node) &&
    /\b(?:join|resolve|URL|pathToFileURL)$/.test(l.facts.sourceCode.getText(node.callee))
  )
    parts = node.arguments;
  return parts.flatMap((part) => (part ? locatedBy(l, part, depth + 1) : []));
}
