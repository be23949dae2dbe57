import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { isFunction } from "./syntax.js";

export interface Guard {
  readonly test: TSESTree.Node;
  readonly holds: boolean;
  /** It is the test of an earlier `if` that leaves, rather than of one around the code. */
  readonly isEarlyExit?: boolean;
  /** For the subject of a `switch`, the clause in which the code stands. */
  readonly clause?: TSESTree.SwitchCase;
}

export function leaves(node: TSESTree.Node | undefined): boolean {
  if (node?.type === Syntax.BlockStatement) return leaves(node.body.at(-1));
  return (
    node?.type === Syntax.ReturnStatement ||
    node?.type === Syntax.ContinueStatement ||
    node?.type === Syntax.BreakStatement ||
    node?.type === Syntax.ThrowStatement
  );
}

/** The tests that decide whether `start` runs, within its function. */
export function guardsOf(start: TSESTree.Node): Guard[] {
  const guards: Guard[] = [];
  for (let node = start; node.parent && !isFunction(node); node = node.parent) {
    const { parent } = node;
    if (parent.type === Syntax.IfStatement || parent.type === Syntax.ConditionalExpression) {
      if (parent.test !== node) guards.push({ test: parent.test, holds: parent.consequent === node });
    } else if (parent.type === Syntax.LogicalExpression && parent.right === node) {
      guards.push({ test: parent.left, holds: parent.operator === "&&" });
    } else if (node.type === Syntax.SwitchCase) {
      guards.push({ test: node.parent.discriminant, holds: true, clause: node });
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
