import { AST_NODE_TYPES as Syntax, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { rootOf } from "../expressions.js";
import { variableOf, type FileFacts } from "../file.js";
import { memoize } from "../memo.js";
import { calleeName } from "../syntax.js";
import { narrowedTypeOf, symbolOf } from "../types.js";
import type { FoundView } from "./laundering.js";
import { mayExpose, viewAlong } from "./views.js";

const hasClassTest = memoize(({ references }: TSESLint.Scope.Variable): boolean =>
  references.some(({ identifier: { parent } }) =>
    parent.type === Syntax.CallExpression
      ? calleeName(parent) === "isArray"
      : parent.type === Syntax.BinaryExpression && parent.operator === "instanceof",
  ),
);

/**
 * The view that `object` is, or lies in, although the compiler now sees a writable type: `instanceof` and
 * `Array.isArray` narrow to the class itself, which has no marker.
 */
export function narrowedViewAt(facts: FileFacts, object: TSESTree.Node): FoundView | undefined {
  const node = rootOf(object);
  const variable = node.type === Syntax.Identifier ? variableOf(facts, node) : undefined;
  const symbol = variable && hasClassTest(variable) ? symbolOf(facts, node) : undefined;
  const declared = symbol && facts.checker.getTypeOfSymbol(symbol);
  const view = declared && !mayExpose(facts, declared) ? viewAlong(facts, declared, []) : undefined;
  return view && mayExpose(facts, narrowedTypeOf(facts, node)) ? { ...view, node } : undefined;
}
