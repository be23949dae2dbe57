/**
 * Borrows that are kept beyond the call that was lent them:
 *
 *     function f(doc: Borrowed<Doc>) {     doc
 *       const tags = doc.tags;             doc, tags
 *       remembered = tags;                 reported
 *     }
 */
import type { Node } from "../../compiler/tree.js";
import { opsOf, type Graph } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Finding } from "../findings.js";
import { holdersIn } from "./holders.js";

export function findEscapingBorrows(graph: Graph): Finding[] {
  const overstays = opsOf(graph, "overstay").map(({ node, parameter, isReturned }): Finding => ({
    kind: "borrowEscapes",
    node,
    how: isReturned ? "returned" : "stored",
    source: parameter,
    name: parameter.kind === "Name" ? parameter.name : undefined,
  }));
  return [...overstays, ...findOutliving(graph)];
}

function findOutliving(graph: Graph): Finding[] {
  const escapes = opsOf(graph, "outlive");
  if (escapes.length === 0) return [];
  // Whether an alias still leads into its value depends on the order of events, and has been worked out.
  const holdersOf = holdersIn(graph, false);
  const sources = new Map<Place, { node: Node; name: string | undefined; first: Place }>();
  const spread = (first: Place, node: Node, name: string | undefined): void => {
    if (sources.has(first)) return;
    for (const holder of holdersOf(first))
      if (!sources.has(holder)) sources.set(holder, { node, name, first });
  };
  for (const parameter of graph.borrowedParameters)
    spread(parameter, parameter.about.variable!.declaration!, parameter.name);
  // A promise may keep one of the function's own values alive; only a caller's is not its to keep.
  const ofCaller = new Set(sources.keys());
  for (const op of opsOf(graph, "borrow"))
    if (op.holder && op.mayDangle && !op.alias) spread(op.holder, op.node, op.place.name);
  return escapes.flatMap(({ place, how, node, into, alias }): Finding[] => {
    if (alias?.mayDangle && how !== "floating" && place.root !== into)
      return [{ kind: "borrowEscapes", node, how, source: alias.node, name: place.name }];
    const source = sources.get(place.root);
    if (!source || source.first === into || (how === "floating" && !ofCaller.has(place.root))) return [];
    return [{ kind: "borrowEscapes", node, how, source: source.node, name: place.name ?? source.name }];
  });
}
