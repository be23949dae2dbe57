/** Functions as values. What a closure does to marked values happens where it is called or handed over. */
import {
  ancestorsOf,
  calleeName,
  constantBehind,
  consumerOf,
  isDiscarded,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Expression, FunctionNode, Node, Spread } from "../../compiler/tree.js";
import { cancels } from "../../contracts/listeners.js";
import { HANDLER, SINGLE_EVENTS } from "../../models/conventions.js";
import type { Place } from "../../graph/places.js";
import type { Lowering } from "../lowering.js";

/** The function of this file that an expression is. `isOperand` also admits those at the top level. */
export function localFunctionAt(
  l: Lowering,
  written: Expression | Spread,
  isOperand: boolean,
): FunctionNode | undefined {
  if (!l.isMarked || written.kind === "Spread") return undefined;
  const node = constantBehind(written);
  const isNear = node === unwrapped(written) || (node.kind === "Function" && node.outer?.role !== "topLevel");
  return node.kind === "Function" && (isOperand || isNear) ? node : undefined;
}

/** A function that is stored, returned or put in a literal: it may run, and it holds what it captures. */
export function withCaptures(
  l: Lowering,
  site: Node,
  callee: FunctionNode,
  place: Place,
  isKept: boolean,
): Place {
  const value = l.link(site, l.temporary(), place, false);
  const consumer = consumerOf(site);
  const event =
    consumer.kind === "Assign" && consumer.target.kind === "Member"
      ? HANDLER.exec(consumer.target.key ?? "")?.[1]
      : undefined;
  const isGetter = consumer.kind === "Property" && consumer.form === "getter";
  const timing =
    event === undefined
      ? isGetter
        ? "each"
        : undefined
      : SINGLE_EVENTS.includes(event) || cancels(l.project, callee)
        ? "later"
        : "often";
  l.emit(site, {
    op: "run",
    callee,
    // A function that is kept for good may run at any time from now on.
    keeper: isKept || event ? l.unfinished : value,
    results: value,
    isVisible: site === callee,
    timing,
    isLeftRunning: isLeftRunning(l, site),
  });
  return value;
}

/** False where the function takes the callback back, or waits for it in an `await` or a promise that it keeps. */
export function isLeftRunning(l: Lowering, site: Node): boolean {
  if (cancels(l.project, l.node)) return false;
  const { parent } = site;
  if (parent.kind === "Call" && ["then", "catch", "finally"].includes(calleeName(parent) ?? "")) {
    let chain: Node = parent;
    while (consumerOf(chain).kind === "Member" && consumerOf(consumerOf(chain)).kind === "Call")
      chain = consumerOf(consumerOf(chain));
    if (!isDiscarded(chain)) return false;
  }
  for (const node of ancestorsOf(site)) {
    if (
      node.kind === "Await" ||
      (node.kind === "Call" && node.isNew && calleeName(node) === "Promise" && !isDiscarded(node))
    )
      return false;
    if (node.kind === "Function" && node.parent.kind !== "Call") break;
  }
  return true;
}
