/** Which happening a use is blamed on, how sure that is, and when the author has plainly foreseen it. */
import { ancestorsOf, calleeName, consumerOf, contains, functionAround } from "../../../compiler/syntax.js";
import type { Node, Try } from "../../../compiler/tree.js";
import type { Trail } from "../../../contracts/contract.js";
import { EXPECTING_FAILURE, TIDYING } from "../../../models/conventions.js";
import type { Cause } from "../../findings.js";
import { FALSE, type Guard } from "../../machine/logic.js";
import { OBJECT_POINT } from "../../machine/points.js";
import type { Flag, Happening, Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { nameOfThing } from "../values/heap.js";
import { whereSurelyMet } from "./doubts.js";

export function innermost(trail: Trail): Node {
  let step = trail;
  while (step.inner) step = step.inner;
  return step.node;
}

/** The happening that makes a use under this guard wrong, if a path has both. */
export function culpritOf(
  run: Run,
  thing: Thing,
  flag: Flag,
  guard: Guard,
  use: Trail,
): Happening | undefined {
  const { logic } = run;
  return run.happenings(flag).find(({ guard: happened, item }) => {
    // A closure that is only tried is not known to run again.
    if (
      run.side === "unknown" &&
      [...run.running].some((node) => contains(node, innermost(item.trail))) &&
      item.time <= run.sideSince
    )
      return false;
    const asksSource = (level: number): boolean =>
      (run.subjects[level]?.home?.owner.firedAt ?? 0) >= item.time;
    if (logic.project(logic.and(run.path, guard), "every", asksSource) === FALSE) return false;
    const both = whereSurelyMet(run, thing, flag, { guard: happened, item }, guard);
    if (both === FALSE) return false;
    // Code that finds no result of a read takes it that the read has not happened, unless every path has it.
    if (run.must(happened) && !contains(innermost(item.trail), innermost(use))) return true;
    return (
      logic.fix(both, (level) => (run.subjects[level]?.shape.isYield ? OBJECT_POINT : undefined)) !== FALSE
    );
  })?.item;
}

/** False if this mistake has been heard of. Using up what is gone already is the same mistake, not the cause of another. */
export function blame(run: Run, { trail }: Happening, thing: Thing, use: Trail): boolean {
  const name = nameOfThing(thing);
  if (run.blamed.get(trail.node)?.has(name)) return false;
  const { parent } = use.node;
  const call = use.node.kind === "Call" ? use.node : parent.kind === "Member" ? parent.parent : parent;
  for (const node of [trail.node, call]) run.blamed.set(node, (run.blamed.get(node) ?? new Set()).add(name));
  return true;
}

/** `wrong` is where the use meets any happening, of the paths that have it under `used`. */
export function causeOf(run: Run, { trail, time, op }: Happening, wrong: Guard, used: Guard): Cause {
  if (time > run.rerunSince) return { trail, certainty: "rerun" };
  if (op >= run.op && !run.side && run.isTurningAgain) return { trail, certainty: "iteration" };
  return {
    trail,
    certainty: run.logic.implies(run.logic.and(run.path, used), wrong) ? "always" : "sometimes",
  };
}

/** Whether a use is meant to fail, as in a test, or is a tidying-up whose failure is ignored. */
export function isForeseen({ trail, member }: { readonly trail: Trail; readonly member?: string }): boolean {
  for (let step: Trail | undefined = trail; step; step = step.inner)
    if (isExpectedToFail(step.node)) return true;
  const call = consumerOf(consumerOf(innermost(trail)));
  if (!TIDYING.test(member ?? "") || call.kind !== "Call") return false;
  const next = consumerOf(call);
  return (next.kind === "Member" && next.key === "catch") || isFailureIgnored(call);
}

function isFailureIgnored(call: Node): boolean {
  const handler = handlerOf(call);
  if (handler?.kind !== "Block") return false;
  // A handler that sorts its failures expects some of them.
  const { caught } = handler.parent as Try;
  const tests = handler.body.flatMap((statement) =>
    statement.kind === "If" ? statement.arms.map(({ test }) => test) : [],
  );
  const mentions = (caught?.kind === "Name" && caught.variable?.references) || [];
  return (
    handler.body.length === 0 || mentions.some((mention) => tests.some((test) => contains(test, mention)))
  );
}

export function isCaught(node: Node): boolean {
  return !!handlerOf(node);
}

function handlerOf(call: Node): Node | undefined {
  const owner = functionAround(call);
  const block = [...ancestorsOf(call)].find(
    (node) => node === owner || (node.parent.kind === "Try" && node.parent.body === node),
  );
  return block?.parent.kind === "Try" ? block.parent.handler : undefined;
}

/** A stream that has ended still gives a reader, whose `closed` says so. */
export function asksIfClosed(trail: Trail): boolean {
  const next = consumerOf(consumerOf(consumerOf(innermost(trail))));
  return next.kind === "Member" && next.key === "closed";
}

/** With `orNot`, an assertion that it does not fail counts too. */
export function isExpectedToFail(start: Node, orNot = false): boolean {
  let inner = start;
  for (const call of ancestorsOf(start)) {
    if (call.kind === "Call" && call.callee !== inner) {
      let matcher = calleeName(call) === "expect" ? consumerOf(call) : undefined;
      if (orNot && matcher?.kind === "Member" && matcher.key === "not") matcher = consumerOf(matcher);
      if (EXPECTING_FAILURE.test((matcher?.kind === "Member" ? matcher.key : calleeName(call)) ?? ""))
        return true;
    }
    inner = call;
  }
  return false;
}
