/**
 * A method, or a field's function, that is given as a callback:
 *
 *     new VideoDecoder({ output: this.draw.bind(this), error });      `draw` has to close each frame
 */
import { BOUND } from "../../../contracts/contract.js";
import { targetsOfSymbol } from "../../../contracts/targets.js";
import { sole, type Value } from "../../machine/things.js";
import { keyOf, type Run } from "../run.js";
import { existing, typeOfThing } from "../values/heap.js";
import { isReassignable } from "../values/volatility.js";
import { isBound, RECEIVER } from "./bound.js";

/** The closure that such a value stands for; any other is itself. */
export function asClosure(run: Run, callee: Value): Value {
  const given = sole(callee);
  const isPlainlyBound = given && isBound(given) && !given.cells!.has(`${BOUND} 1`);
  const { home, shape } = (isPlainlyBound ? sole(existing(run, given, BOUND)) : given) ?? {};
  if (!home || home.variable || shape?.closure) return callee;
  const { owner, key } = home;
  const type = typeOfThing(run, owner);
  const symbol = type?.property(key);
  const [node, other] = symbol ? targetsOfSymbol(run.project, symbol) : [];
  if (!node || other || node.parent.parent.kind !== "Class") return callee;
  if (isReassignable(run.project, { key, type: () => type }, run.node)) return callee;
  if (node.role !== "arrow") {
    const closure = run.closure(node, run.environment);
    run.fill(run.cell(closure, RECEIVER), owner.alone);
    return closure.alone;
  }
  const { self } = node.outer!;
  const holder = run.object(undefined, {});
  if (self) run.fill(run.cell(holder, keyOf(self), self), owner.alone);
  return run.closure(node, { owner: node.outer!, holder, outer: run.environment }).alone;
}
