/** What a call means for marked values: what it takes, what it is lent, and for how long. */
import { calleeName, receiverOf, unwrapped } from "../../compiler/syntax.js";
import type { Call, Expression } from "../../compiler/tree.js";
import type { Effect } from "../../contracts/contract.js";
import { intrinsicCalled, isOwning, markerAt } from "../../contracts/markers.js";
import { expectationOf } from "../../contracts/signatures.js";
import type { Op, Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Demand, Lowering } from "../lowering.js";
import { noteVacated } from "./built-ins.js";
import { runCallback, runCallee } from "./callbacks.js";
import { localFunctionAt } from "./closures.js";
import { isPrimitiveAt, modeFor } from "./demands.js";
import {
  impliedMode,
  mayBeTouched,
  noteKept,
  reserveReceiver,
  takeReceiver,
  useReceiver,
} from "./operands.js";
import { followResult, holdOperands } from "./results.js";
import { isConsuming, Site } from "./site.js";
import { placeOfPath } from "./walks.js";

/** One call while it is lowered: `demandAt` and `received` for each argument, then `before` and `after` the call. */
export class MarkedCall {
  /** What the markers in the signature ask, as a contract would say it. */
  readonly effects: Effect[] = [];
  readonly site: Site;
  /** Like rustc's two-phase borrows: later arguments may still read what these will write. */
  private readonly reserved: Op<"borrow">[] = [];
  private readonly receiverReservation: Place | undefined;
  private receiverLoan: Place | undefined;
  private isReceiverTaken = false;

  constructor(
    private readonly l: Lowering,
    private readonly call: Call,
    receiver: Operand | undefined,
    isAwaited: boolean,
  ) {
    this.site = new Site(l, call, receiver, isAwaited);
    this.receiverReservation = receiver && reserveReceiver(l, this.site, receiver);
  }

  demandAt(position: number): Demand {
    const { l, call, site } = this;
    const { marker, type, stores } = expectationOf(l.project, call, position);
    const isConsumed = site.consumes(position);
    const stated = modeFor(marker, isConsumed || stores ? "take" : site.lends(position) ? "lend" : "look");
    const mode = (site.modes[position] = stated === "look" ? impliedMode(l, site, position) : stated);
    if (stated === "take") this.effects.push({ does: "move", on: [position] });
    else if (stated !== "look")
      this.effects.push({ does: "borrow", on: [position], isMutable: mode === "lendMut" });
    const isTakenByBuiltIn = mode === "take" && site.isBuiltIn;
    return {
      mode: this.isReserved(position) ? "lend" : mode,
      access: "copy",
      // The type of a parameter that takes anything does not say that the value stays where it is.
      type: isConsumed || (isTakenByBuiltIn && stated === "look") ? undefined : type,
      by: site.by,
      isArgument: true,
      isBrief: this.isLentPath(position) && !stores && this.isOverAtOnce(position),
      isPending: site.givesPromise,
      repeats:
        site.isBuiltIn && (calleeName(call) === "fill" || (mode === "take" && site.relay?.when === "often")),
    };
  }

  /** Whether nothing can happen to a lent argument before its loan is over. */
  private isOverAtOnce(position: number): boolean {
    const { l, call, site } = this;
    return (
      !site.keeps &&
      !site.relay &&
      !site.lends(position) &&
      !this.reserved.some(({ holder }) => holder) &&
      !call.arguments.some((argument) => localFunctionAt(l, argument, true)) &&
      !mayBeTouched(l, site, call.arguments[position] as Expression, position + 1)
    );
  }

  private isLentPath(position: number): boolean {
    const { kind } = unwrapped(this.call.arguments[position]!);
    return this.site.isLent(position) && (kind === "Name" || kind === "Member");
  }

  private isReserved(position: number): boolean {
    return (
      this.site.modes[position] === "lendMut" &&
      this.isLentPath(position) &&
      position < this.call.arguments.length - 1
    );
  }

  received(position: number, place: Place): Place {
    const last = this.l.graph.ops.findLast((op, at, { length }) => op.op === "borrow" || at < length - 2);
    if (this.isReserved(position) && last?.op === "borrow") this.reserved[position] = last;
    const op = this.l.graph.ops.at(-1);
    if (op?.op === "use" && op.place === place) Object.assign(op, { call: this.call, operand: position });
    return place;
  }

  /** The operands are evaluated, and the call is about to be made. */
  before(values: Operand[]): void {
    const { l, call, site } = this;
    const { receiver } = site;
    this.reserved.forEach(({ node, place, holder: reservation, mayDangle, isPending }, position) => {
      if (reservation) l.emit(node, { op: "hold", place: reservation });
      const holder = reservation && l.link(node, l.temporary(), place);
      l.emit(node, { op: "borrow", place, holder, kind: "mutable", mayDangle, isPending, activates: true });
      if (holder) values[position] = { node: values[position]!.node, place: holder };
    });
    if (this.receiverReservation) l.emit(call, { op: "hold", place: this.receiverReservation });
    if (receiver) {
      if (site.isBuiltIn) noteVacated(l, call, receiver, values);
      this.isReceiverTaken = takeReceiver(l, site, receiver);
      if (this.isReceiverTaken) this.effects.push({ does: "move", on: ["this"] });
      else this.receiverLoan = useReceiver(l, site, receiver);
    }
    runCallee(l, site, values);
    values.forEach((_, position) => runCallback(l, site, values, position));
    values.forEach((_, position) => noteKept(l, site, values, position));
    for (const effect of site.declared) this.noteRelease(effect, values);
  }

  /** The end of an unmarked value, which may have lent its content. */
  private noteRelease(effect: Effect, values: readonly Operand[]): void {
    const { l, call, site } = this;
    const [root, key] = effect.on;
    const operand = root === "this" ? site.receiver : typeof root === "number" ? values[root] : undefined;
    if (!operand || key !== undefined || effect.does !== "spend" || !effect.state.releases || effect.each)
      return;
    const marker = markerAt(l.project, operand.node);
    if (isOwning(marker) || marker === "Shared" || isPrimitiveAt(l, operand.node)) return;
    const isScoped = l.finaliserDepth > 0 && !isConsuming(effect);
    l.emit(call, { op: "release", place: operand.place, by: site.by, isScoped });
  }

  after(values: readonly Operand[], result: Place): void {
    const { l, site } = this;
    holdOperands(l, site, this.receiverLoan, values, result);
    followResult(l, site, this.isReceiverTaken ? undefined : site.receiver, values, result);
    this.noteClone();
  }

  /** Notes a clone of an owned variable, which is needless if that is its last use. */
  private noteClone(): void {
    const { l, call } = this;
    const isMethod = calleeName(call) === "clone" && call.arguments.length === 0;
    const isFunction = ["clone", "tryClone"].includes(intrinsicCalled(l.project, call) ?? "");
    const original = isMethod ? receiverOf(call) : isFunction ? (call.arguments[0] as Expression) : undefined;
    const place = original && placeOfPath(l, original);
    const isOwnVariable =
      place?.depth === 0 &&
      ["local", "parameter"].includes(place.about.storage) &&
      !place.about.variable!.isCaptured;
    if (isOwnVariable && isOwning(markerAt(l.project, original!))) l.emit(call, { op: "duplicate", place });
  }
}
