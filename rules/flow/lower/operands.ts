/** Evaluates what a call is given, as its signature and its contract ask. */
import { AST_NODE_TYPES as Syntax, type TSESTree } from "@typescript-eslint/utils";
import { expectationOf, receiverMarkerOf, type Expectation } from "../../facts/calls/parameters.js";
import type { Access, Effect, Operand } from "../../facts/effects.js";
import { isOwning, markerAt } from "../../facts/markers.js";
import { calleeName, receiverOf, unwrapped, type Call } from "../../facts/syntax.js";
import { accessPath, isPrimitiveAt, lendingGetterOn, markerOnPath } from "../../facts/values.js";
import type { Op } from "../graph.js";
import type { Place } from "../places.js";
import type { Invocation } from "./calls.js";
import { closureOf } from "./closures.js";
import { lend, meet, modeFor, move, type Demand } from "./demands.js";
import type { Value } from "./effects.js";
import { expression } from "./expressions.js";
import { spreadElements } from "./literals.js";
import type { Closure, Lowering } from "./lowering.js";

export interface Argument extends Value {
  readonly mode: Demand["mode"];
  readonly expectation: Expectation;
  /** Set instead of `place` for a function of this file. */
  readonly closure?: Closure;
}

/** These only ask which object they were given, or are a test's way to look at a spent value. */
const ASKS_IDENTITY =
  /^(?:has|includes|indexOf|lastIndexOf|delete|is|isView|expect|assert|equal|strictEqual|ok|toBe|unregister)$/;

function accessOf(call: Call, effects: readonly Effect[]): Access {
  if (effects.length === 0) return ASKS_IDENTITY.test(calleeName(call) ?? "") ? "test" : "read";
  const releasesAgain = effects.every((effect) => effect.does === "spend" && effect.state.kind === "closed");
  return releasesAgain ? "test" : "read";
}

const effectsOn = (effects: readonly Effect[], operand: Operand): Effect[] =>
  effects.filter(({ on }) => on === operand);
const consumes = (effects: readonly Effect[]): boolean =>
  effects.some((effect) => effect.does === "spend" && effect.state.kind === "moved");

export const isLoan = (effect: Effect): boolean => effect.does === "lend" && !!effect.borrows;

/** Whether the arguments from `position` on may touch the variable that `operand` starts from. */
function mayBeTouched(l: Lowering, call: Call, operand: TSESTree.Node, position: number): boolean {
  const [first, last] = [call.arguments[position], call.arguments.at(-1)];
  const [root] = first ? accessPath(operand) : [];
  if (!first || !last || !root) return false;
  const text = l.facts.sourceCode.text.slice(first.range[0], last.range[1]);
  return root.type !== Syntax.Identifier || text.includes(root.name);
}

/** `isKept` says that the result or a callback goes on using what the call is lent. */
export function evaluateArguments(
  l: Lowering,
  call: Call,
  effects: readonly Effect[],
  by: string,
  isKept: boolean,
): Argument[] {
  const reserved: Op<"borrow">[] = [];
  const values = call.arguments.map((node, position): Argument => {
    const own = effects.length > 0 ? effectsOn(effects, position) : effects;
    const expectation = expectationOf(l.facts, call, position);
    const unmarked = consumes(own) || expectation.stores ? "take" : own.some(isLoan) ? "lend" : "look";
    const mode = modeFor(expectation.marker, unmarked);
    const closure = closureOf(l, node, true);
    if (closure) return { node, place: undefined, mode, expectation, closure };

    const { type } = unwrapped(node);
    const isLentPath =
      (mode === "lend" || mode === "lendMut") &&
      (type === Syntax.Identifier || type === Syntax.MemberExpression);
    const isBrief =
      isLentPath &&
      !isKept &&
      !reserved.some(({ holder }) => holder) &&
      !expectation.stores &&
      !own.some(isLoan) &&
      !mayBeTouched(l, call, node, position + 1);
    // Like rustc's two-phase borrows: later arguments may still read what this one will write.
    const reserves = mode === "lendMut" && isLentPath && position < call.arguments.length - 1;
    const demand: Demand = {
      mode: reserves ? "lend" : mode,
      access: accessOf(call, own),
      type: expectation.type,
      by,
      isArgument: true,
      isBrief,
    };
    const place =
      node.type === Syntax.SpreadElement
        ? void spreadElements(l, node.argument, demand)
        : expression(l, node, demand);
    const last = l.graph.ops.at(-1);
    if (reserves && last?.op === "borrow") reserved[position] = last;
    return { node, place, mode, expectation };
  });

  reserved.forEach(({ node, place: lent, holder: reservation, mayDangle }, position) => {
    const holder = reservation && l.temporary();
    if (reservation && holder) {
      l.emit(node, { op: "hold", place: reservation });
      l.link(node, holder, lent);
    }
    l.emit(node, { op: "borrow", place: lent, holder, kind: "mutable", mayDangle, activates: true });
    const value = values[position];
    if (value && holder) values[position] = { ...value, place: holder };
  });
  return values;
}

/** A marked receiver is borrowed while the arguments run, so they may read it but not change or move it. */
export function reserveReceiver(
  l: Lowering,
  call: Call,
  place: Place,
  effects: readonly Effect[],
): Place | undefined {
  const node = unwrapped(receiverOf(call) ?? call);
  const hasWork = call.arguments.some(
    ({ type }) => type !== Syntax.Literal && type !== Syntax.ArrowFunctionExpression,
  );
  if (!l.facts.usesMarkers || place.isTemporary || !hasWork) return undefined;
  const marker = markerOnPath(l.facts, node);
  const isTaken = consumes(effectsOn(effects, "this")) || isOwning(receiverMarkerOf(l.facts, call));
  const isExclusive = (isOwning(marker) || marker === "BorrowedMut") && !lendingGetterOn(l.facts, node);
  if (!isExclusive || isTaken || isPrimitiveAt(l.facts, node)) return undefined;
  const isBrief = !mayBeTouched(l, call, node, 0);
  const holder = meet(l, node, place, { mode: "lend", access: "call", isBrief });
  return isBrief ? undefined : holder;
}

/**
 * Uses the receiver, once the arguments have been evaluated. Returns the holder of its loan, if the
 * method asks for one or its result keeps one.
 */
export function useReceiver(
  l: Lowering,
  { node: call, contract: { effects } }: Invocation,
  place: Place,
  { by, resultBorrows, isInlined }: { by: string; resultBorrows: boolean; isInlined: boolean },
): Place | undefined {
  const { facts } = l;
  const node = unwrapped(receiverOf(call) ?? call);
  const own = effectsOn(effects, "this");
  const wanted = receiverMarkerOf(facts, call);
  if ((isOwning(wanted) || consumes(own)) && isOwning(markerAt(facts, node))) {
    move(l, node, place, { mode: "take", access: "read", by });
    if (!consumes(own)) l.emit(node, { op: "escape", place, how: "handed" });
    return undefined;
  }
  l.emit(node, { op: "use", place, access: "call", member: calleeName(call), call, isInlined });
  if (!facts.usesMarkers || consumes(own)) return undefined;
  if (wanted === "BorrowedMut")
    return meet(l, node, place, { mode: "lendMut", access: "call", isArgument: true });
  if (own.some(isLoan)) return lend(l, node, place, "shared", false);
  return resultBorrows ? lendToResult(l, call, node, place, wanted !== undefined) : undefined;
}

function lendToResult(
  l: Lowering,
  call: Call,
  node: TSESTree.Node,
  place: Place,
  isAskedFor: boolean,
): Place {
  const isMutable = markerAt(l.facts, call) === "BorrowedMut";
  // An ordinary object may be aliased freely, so only its end disturbs what it has lent.
  if (!isAskedFor && !markerAt(l.facts, node)) return lend(l, node, place, "interior", true);
  return meet(l, node, place, { mode: isMutable ? "lendMut" : "lend", access: "call", isArgument: true });
}
