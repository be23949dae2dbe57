/** Paths that the graph has and that the code's author has ruled out, in ways that only syntax shows. */
import type { TSESTree } from "@typescript-eslint/utils";
import { isExpectedToFail } from "../../facts/calls/assertions.js";
import {
  dependsOnEvent,
  isForOneTurn,
  isLazyStart,
  isSearchCallback,
  maySkipLastTurn,
} from "../../facts/calls/once.js";
import { excludeEachOther } from "../../facts/exclusion.js";
import type { FileFacts } from "../../facts/file.js";
import { contains } from "../../facts/syntax.js";
import { shownAt } from "../blame.js";
import type { Activation, Op } from "../graph.js";
import type { Trace } from "./trace.js";

/** Where an operation stands in each function on the way to it, innermost first. */
function sitesOf(op: Op): { node: TSESTree.Node; run: Activation }[] {
  const sites = [];
  let { node } = op;
  for (let run: Activation | undefined = op.activation; run; run = run.caller) {
    sites.push({ node, run });
    node = run.call ?? node;
  }
  return sites;
}

/** Whether an event lies in the loop or callback that goes round again, under a test that holds only once. */
export function isMeantOnce(facts: FileFacts, { cause, since }: Trace, repeat: Op<"repeat">): boolean {
  const isInside = cause.id >= repeat.since && cause.id < repeat.id;
  return (
    isInside &&
    [cause, ...(since ? [since] : [])]
      .flatMap(sitesOf)
      .some(
        ({ node, run }) =>
          isForOneTurn(facts, node) ||
          (run.firstOp === repeat.since && !!run.call && isSearchCallback(run.call)) ||
          (run.listener && dependsOnEvent(facts, node, run.listener)),
      )
  );
}

/** Whether no run is meant to reach `op` once the event has happened, or it is meant to fail there. */
export function isForeseen(facts: FileFacts, trace: Trace, op: Op): boolean {
  const [event, use] = [shownAt(trace.cause), shownAt(op)];
  const isSameTurn = trace.cause.id < op.id && !op.activation.previous;
  return (
    isExpectedToFail(use) ||
    restartsLazily(facts, trace, op) ||
    maySkipLastTurn(facts, event, use) ||
    (isSameTurn && excludeEachOther(facts, event, use))
  );
}

/** Whether `op` is a second run of the lazy initialisation in which the event happened. */
function restartsLazily(facts: FileFacts, { cause }: Trace, op: Op): boolean {
  const again = sitesOf(op);
  return sitesOf(cause).some(
    ({ node }) => again.some((site) => contains(node, site.node)) && isLazyStart(facts, node),
  );
}
