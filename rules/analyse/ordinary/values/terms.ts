/** Values that are worked out from others, and so have no identity of their own. */
import type { Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { folded } from "./folding.js";

/** Equal operands give one thing. */
export function termOf(run: Run, operator: string, operands: readonly Thing[]): Thing {
  let key = operator;
  for (const { id } of operands) key += ` ${id}`;
  let thing = run.terms.get(key);
  if (!thing) {
    run.terms.set(key, (thing = run.unknown()));
    thing.term = { operator, operands };
    // A text that is made of an object URL leads to it, wherever that text goes.
    const shown =
      operator === "+" || operator.startsWith("text")
        ? operands.find(({ debt }) => debt?.resource.shownBy)
        : undefined;
    if (shown) run.fill(run.cell(thing, "<item>"), shown.alone);
  }
  return thing;
}

export function applied(run: Run, operator: string, operands: readonly Thing[]): Value {
  const result = operands.every(({ isConstant }) => isConstant)
    ? folded(
        operator,
        operands.map(({ constant }) => constant),
      )
    : undefined;
  return result === undefined ? termOf(run, operator, operands).alone : run.constant(result);
}
