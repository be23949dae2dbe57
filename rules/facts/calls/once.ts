/** Tests that may hold only once. We cannot tell when they do, and trust that the author can. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { constantValueOf, type FileFacts } from "../file.js";
import { guardsOf } from "../guards.js";
import { calleeName, contains, enclosingLoop, isFunction, unwrapped } from "../syntax.js";
import { isNumberAt } from "../values.js";
import { runsForEachChunk } from "./streams.js";

/** A test of whether something is there yet, and what follows its name where it is given a value. */
const KEPT = /^!?([\w$#.[\]]+?)(?:\.has\(.*\)|\s*[=!]==?\s*(?:null|undefined))?$/;
const FILLS = /^(?:\.set\(|\s*=\s*(?!true\b|false\b)[^=\s])/;

/** Whether `node` makes a value that is kept for the next time, as in `text ??= await reply.text()`. */
export function isLazyStart({ sourceCode }: FileFacts, node: TSESTree.Node): boolean {
  let body = node;
  for (; body.parent && !isFunction(body); body = body.parent) {
    // A failure that is caught leaves nothing to keep.
    if (body.parent.type === Syntax.TryStatement && body.parent.handler) break;
    if (body.parent.type === Syntax.AssignmentExpression && ["??=", "||="].includes(body.parent.operator))
      return true;
  }
  return guardsOf(node).some(({ test }) => {
    const kept = contains(body, test) ? KEPT.exec(sourceCode.getText(test))?.[1] : undefined;
    const later = kept === undefined ? [] : sourceCode.text.slice(test.range[1], body.range[1]).split(kept);
    return later.slice(1).some((rest) => FILLS.test(rest));
  });
}

/** Whether a listener decides from its event whether to run `node`. A stream's callback may also count its runs. */
export function dependsOnEvent(facts: FileFacts, node: TSESTree.Node, listener: TSESTree.Node): boolean {
  if (isFunction(listener) && runsForEachChunk(facts, listener)) return guardsOf(node).length > 0;
  const { sourceCode } = facts;
  const scopes = [sourceCode.scopeManager?.acquire(listener, true)].flatMap((scope) => scope ?? []);
  for (const scope of scopes) scopes.push(...scope.childScopes);
  const mentions = scopes.flatMap(({ variables }) => variables).flatMap(({ references }) => references);
  return guardsOf(node).some(({ test }) => mentions.some(({ identifier }) => contains(test, identifier)));
}

/** A search stops when its callback says so. */
export function isSearchCallback({ parent }: TSESTree.Node): boolean {
  return parent?.type === Syntax.CallExpression && /^(?:some|every|find\w*)$/.test(calleeName(parent) ?? "");
}

/** Whether `node` runs on one turn of a loop only, as under `at === last`. */
export function isForOneTurn(facts: FileFacts, node: TSESTree.Node): boolean {
  return guardsOf(node).some(({ test, holds, isEarlyExit }) => {
    // `if (at < first) continue` skips some turns, not all but one.
    const mayPick =
      !isEarlyExit ||
      test.type === Syntax.UpdateExpression ||
      (test.type === Syntax.BinaryExpression && test.operator.startsWith("!="));
    return mayPick && picksOneTurn(facts, test, holds, 0);
  });
}

/** Whether the counter of a loop decides that `node` runs, and so may spare the turn that `after` follows. */
export function maySkipLastTurn(
  { sourceCode }: FileFacts,
  node: TSESTree.Node,
  after: TSESTree.Node,
): boolean {
  const loop = enclosingLoop(node);
  if (loop?.type !== Syntax.ForStatement || !loop.init || contains(loop, after)) return false;
  const counts = sourceCode.getDeclaredVariables(loop.init).flatMap(({ references }) => references);
  return guardsOf(node).some(({ test }) => counts.some(({ identifier }) => contains(test, identifier)));
}

const MAX_STEPS = 8;

/** Many elements may be `OPEN`, while only one has a given id. */
function isConstant(node: TSESTree.Node): boolean {
  const name = node.type === Syntax.MemberExpression ? node.property : node;
  return (
    node.type === Syntax.Literal ||
    (name.type === Syntax.Identifier && /^(?:[A-Z]|undefined$)/.test(name.name))
  );
}

function picksOneTurn(facts: FileFacts, written: TSESTree.Node, holds: boolean, steps: number): boolean {
  const test = unwrapped(written);
  if (steps > MAX_STEPS) return false;
  switch (test.type) {
    case Syntax.UnaryExpression:
      return test.operator === "!" && picksOneTurn(facts, test.argument, !holds, steps + 1);
    case Syntax.LogicalExpression:
      return (
        (test.operator === "&&") === holds &&
        [test.left, test.right].some((side) => picksOneTurn(facts, side, holds, steps + 1))
      );
    case Syntax.UpdateExpression:
      return true;
    case Syntax.Identifier: {
      const value = constantValueOf(facts, test);
      return (
        (holds && /last|final|first/i.test(test.name)) ||
        (!!value && picksOneTurn(facts, value, holds, steps + 1))
      );
    }
    case Syntax.BinaryExpression: {
      const isAtEnd = (holds ? ["===", "==", ">="] : ["!==", "!=", "<"]).includes(test.operator);
      const isCounter = (side: TSESTree.Node): boolean =>
        !isConstant(side) && side.type !== Syntax.MemberExpression && isNumberAt(facts, side);
      const isMatch =
        test.operator.length > 1 && test.operator !== ">=" && ![test.left, test.right].some(isConstant);
      return isAtEnd && (isCounter(test.left) || isCounter(test.right) || isMatch);
    }
    default:
      return false;
  }
}
