import type { Expression, ForEach, Loop } from "../compiler/tree.js";
import type { Label } from "../graph/builder.js";
import type { Place } from "../graph/places.js";
import { bind, disposeAtScopeEnd } from "./assignments.js";
import { branch } from "./conditions.js";
import { COPY, READ, TEST, type Lowering } from "./lowering.js";
import { bindElement, lendWhileWalking } from "./marked/walks.js";

function turn(l: Lowering, names: readonly string[], after: Label, lower: () => void): void {
  const next = l.graph.label();
  l.jumps.push({ names, break: after, continue: next });
  l.graph.scope(lower);
  l.jumps.pop();
  l.graph.place(next);
}

export function loop(
  l: Lowering,
  { setup, test, step, body, testsFirst }: Loop,
  labels: readonly string[],
): void {
  const { graph } = l;
  graph.scope(() => {
    for (const each of setup) l.statement(each);
    const after = graph.label();
    graph.loop(countersIn(l, step), (start) => {
      if (test && testsFirst) branch(l, test, start, after);
      else graph.jump(start);
      graph.place(start);
      turn(l, labels, after, () => l.statement(body));
      if (step) l.expression(step, TEST);
      const again = graph.label();
      if (test && !testsFirst) branch(l, test, again, after);
      graph.place(again);
    });
    graph.place(after);
  });
}

function countersIn(l: Lowering, step: Expression | undefined): Place[] {
  if (step?.kind === "Binary" && step.operator === ",")
    return [...countersIn(l, step.left), ...countersIn(l, step.right)];
  const isStep = step?.kind === "Update" || (step?.kind === "Assign" && step.operator !== "");
  return isStep && step.target.kind === "Name" ? [l.placeOfName(step.target)] : [];
}

export function forEachLoop(l: Lowering, node: ForEach, labels: readonly string[]): void {
  const { graph } = l;
  const { source, target, over, how } = node;
  const isAsync = over === "awaited values";
  graph.scope(() => {
    // Walking a literal only gives its members a name.
    const collection = l.expression(source, source.kind === "Array" ? COPY : READ);
    const loan = over === "keys" ? undefined : lendWhileWalking(l, source);
    // The elements of `values()` and its kin are followed to the collection itself.
    const isHeld = collection.isTemporary && !l.iterators.has(collection);
    // Its members may be reached by the keys that it gives.
    if (over === "keys") l.emit(source, { op: "escape", place: collection, how: "doubted" });
    const walk = l.temporary();
    l.emit(source, {
      op: "walk",
      target: walk,
      place: over === "keys" ? l.unknown(source) : collection,
      isAsync,
    });
    // Leaving a `for await` in any way ends the walk, which may unlock or close what it walks.
    if (isAsync) graph.pushCleanup(() => l.emit(source, { op: "finish", walk, isComplete: false }));
    const [done, after] = [graph.label(), graph.label()];
    graph.loop([], (start) => {
      const [element, more] = [l.temporary(), l.temporary()];
      for (const place of l.isMarked ? [loan, isHeld ? collection : undefined] : [])
        if (place) l.emit(source, { op: "hold", place });
      l.attempt(target, { op: "next", target: element, more, walk, isAsync });
      l.fork(source, more, start, done);
      graph.place(start);
      turn(l, labels, after, () => {
        bindElement(l, node, element, collection, loan, (demand) => bind(l, target, element, target, demand));
        if (how?.endsWith("using") && target.kind === "Name") disposeAtScopeEnd(l, target);
        l.statement(node.body);
      });
    });
    graph.place(done);
    l.emit(source, { op: "finish", walk, isComplete: true });
    graph.place(after);
  });
}
