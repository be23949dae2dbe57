/** Calls that come back only if a condition holds. */
import { calleeName, isDiscarded, receiverOf, unwrapped } from "../compiler/syntax.js";
import type { Call, Expression } from "../compiler/tree.js";
import type { Operand } from "../graph/graph.js";
import type { Place } from "../graph/places.js";
import { ASSERTING_EQUALITY } from "../models/conventions.js";
import { branch } from "./conditions.js";
import { READ, type Lowering } from "./lowering.js";

/** A failed assertion is a fault of the program, and so a way out that nobody is expected to plan for. */
export function assertion(l: Lowering, node: Call, test: Expression): Place {
  const [holds, fails] = [l.graph.label(), l.graph.label()];
  branch(l, test, holds, fails);
  l.graph.place(fails);
  l.attempt(node, { op: "call", form: "call", arguments: [], result: l.temporary() });
  l.graph.stop();
  l.graph.place(holds);
  for (const argument of node.arguments.slice(1))
    if (argument.kind !== "Spread") l.expression(argument, READ);
  return l.constant(undefined);
}

/** What follows a test's comparison with a constant can count on it. */
export function assumeAsserted(l: Lowering, node: Call, [first, second]: readonly Operand[]): void {
  if (calleeName(node) === "expect" && first) l.expected.set(node, first.place);
  if (!isDiscarded(node) || !ASSERTING_EQUALITY.test(calleeName(node) ?? "")) return;
  const receiver = receiverOf(node);
  const subject = receiver && l.expected.get(unwrapped(receiver));
  const [actual, wanted] = subject ? [subject, first] : [first?.place, second];
  if (actual && wanted?.node.kind === "Literal" && wanted.node.value != null)
    l.emit(node, {
      op: "assume",
      place: l.compute(node, "===", actual, wanted.place),
      holds: true,
      isTrusted: true,
    });
}
