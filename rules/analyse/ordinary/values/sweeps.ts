/** A `for` loop that counts through a whole list, up or down, meets its elements as `for…of` does. */
import { constantBehind, isWritten, stepOf, unwrapped } from "../../../compiler/syntax.js";
import type { Expression, Node, Variable } from "../../../compiler/tree.js";

export function isSweeping(counter: Variable | undefined): boolean {
  const declare = counter?.declaration?.parent;
  if (declare?.kind !== "Declare" || declare.parent.kind !== "Loop" || !declare.value) return false;
  const { test, step } = declare.parent;
  const isCounter = (node: Node): boolean => node.kind === "Name" && node.variable === counter;
  if (test?.kind !== "Binary" || !isCounter(test.left) || counter!.references.filter(isWritten).length !== 1)
    return false;
  const start = unwrapped(declare.value);
  const by = step && "target" in step && isCounter(step.target) ? stepOf(step) : undefined;
  if (by === 1) return isNumber(start, 0) && test.operator === "<" && isLength(test.right);
  const isLast =
    start.kind === "Binary" && start.operator === "-" && isLength(start.left) && isNumber(start.right, 1);
  return by === -1 && isLast && test.operator === ">=" && isNumber(test.right, 0);
}

function isNumber(node: Expression, value: number): boolean {
  return node.kind === "Literal" && node.value === value;
}

function isLength(node: Expression): boolean {
  const value = constantBehind(node);
  return value.kind === "Member" && value.key === "length";
}
