import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { compiler } from "../compiler.js";
import { alternativesOf, isTooDeep, libraryCallAt, objectTypeOf } from "../expressions.js";
import { constantValueOf, variableOf, type FileFacts } from "../file.js";
import { isPlatformSymbol } from "../origin.js";
import { parameterTypeAt, signatureOf } from "../signatures.js";
import { calleeName, consumerOf, receiverOf, unwrapped } from "../syntax.js";
import {
  narrowedTypeOf,
  presentMembers,
  settledType,
  signaturesOf,
  symbolOf,
  typeOf,
  unionMembers,
} from "../types.js";
import { mayFail } from "./fallibility.js";

/** A possible `Err` that nothing receives. */
export interface Dropped {
  readonly node: TSESTree.Node;
  /** The expression is the `Err` for certain, may be it, holds it in a promise or an array, or is only named. */
  readonly as: "failure" | "result" | "content" | "unread";
}

/** A possible `Err` that stands for a condition. */
export interface Tested {
  readonly node: TSESTree.Node;
  /** Every success is truthy, so the test can only have meant "did it succeed?". */
  readonly asksForSuccess: boolean;
}

/** Knowing these spares the compiler their type arguments. */
const NEVER_FAILS = /^(?:own|unique|share|borrow|borrowMut|clone|unwrap|pack)$/;
const GATHERS = /^(?:map|flatMap|all)$/;
const LOOKS_UP = /^(?:get|at|pop|shift|find|findLast)$/;
const PREDICATE = /^(?:filter|find|findIndex|findLast|findLastIndex|some|every)$/;

function withoutAwait(node: TSESTree.Node): TSESTree.Node {
  return node.type === Syntax.AwaitExpression ? unwrapped(node.argument) : node;
}

/** A stored result, fetched again: whoever stored it had the chance to look at it. */
function isLookUp(facts: FileFacts, node: TSESTree.Node): boolean {
  if (node.type !== Syntax.CallExpression || !LOOKS_UP.test(calleeName(node) ?? "")) return false;
  return isPlatformSymbol(symbolOf(facts, unwrapped(node.callee)));
}

function readsOf(facts: FileFacts, name: TSESTree.Identifier): TSESTree.Node[] {
  const references = variableOf(facts, name)?.references ?? [];
  return references
    .filter((each) => each.isRead() && each.identifier !== name)
    .map((each) => each.identifier);
}

/** The possible failures that are lost when the value of `expression` is. */
export function droppedBy(facts: FileFacts, expression: TSESTree.Node): Dropped[] {
  return alternativesOf(expression).flatMap((node): Dropped[] => {
    const source = withoutAwait(node);
    const isLastWord =
      source !== node && source.type === Syntax.Identifier && readsOf(facts, source).length === 0;
    if (source.type !== Syntax.CallExpression && !isLastWord) return [];
    // The left side of `a || b` is a condition, and is reported as one.
    const consumer = consumerOf(node);
    if (consumer?.type === Syntax.LogicalExpression && unwrapped(consumer.left) === node) return [];

    const given = NEVER_FAILS.test(libraryCallAt(facts, source) ?? "")
      ? undefined
      : objectTypeOf(facts, source);
    if (!given) return [];
    const type = settledType(facts, given);
    if (!mayFail(facts, type)) {
      const gathers = source.type === Syntax.CallExpression && GATHERS.test(calleeName(source) ?? "");
      const element = gathers ? type.getNumberIndexType() : undefined;
      return element && mayFail(facts, settledType(facts, element)) ? [{ node, as: "content" }] : [];
    }
    if (isLookUp(facts, source) || returnsItsArgument(facts, source, given)) return [];
    if (type !== given && source === node) return [{ node, as: "content" }];
    return [{ node, as: libraryCallAt(facts, node) === "err" ? "failure" : "result" }];
  });
}

/** For `const result = save()` where nothing reads `result`. A written type or a leading `_` says that is meant. */
export function droppedByDeclaration(
  facts: FileFacts,
  { id, init, parent }: TSESTree.VariableDeclarator,
): Dropped[] {
  if (!init || id.type !== Syntax.Identifier || id.typeAnnotation || id.name.startsWith("_")) return [];
  const isLocal = parent.parent.type === Syntax.BlockStatement && !parent.kind.endsWith("using");
  if (!isLocal || readsOf(facts, id).length > 0) return [];
  return droppedBy(facts, init).map(({ node }) => ({ node, as: "unread" }));
}

/** As `log(result)` may: the caller still has the result. */
function returnsItsArgument(facts: FileFacts, call: TSESTree.Node, result: ts.Type): boolean {
  if (call.type !== Syntax.CallExpression || call.arguments.length !== 1) return false;
  return call.arguments.some((each) => each.type === Syntax.Identifier && typeOf(facts, each) === result);
}

/** The failures lost by callbacks whose result the callee ignores, as `forEach` does. */
export function droppedByCallbacks(facts: FileFacts, call: TSESTree.CallExpression): Dropped[] {
  return call.arguments.flatMap((callback, position): Dropped[] => {
    const isShort = callback.type === Syntax.ArrowFunctionExpression && callback.expression;
    const isCalling = isShort && withoutAwait(unwrapped(callback.body)).type === Syntax.CallExpression;
    const isNamed = callback.type === Syntax.Identifier && calleeName(call) === "forEach";
    if ((!isCalling && !isNamed) || isTooDeep(call)) return [];

    const signature = signatureOf(facts, call);
    const expected = signature && parameterTypeAt(facts, signature, position);
    const wanted = expected && signaturesOf(expected, false)[0]?.getReturnType();
    if (!wanted || !(wanted.flags & compiler.TypeFlags.Void)) return [];
    if (isShort) return droppedBy(facts, callback.body);
    const result = signaturesOf(typeOf(facts, callback), false)[0]?.getReturnType();
    return result && mayFail(facts, settledType(facts, result)) ? [{ node: callback, as: "content" }] : [];
  });
}

function mayBeAbsent(type: ts.Type): boolean {
  return presentMembers(type).length < unionMembers(type).length;
}

/** The narrowed type of an expression that may be an `Err` or a success that is present. */
function resultTypeOf(facts: FileFacts, node: TSESTree.Node): ts.Type | undefined {
  const declared = objectTypeOf(facts, node);
  if (!declared || !mayFail(facts, declared)) return undefined;
  const type = narrowedTypeOf(facts, node);
  // With nothing but `undefined` for a success, truth does tell the two apart.
  const hasSuccess = presentMembers(type).some((member) => !mayFail(facts, member));
  return hasSuccess && mayFail(facts, type) ? type : undefined;
}

/** The possible failures that `condition` takes for true. */
export function testedBy(facts: FileFacts, condition: TSESTree.Node): Tested[] {
  return alternativesOf(condition).flatMap((node) => {
    // The left side of `&&` and `||` is a condition wherever it stands, and is asked about by itself.
    const consumer = consumerOf(node);
    const isLeftSide = consumer?.type === Syntax.LogicalExpression && unwrapped(consumer.left) === node;
    if (isLeftSide && node !== unwrapped(condition)) return [];

    const type = resultTypeOf(facts, node);
    if (!type || isHandledLater(facts, node, type)) return [];
    const successes = unionMembers(type).filter((member) => !mayFail(facts, member));
    const objects = compiler.TypeFlags.Object | compiler.TypeFlags.Intersection;
    return [{ node, asksForSuccess: successes.every(({ flags }) => flags & objects) }];
  });
}

/** `if (cached) return cached` and `found && !isErr(found)` ask whether there is a result at all. */
function isHandledLater(facts: FileFacts, node: TSESTree.Node, type: ts.Type): boolean {
  const value = node.type === Syntax.AssignmentExpression ? node.left : node;
  if (value.type === Syntax.Identifier) {
    const later = readsOf(facts, value).filter(({ range }) => range[0] > node.range[0]);
    const isInspected = (read: TSESTree.Node): boolean =>
      libraryCallAt(facts, consumerOf(read) ?? read) === "isErr";
    const isProduced = withoutAwait(unwrapped(constantValueOf(facts, value) ?? value));
    const isStored = isProduced.type !== Syntax.CallExpression || isLookUp(facts, isProduced);
    return later.some(isInspected) || (mayBeAbsent(type) && (later.length > 0 || isStored));
  }
  if (!mayBeAbsent(type)) return false;
  const consumer = consumerOf(node);
  const flowsOn = consumer?.type === Syntax.LogicalExpression && consumer.operator === "||";
  return flowsOn || withoutAwait(node).type !== Syntax.CallExpression || isLookUp(facts, withoutAwait(node));
}

/** For `parse(text) ?? 0` and `parse(text) === undefined`, where a failure is taken to be an absence. */
export function takenForAbsent(facts: FileFacts, left: TSESTree.Node): Tested[] {
  const node = unwrapped(left);
  const value = withoutAwait(
    unwrapped((node.type === Syntax.Identifier && constantValueOf(facts, node)) || node),
  );
  const type = value.type === Syntax.CallExpression ? resultTypeOf(facts, left) : undefined;
  return type && !mayBeAbsent(type) ? [{ node, asksForSuccess: false }] : [];
}

/** The conditions among a call's arguments: `Boolean(x)`, `assert(x)`, and the body of `filter((x) => …)`. */
export function testedByCall(facts: FileFacts, call: TSESTree.CallExpression): Tested[] {
  const [first] = call.arguments;
  const name = calleeName(call) ?? "";
  if (!first || first.type === Syntax.SpreadElement) return [];
  const receiver = receiverOf(call);
  const isAssertion =
    name === "assert" || (name === "ok" && facts.sourceCode.getText(call.callee) === "assert.ok");
  if ((name === "Boolean" && !receiver) || isAssertion) return testedBy(facts, first);
  if (!receiver || !PREDICATE.test(name) || isTooDeep(call)) return [];

  let tested: Tested[] = [];
  if (first.type === Syntax.ArrowFunctionExpression && first.expression) tested = testedBy(facts, first.body);
  else if (first.type === Syntax.Identifier && first.name === "Boolean") {
    const element = typeOf(facts, receiver).getNumberIndexType();
    if (element && mayFail(facts, element) && !mayBeAbsent(element))
      tested = [{ node: receiver, asksForSuccess: false }];
  }
  return tested.length > 0 && isPlatformSymbol(symbolOf(facts, unwrapped(call.callee))) ? tested : [];
}
