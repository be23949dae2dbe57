import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { calleeName, consumerOf, memberName } from "../syntax.js";

const EXPECTS_FAILURE = /^(?:rejects|throws\w*|toThrow\w*|assert(?:Rejects|Throws))$/;

/** Whether code stands in `assert.rejects(…)`, `expect(…).toThrow()` or the like. */
export function isExpectedToFail(start: TSESTree.Node): boolean {
  for (let node = start; node.parent; node = node.parent) {
    const { parent: call } = node;
    if (call.type !== Syntax.CallExpression || call.callee === node) continue;
    const matcher = calleeName(call) === "expect" ? consumerOf(call) : undefined;
    const name = matcher?.type === Syntax.MemberExpression ? memberName(matcher) : calleeName(call);
    if (EXPECTS_FAILURE.test(name ?? "")) return true;
  }
  return false;
}
