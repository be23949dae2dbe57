/** Turns what a contract says of a call into operations. */
import type { TSESTree } from "@typescript-eslint/utils";
import { keepsItsLock } from "../../facts/calls/streams.js";
import { LOCKED, type Effect, type Operand } from "../../facts/effects.js";
import { isOwning, markerAt } from "../../facts/markers.js";
import { isBodiless } from "../../facts/platform/requests.js";
import { calleeName, isAwaited, unwrapped, type Call } from "../../facts/syntax.js";
import { mayBePromise, typeOf } from "../../facts/types.js";
import { isPrimitiveAt } from "../../facts/values.js";
import { HOLDS, type Place } from "../places.js";
import { runOvertaken } from "./closures.js";
import type { Lowering } from "./lowering.js";

/** An argument or receiver that has been evaluated. */
export interface Value {
  readonly node: TSESTree.Node;
  readonly place: Place | undefined;
}

export interface EffectSite {
  readonly node: TSESTree.Node;
  readonly call?: Call;
  readonly by: string;
  readonly result: Place;
  operand(operand: Operand): Value | undefined;
}

/** What stands for everything that an object has issued. */
export const ISSUED = "<issued>";

/** Effects come `before` the edge along which the call throws, or `after` it. */
export function applyEffects(
  l: Lowering,
  site: EffectSite,
  effects: readonly Effect[],
  phase: "before" | "after",
): void {
  effects.forEach((effect, at) => {
    const value = site.operand(effect.on);
    if (!value?.place || phaseOf(effect) !== phase) return;
    const place = effect.member === undefined ? value.place : value.place.field(effect.member);
    apply(l, site, effect, value.node, place, at);
  });
}

function phaseOf(effect: Effect): "before" | "after" {
  if (effect.does === "spend") return effect.state.evenOnThrow ? "before" : "after";
  return effect.does === "need" || effect.does === "wait" || effect.does === "reclaim" ? "before" : "after";
}

function apply(
  l: Lowering,
  site: EffectSite,
  effect: Effect,
  node: TSESTree.Node,
  place: Place,
  position: number,
): void {
  const { call, by, result } = site;
  switch (effect.does) {
    case "need":
      return l.emit(node, {
        op: "use",
        place,
        access: effect.access,
        member: call && calleeName(call),
        call,
      });
    case "spend":
      return spend(l, site, effect, node, place);
    case "transferEach":
      l.emit(node, { op: "use", place, access: "clone" });
      l.emit(site.node, { op: "spend", place, state: effect.state, by, each: true });
      return runOvertaken(l, site.node, place);
    case "lock":
      if (effect.until === "released") l.link(site.node, result.field(LOCKED), place, false);
      return l.emit(site.node, {
        op: "lock",
        place,
        until: effect.until,
        mutex: !!effect.mutex,
        by,
        isForGood: !!call && keepsItsLock(l.facts, call),
      });
    case "wait": {
      // A promise of the lock that is not awaited here holds nothing up.
      const blocks = call && (isAwaited(call) || !mayBePromise(l.facts, typeOf(l.facts, call)));
      return blocks && !l.isAdrift(isAwaited(call) ? Infinity : site.node.range[0])
        ? l.emit(site.node, { op: "wait", place })
        : undefined;
    }
    case "adopt":
      return l.emit(node, { op: "escape", place, how: "handed" });
    case "reclaim":
      return l.emit(node, { op: "escape", place: place.field(ISSUED), how: "handed" });
    case "lend":
      return l.link(site.node, result.field(HOLDS).field(String(position)), place, false);
    case "forward":
      return l.link(
        site.node,
        effect.as === undefined ? result : result.field(effect.as),
        place,
        effect.as === undefined,
      );
    case "look":
    case "issue":
      return;
  }
}

function spend(
  l: Lowering,
  site: EffectSite,
  { state, on }: Effect & { does: "spend" },
  node: TSESTree.Node,
  place: Place,
): void {
  const { facts } = l;
  if (state.needsBody && isBodiless(facts, node)) return;
  if (state.kind === "moved") {
    const marker = markerAt(facts, unwrapped(node));
    if (marker === "Shared" || isPrimitiveAt(facts, node)) return;
    // An owned argument was moved when it was evaluated.
    if (isOwning(marker) && on !== "this") return l.emit(node, { op: "escape", place, how: "handed" });
  }
  if (state.releases && l.isAdrift(site.node.range[0]))
    return l.emit(node, { op: "escape", place, how: "handed" });
  const scoped = l.finalizerDepth > 0 && state.kind !== "moved" && state.releases;
  const yields = state.kind === "bodyRead" && isAwaited(site.node) ? site.result : undefined;
  l.emit(site.node, { op: "spend", place, state, by: site.by, scoped, call: site.call, yields });
  if (!scoped && state.kind !== "moved") runOvertaken(l, site.node, place);
}
