/**
 * The compiler gives functions of one shape that meet in a list or a branch the type of just one of them:
 *
 *     const steps = [{ run: parse }, { run(reply) { … } }];      the type of each `run` is that of `parse`
 */
import {
  alternativesOf,
  constantBehind,
  consumerOf,
  functionAround,
  propertyOf,
  resultsOf,
  wrapped,
} from "../compiler/syntax.js";
import type { Expression, FunctionNode, Node } from "../compiler/tree.js";

/** All the functions that a value of this one's type may be. Undefined if some of them cannot be seen. */
export function lookalikesOf(node: FunctionNode, mentions: readonly Node[]): FunctionNode[] | undefined {
  const found = [node, ...mentions.flatMap(functionsBeside)];
  return found.every((each) => each?.kind === "Function") ? [...new Set(found)] : undefined;
}

function functionsBeside(mention: Node): (Expression | undefined)[] {
  const keys: string[] = [];
  let value = wrapped(mention);
  for (
    let { parent } = value;
    parent.kind === "Property" && parent.parent.kind === "Object" && parent.key;
    { parent } = value
  ) {
    keys.unshift(parent.key);
    value = wrapped(parent.parent);
  }
  return rivalsOf(value)
    .filter((rival) => wrapped(rival) !== value && rival.kind !== "Literal")
    .flatMap((rival) => {
      const given = keys.reduce<Expression | undefined>(
        (outer, key) => outer && propertyOf(constantBehind(outer), key),
        rival,
      );
      // A literal without the member has another shape.
      return given ? constantBehind(given) : constantBehind(rival).kind === "Object" ? [] : [undefined];
    });
}

/** The expressions whose types the compiler joins with that of one. */
function rivalsOf(start: Node): Expression[] {
  let value = start;
  while (isBranchOf(consumerOf(value), value)) value = wrapped(consumerOf(value));
  const consumer = consumerOf(value);
  const owner = consumer.kind === "Return" ? functionAround(consumer) : undefined;
  const all =
    consumer.kind === "Array"
      ? consumer.elements.flatMap((element) => (element?.kind === "Spread" ? [] : (element ?? [])))
      : owner && !owner.returnType
        ? resultsOf(owner)
        : [value as Expression];
  return all.flatMap(alternativesOf);
}

function isBranchOf(outer: Node, inner: Node): boolean {
  return outer.kind === "Logical" || (outer.kind === "Conditional" && outer.test !== inner);
}
