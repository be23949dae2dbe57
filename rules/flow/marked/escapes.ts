/**
 * Borrows that are kept beyond the call that was lent them:
 *
 *     function f(doc: Borrowed<Doc>) {     doc
 *       const tags = doc.tags;             doc, tags
 *       remembered = tags;                 reported
 *     }
 */
import type { TSESTree } from "@typescript-eslint/utils";
import type { FileFacts } from "../../facts/file.js";
import { hiddenIn, nameOf } from "../blame.js";
import type { Finding } from "../findings.js";
import { opsOf, type Escape, type Graph } from "../graph.js";
import type { Place } from "../places.js";
import { holdersIn } from "./holders.js";

const KEEPING: readonly Escape[] = ["stored", "given", "late", "enclosed"];

export function findEscapingBorrows(facts: FileFacts, graph: Graph): Finding[] {
  const escapes = opsOf(graph, "escape").filter(
    (op) => (KEEPING.includes(op.how) || op.how === "floating") && !hiddenIn(op),
  );
  if (escapes.length === 0) return [];

  const holdersOf = holdersIn(graph);
  const sources = new Map<Place, TSESTree.Node>();
  const spread = (first: Place, source: TSESTree.Node | undefined): void => {
    if (source && !sources.has(first))
      for (const holder of holdersOf(first)) if (!sources.has(holder)) sources.set(holder, source);
  };
  for (const parameter of graph.borrowedParameters)
    spread(parameter, parameter.about.variable?.identifiers[0]);
  // A promise may keep one of the function's own values alive; only a caller's is not its to keep.
  const ofCaller = new Set(sources.keys());
  for (const op of opsOf(graph, "borrow")) if (op.holder && op.mayDangle) spread(op.holder, op.node);

  return escapes.flatMap(({ place, how, node }): Finding[] => {
    const source = sources.get(place.root);
    if (!source || (how === "floating" && !ofCaller.has(place.root))) return [];

    return [{ kind: "borrowEscapes", node, how, source, name: nameOf(facts, [place], source) }];
  });
}
