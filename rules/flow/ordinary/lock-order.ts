import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { shownAt } from "../blame.js";
import type { Finding } from "../findings.js";
import type { Place } from "../places.js";
import type { Nesting } from "./locked.js";

/** What makes a mutex the same one in two functions: its variable, or the class whose `this` it hangs on. */
function identityOf(place: Place, at: TSESTree.Node): string | undefined {
  const { name, about } = place;
  if (name === undefined || place.indexes.length > 0) return undefined;
  let owner: TSESTree.Node | undefined = about.variable?.identifiers[0];
  for (let node: TSESTree.Node | undefined = at; !owner && node; node = node.parent) {
    if (node.type === Syntax.ClassBody) owner = node;
  }
  return `${owner?.range[0]} ${name}`;
}

/** Reports the later of two places in a file that take the same two mutexes in opposite orders. */
export function findOrderInversions(nestings: readonly Nesting[]): Finding[] {
  const firstSeen = new Map<string, TSESTree.Node>();
  const findings = new Map<string, Finding>();
  const inSourceOrder = nestings
    .map((nesting) => ({ ...nesting, node: shownAt(nesting.at) }))
    .sort((a, b) => a.node.range[0] - b.node.range[0]);
  for (const { held, wanted, node } of inSourceOrder) {
    const [first, second] = [identityOf(held, node), identityOf(wanted, node)];
    if (first === undefined || second === undefined || first === second) continue;
    const [order, reverse] = [`${first}, ${second}`, `${second}, ${first}`];
    const opposite = firstSeen.get(reverse);
    if (opposite && !firstSeen.has(order)) {
      findings.set(order, {
        kind: "lockOrder",
        node,
        name: wanted.name ?? "",
        held: held.name ?? "",
        opposite,
      });
    }
    if (!firstSeen.has(order)) firstSeen.set(order, node);
  }
  return [...findings.values()];
}
