/** What is known of one call before its operands are lowered. */
import { calleeName, isDiscarded, receiverOf } from "../../compiler/syntax.js";
import type { Call, FunctionNode } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { isPath, type Effect } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import { holdsFunction } from "../../contracts/holding.js";
import { containsBorrow, intrinsicCalled, isDeferred } from "../../contracts/markers.js";
import {
  expectationOf,
  isPlatformCall,
  receiverMarkerOf,
  relayOf,
  type Relay,
} from "../../contracts/signatures.js";
import { classNamedBy, targetsOf } from "../../contracts/targets.js";
import type { Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Demand, Lowering } from "../lowering.js";
import { localFunctionAt } from "./closures.js";

/** `Object` in `Object.values(…)` is no operand. */
export function isStatic(call: Call): boolean {
  const receiver = receiverOf(call);
  return !receiver || (receiver.kind === "Name" && !receiver.variable);
}

/** The one body that a call runs, in any file. */
export function bodyOf({ project }: Lowering, call: Call): FunctionNode | undefined {
  if (call.isNew) return classNamedBy(project, call.callee)?.construct;
  const [only, other] = targetsOf(project, call);
  return other ? undefined : only;
}

function spelled(call: Call): string {
  const name = calleeName(call);
  if (name === undefined) return "the call";
  return `\`${call.isNew ? "new " : ""}${name.startsWith("Symbol.") ? `[${name}]` : name}()\``;
}

export const isConsuming = (effect: Effect): boolean =>
  effect.does === "spend" && effect.state.kind === "moved" && effect.when === undefined;

export class Site {
  readonly declared: readonly Effect[];
  /** How a message names the call. */
  readonly by: string;
  /** What the result holds on to: the loans of a borrow that it is, or those that a promise or a function needs. */
  readonly keeps: "borrows" | "promise" | "closure" | undefined;
  readonly givesPromise: boolean;
  readonly isBuiltIn: boolean;
  /** `Object.assign` and its kin put the other arguments in the first. */
  readonly isAssignment: boolean;
  readonly relay: Relay | undefined;
  /** Holds the loans of the arguments that are spread. */
  readonly spread: Place;
  /** What has been asked of each argument so far. */
  readonly modes: Demand["mode"][] = [];
  /** Holds the loans of what the callee and the callbacks return, once that is asked for. */
  results: Place | undefined;

  constructor(
    private readonly l: Lowering,
    readonly call: Call,
    readonly receiver: Operand | undefined,
    readonly isAwaited: boolean,
  ) {
    const { project } = l;
    this.declared = declaredContractOf(project, call)?.effects ?? [];
    this.by = spelled(call);
    this.isBuiltIn = isPlatformCall(project, call);
    this.isAssignment =
      this.isBuiltIn && isStatic(call) && /^(?:assign|defineProperty|set)$/.test(calleeName(call) ?? "");
    this.relay = relayOf(project, call);
    this.spread = call.arguments.some(({ kind }) => kind === "Spread") ? l.unknown(call) : l.temporary();
    // The result as it is declared often settles the question without resolving a generic call.
    const declared = project.program.signatureOf(call)?.result;
    const result = declared && isDeferred(declared) ? project.program.typeOf(call) : declared;
    this.givesPromise = !!result?.mayBePromise;
    this.keeps = result && !result.isPrimitive ? this.keptBy(result) : undefined;
  }

  private keptBy(result: Type): Site["keeps"] {
    const { l, call } = this;
    const { project } = l;
    const isUsed = !isDiscarded(call);
    const isBorrow =
      isUsed &&
      (intrinsicCalled(project, call)?.startsWith("borrow") ||
        containsBorrow(project, project.program.typeOf(call)));
    if (isBorrow || this.relay?.when === "bound") return "borrows";
    if (!this.isAwaited && this.givesPromise) return "promise";
    if (!isUsed || this.isBuiltIn) return undefined;
    // With no body to ask, a function is taken to capture what its maker was lent, and an object is not.
    return result.settled.isCallable || (holdsFunction(project, result) && bodyOf(l, call))
      ? "closure"
      : undefined;
  }

  /** The function of this file that is called, or the method that is called on `this`. */
  get localCallee(): FunctionNode | undefined {
    const { l, call, relay } = this;
    if (receiverOf(call)?.kind !== "This")
      return localFunctionAt(l, relay?.from === 0 ? relay.callee : call.callee, true);
    // A method with a marked `this` has said what it does.
    return receiverMarkerOf(l.project, call)
      ? undefined
      : l.project.program.symbolOf(call.callee)?.declarations.at(-1)?.implementation;
  }

  private isDeclared(operand: "this" | number, test: (effect: Effect) => boolean): boolean {
    return this.declared.some((effect) => effect.on[0] === operand && effect.on.length === 1 && test(effect));
  }

  consumes(operand: "this" | number): boolean {
    return this.isDeclared(operand, isConsuming);
  }

  /** Whether a tag says that the result keeps an operand lent. */
  lends(operand: "this" | number): boolean {
    return this.isDeclared(operand, (effect) => effect.does === "borrow" && !!effect.isKept);
  }

  /** Whether the result is declared to be the argument itself. */
  forwards(position: number): boolean {
    return this.declared.some(
      (effect) =>
        effect.does === "store" &&
        effect.on.length === 1 &&
        !!effect.value?.some(({ value }) => isPath(value) && value[0] === position),
    );
  }

  /** Whether the argument is put in the receiver or, for an assignment, in the first argument. */
  stores(position: number): boolean {
    if (this.isAssignment) return position > 0;
    const adds = (effect: Effect): boolean =>
      effect.does === "add" && isPath(effect.value) && effect.value[0] === position;
    return (
      !!this.receiver &&
      (expectationOf(this.l.project, this.call, position).stores || this.isDeclared("this", adds))
    );
  }

  runsLater(position: number): boolean {
    return this.isDeclared(
      position,
      (effect) => effect.does === "call" && /^(?:later|often)$/.test(effect.timing),
    );
  }

  isLent(position: number): boolean {
    return this.modes[position]!.startsWith("lend");
  }
}
