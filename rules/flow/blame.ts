/** Where to point when an operation lies in a function that was inlined. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import type { FileFacts } from "../facts/file.js";
import { calleeName, contains, enclosingLoop, isCall } from "../facts/syntax.js";
import type { Cause, Certainty } from "./findings.js";
import type { Activation, Op } from "./graph.js";
import type { Place } from "./places.js";

/** The outermost helper that hides an operation from the function being checked. */
export function hiddenIn({ activation }: Op): Activation | undefined {
  let helper: Activation | undefined;
  for (let next: Activation | undefined = activation; next && !next.isVisible; next = next.caller)
    helper = next;
  return helper;
}

export function shownAt(op: Op): TSESTree.Node {
  return hiddenIn(op)?.call ?? op.node;
}

function isInside(op: Op, activation: Activation | undefined): boolean {
  let next: Activation | undefined = op.activation;
  while (next && next !== activation) next = next.caller;
  return next !== undefined;
}

/** False when both lie in one run of a helper, whose own check reports them. */
export function isCallersFault(effect: Op, cause: Op): boolean {
  const helper = hiddenIn(effect);
  if (!helper?.call || helper !== hiddenIn(cause)) return true;
  return cause.id >= effect.id && enclosingLoop(helper.call) !== undefined;
}

/** Each way into a `finally` block has its own copy, and what is certain in one need not be in the next. */
function isInFinalizerOf(effect: TSESTree.Node, cause: TSESTree.Node): boolean {
  for (let node = effect; node.parent; node = node.parent) {
    const { parent } = node;
    if (parent.type === Syntax.TryStatement && parent.finalizer === node && contains(parent, cause))
      return !contains(node, cause);
  }
  return false;
}

function certaintyOf(effect: Op, cause: Op, isSure: boolean): Certainty {
  for (let run: Activation | undefined = effect.activation; run; run = run.caller) {
    if (run.previous && isInside(cause, run.previous)) return "rerun";
  }
  if (cause.id >= effect.id) return "iteration";
  return isSure && !isInFinalizerOf(effect.node, cause.node) ? "always" : "sometimes";
}

export function causeOf(effect: Op, cause: Op & { by: string }, isSure: boolean): Cause {
  const node = shownAt(cause);
  let { by } = cause;
  if (node !== cause.node && isCall(node)) by = `\`${calleeName(node) ?? "the function"}()\``;
  else if (node !== cause.node && node.type === Syntax.Identifier) by = `\`${node.name}\``;
  return { node, by, certainty: certaintyOf(effect, cause, isSure) };
}

/** The first of some places that the user has a name for, or else the code at `node`. */
export function nameOf(
  facts: FileFacts,
  places: readonly (Place | undefined)[],
  node: TSESTree.Node,
): string {
  const named = places.map((place) => place?.name).find((name) => name !== undefined);
  return named ?? (node.type === Syntax.Identifier ? node.name : facts.sourceCode.getText(node));
}
