/** Tests that may hold only once. We cannot tell when they do, and trust that the author can. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { constantValueOf, type FileFacts } from "../file.js";
import { contains, isFunction, unwrapped } from "../syntax.js";
import { isNumberAt } from "../values.js";

interface Guard {
  readonly test: TSESTree.Node;
  readonly holds: boolean;
  /** It is the test of an earlier `if` that leaves, rather than of one around the code. */
  readonly isEarlyExit?: boolean;
}

function leaves(node: TSESTree.Node | undefined): boolean {
  if (node?.type === Syntax.BlockStatement) return leaves(node.body.at(-1));
  return (
    node?.type === Syntax.ReturnStatement ||
    node?.type === Syntax.ContinueStatement ||
    node?.type === Syntax.ThrowStatement
  );
}

/** The tests that decide whether `start` runs, within its function. */
function guardsOf(start: TSESTree.Node): Guard[] {
  const guards: Guard[] = [];
  for (let node = start; node.parent && !isFunction(node); node = node.parent) {
    const { parent } = node;
    if (parent.type === Syntax.IfStatement || parent.type === Syntax.ConditionalExpression) {
      if (parent.test !== node) guards.push({ test: parent.test, holds: parent.consequent === node });
    } else if (parent.type === Syntax.LogicalExpression && parent.right === node) {
      guards.push({ test: parent.left, holds: parent.operator === "&&" });
    } else if (parent.type === Syntax.SwitchStatement) {
      guards.push({ test: parent.discriminant, holds: true });
    } else if (parent.type === Syntax.BlockStatement) {
      for (const earlier of parent.body.slice(0, parent.body.indexOf(node as TSESTree.Statement))) {
        if (earlier.type === Syntax.IfStatement && leaves(earlier.consequent))
          guards.push({ test: earlier.test, holds: false, isEarlyExit: true });
      }
    }
  }
  return guards;
}

export function isConditional(node: TSESTree.Node): boolean {
  return guardsOf(node).some(({ isEarlyExit }) => !isEarlyExit);
}

/** Whether a listener decides from its event whether to run `node`. */
export function dependsOnEvent(
  { sourceCode }: FileFacts,
  node: TSESTree.Node,
  listener: TSESTree.Node,
): boolean {
  const scopes = [sourceCode.scopeManager?.acquire(listener, true)].flatMap((scope) => scope ?? []);
  for (const scope of scopes) scopes.push(...scope.childScopes);
  const mentions = scopes.flatMap(({ variables }) => variables).flatMap(({ references }) => references);
  return guardsOf(node).some(({ test }) => mentions.some(({ identifier }) => contains(test, identifier)));
}

/** Whether `node` runs on one turn of a loop only, as under `at === last`. */
export function isForOneTurn(facts: FileFacts, node: TSESTree.Node): boolean {
  return guardsOf(node).some(
    ({ test, holds, isEarlyExit }) => !isEarlyExit && picksOneTurn(facts, test, holds, 0),
  );
}

const MAX_STEPS = 8;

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
        side.type !== Syntax.Literal && side.type !== Syntax.MemberExpression && isNumberAt(facts, side);
      const isMatch =
        test.operator.length > 1 &&
        test.operator !== ">=" &&
        test.left.type !== Syntax.Literal &&
        test.right.type !== Syntax.Literal;
      return isAtEnd && (isCounter(test.left) || isCounter(test.right) || isMatch);
    }
    default:
      return false;
  }
}
