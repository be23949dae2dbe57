import type { Expression } from "../compiler/tree.js";
import type { Label } from "../graph/builder.js";
import { TEST, type Lowering } from "./lowering.js";

/** Evaluates `test` and goes to one of two labels. */
export function branch(l: Lowering, test: Expression, yes: Label, no: Label): void {
  if (test.kind === "Literal") return l.graph.jump(test.value ? yes : no);
  if (test.kind === "Unary" && test.operator === "!") return branch(l, test.operand, no, yes);
  if (test.kind !== "Logical" || test.operator === "??")
    return l.fork(test, l.expression(test, TEST), yes, no);
  const second = l.graph.label();
  if (test.operator === "&&") branch(l, test.left, second, no);
  else branch(l, test.left, yes, second);
  l.graph.place(second);
  branch(l, test.right, yes, no);
}

/** Lowers the body of the first arm whose test passes, or else `otherwise`, and joins them. */
export function firstOf(
  l: Lowering,
  arms: readonly { readonly test: Expression; lower(): void }[],
  otherwise: () => void,
): void {
  const after = l.graph.label();
  for (const { test, lower } of arms) {
    const [yes, no] = [l.graph.label(), l.graph.label()];
    branch(l, test, yes, no);
    l.graph.place(yes);
    lower();
    l.graph.jump(after);
    l.graph.place(no);
  }
  otherwise();
  l.graph.place(after);
}
