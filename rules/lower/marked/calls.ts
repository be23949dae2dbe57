/** What a call means for marked values: what it takes, what it is lent, and for how long. */
import {
  accessPath,
  calleeName,
  contains,
  isDiscarded,
  receiverOf,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Call, Expression, Node, Variable } from "../../compiler/tree.js";
import { isPath, type Effect, type Term } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import {
  containsBorrow,
  intrinsicCalled,
  isOwning,
  markerAt,
  markerOnPath,
} from "../../contracts/markers.js";
import { expectationOf, receiverMarkerOf } from "../../contracts/signatures.js";
import type { Op, Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Demand, Lowering } from "../lowering.js";
import { isLeftRunning, localFunctionAt } from "./closures.js";
import { isPrimitiveAt, lend, lendingGetterOn, mayCarryLoans, meet, modeFor, move } from "./demands.js";
import { lendWhileWalking, placeOfPath } from "./walks.js";

/** These end a value or leave its handle inert, so they are no new owner for a borrow inside it. */
const ENDING_INTRINSICS = ["drop", "dropAsync", "forget", "pack", "send"];

const consumes = (effect: Effect): boolean => effect.does === "spend" && effect.state.kind === "moved";
const isKeptLoan = (effect: Effect): boolean => effect.does === "borrow" && !!effect.isKept;

/** How a message names a call. */
export function spelledCall(call: Call): string {
  const name = calleeName(call);
  if (name === undefined) return "the call";
  return `\`${call.isNew ? "new " : ""}${name.startsWith("Symbol.") ? `[${name}]` : name}()\``;
}

/** One call while it is lowered: `demandAt` and `received` for each argument, then `before` and `after` the call. */
export class MarkedCall {
  /** What the markers in the signature ask, as a contract would say it. */
  readonly effects: Effect[] = [];
  private readonly declared: readonly Effect[];
  private readonly by: string;
  /** What the result holds on to: the loans of a borrow that it is, or those that a promise needs. */
  private readonly keeps: "borrows" | "promise" | undefined;
  private readonly modes: Demand["mode"][] = [];
  /** Like rustc's two-phase borrows: later arguments may still read what these will write. */
  private readonly reserved: Op<"borrow">[] = [];
  private readonly receiverReservation: Place | undefined;
  private receiverLoan: Place | undefined;

  constructor(
    private readonly l: Lowering,
    private readonly call: Call,
    private readonly receiver: Operand | undefined,
    isAwaited: boolean,
  ) {
    const { project } = l;
    this.declared = declaredContractOf(project, call)?.effects ?? [];
    this.by = spelledCall(call);
    // The result as it is declared often settles the question without resolving a generic call.
    const result = project.program.signatureOf(call)?.result;
    const givesBorrow =
      result &&
      !result.isPrimitive &&
      !isDiscarded(call) &&
      (intrinsicCalled(project, call)?.startsWith("borrow") ||
        containsBorrow(project, project.program.typeOf(call)));
    this.keeps = givesBorrow ? "borrows" : !isAwaited && result?.mayBePromise ? "promise" : undefined;
    this.receiverReservation = receiver && this.reserveReceiver(receiver);
  }

  private declaredOn(operand: "this" | number): Effect[] {
    return this.declared.filter(({ on }) => on[0] === operand && on.length === 1);
  }

  demandAt(position: number): Demand {
    const { l, call } = this;
    const own = this.declaredOn(position);
    const { marker, type, stores } = expectationOf(l.project, call, position);
    const mode = modeFor(
      marker,
      own.some(consumes) || stores ? "take" : own.some(isKeptLoan) ? "lend" : "look",
    );
    this.modes[position] = mode;
    if (mode === "take") this.effects.push({ does: "move", on: [position] });
    else if (mode !== "look")
      this.effects.push({ does: "borrow", on: [position], isMutable: mode === "lendMut" });
    const isBrief =
      this.isLentPath(position) &&
      !this.keeps &&
      !stores &&
      !own.some(isKeptLoan) &&
      !this.reserved.some(({ holder }) => holder) &&
      !call.arguments.some((argument) => localFunctionAt(l, argument, true)) &&
      !this.mayBeTouched(call.arguments[position] as Expression, position + 1);
    return {
      mode: this.isReserved(position) ? "lend" : mode,
      access: "copy",
      type,
      by: this.by,
      isArgument: true,
      isBrief,
    };
  }

  private isLentPath(position: number): boolean {
    const { kind } = unwrapped(this.call.arguments[position]!);
    return this.modes[position]!.startsWith("lend") && (kind === "Name" || kind === "Member");
  }

  private isReserved(position: number): boolean {
    return (
      this.modes[position] === "lendMut" &&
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

  /** Whether the arguments from `position` on may touch the variable that `operand` starts from. */
  private mayBeTouched(operand: Expression, position: number): boolean {
    const later = this.call.arguments.slice(position);
    const [root] = accessPath(operand);
    const variable = root!.kind === "Name" || root!.kind === "This" ? root!.variable : undefined;
    return later.length > 0 && (!variable || later.some((argument) => mentions(argument, variable)));
  }

  /** A marked receiver is borrowed while the arguments run, so they may read it but not change or move it. */
  private reserveReceiver({ node: written, place }: Operand): Place | undefined {
    const { l, call } = this;
    const node = unwrapped(written as Expression);
    if (place.isTemporary || call.arguments.every(({ kind }) => kind === "Literal" || kind === "Function"))
      return undefined;
    const marker = markerOnPath(l.project, node);
    const isTaken = this.declaredOn("this").some(consumes) || isOwning(receiverMarkerOf(l.project, call));
    const isExclusive = (isOwning(marker) || marker === "BorrowedMut") && !lendingGetterOn(l, node);
    if (!isExclusive || isTaken || isPrimitiveAt(l, node)) return undefined;
    const isBrief = !this.mayBeTouched(node, 0);
    const holder = meet(l, node, place, { mode: "lend", access: "copy", isBrief });
    return isBrief ? undefined : holder;
  }

  /** The operands are evaluated, and the call is about to be made. */
  before(values: Operand[]): void {
    const { l, call, receiver } = this;
    this.reserved.forEach(({ node, place, holder: reservation, mayDangle }, position) => {
      if (reservation) l.emit(node, { op: "hold", place: reservation });
      const holder = reservation && l.link(node, l.temporary(), place);
      l.emit(node, { op: "borrow", place, holder, kind: "mutable", mayDangle, activates: true });
      if (holder) values[position] = { node: values[position]!.node, place: holder };
    });
    if (this.receiverReservation) l.emit(call, { op: "hold", place: this.receiverReservation });
    this.receiverLoan = receiver && this.useReceiver(receiver);
    values.forEach((value, position) => this.noteKept(value, position));
    for (const effect of this.declared) {
      const [root, key] = effect.on;
      const operand = root === "this" ? receiver : typeof root === "number" ? values[root] : undefined;
      if (
        operand &&
        key === undefined &&
        effect.does === "spend" &&
        effect.state.releases &&
        !effect.each &&
        !this.isMovedAlready(operand)
      )
        l.emit(call, {
          op: "release",
          place: operand.place,
          by: this.by,
          isScoped: l.finaliserDepth > 0 && !consumes(effect),
        });
    }
    this.runFunctions();
  }

  private isMovedAlready({ node }: Operand): boolean {
    const marker = markerAt(this.l.project, node);
    return isOwning(marker) || marker === "Shared" || isPrimitiveAt(this.l, node);
  }

  /** Returns the holder of the receiver's loan, if the method asks for one or its result keeps one. */
  private useReceiver({ node: written, place }: Operand): Place | undefined {
    const { l, call } = this;
    const node = unwrapped(written as Expression);
    const own = this.declaredOn("this");
    const wanted = receiverMarkerOf(l.project, call);
    if ((isOwning(wanted) || own.some(consumes)) && isOwning(markerAt(l.project, node))) {
      move(l, node, place, { mode: "take", access: "read", by: this.by });
      this.effects.push({ does: "move", on: ["this"] });
      return undefined;
    }
    l.emit(node, { op: "use", place, access: "copy", call, operand: "this" });
    if (own.some(consumes)) return undefined;
    if (wanted === "BorrowedMut")
      return meet(l, node, place, { mode: "lendMut", access: "copy", isArgument: true });
    if (own.some(isKeptLoan)) return lend(l, node, place, "shared", false);
    if (this.keeps !== "borrows") return undefined;
    // An ordinary object may be aliased freely, so only its end disturbs what it has lent.
    if (!wanted && !markerAt(l.project, node)) return lend(l, node, place, "interior", true);
    const mode = markerAt(l.project, call) === "BorrowedMut" ? "lendMut" : "lend";
    return meet(l, node, place, { mode, access: "copy", isArgument: true });
  }

  /** Notes an argument that a collection keeps, or that gets a new owner. */
  private noteKept({ node, place }: Operand, position: number): void {
    const { l, call, receiver } = this;
    const { marker, stores } = expectationOf(l.project, call, position);
    if (this.modes[position] !== "take" && !stores && !this.isAdded(position)) return;
    if (!mayCarryLoans(l, node, place)) return;
    if (receiver && (stores || this.isAdded(position))) {
      const isLasting = l.outlives(receiver.place.field("<item>"));
      l.emit(
        node,
        isLasting ? { op: "outlive", place, how: "stored" } : { op: "hold", place, holder: receiver.place },
      );
    } else if (this.declaredOn(position).some(consumes) || isOwning(marker)) {
      const isMoved = !place.isTemporary && (isOwning(marker) || isOwning(markerAt(l.project, node)));
      if (!isMoved && !ENDING_INTRINSICS.includes(intrinsicCalled(l.project, call) ?? ""))
        l.emit(node, { op: "outlive", place, how: "given" });
    }
  }

  private isAdded(position: number): boolean {
    return this.declared.some(
      (effect) => effect.does === "add" && effect.on[0] === "this" && isArgument(effect.value, position),
    );
  }

  /** Runs the local function that is called, and those that are passed. */
  private runFunctions(): void {
    const { l, call, receiver } = this;
    const method =
      receiver?.node.kind === "This"
        ? l.project.program.symbolOf(call.callee)?.declarations.at(-1)?.implementation
        : undefined;
    const callee = method ?? localFunctionAt(l, call.callee, true);
    if (callee)
      l.emit(call, {
        op: "run",
        callee,
        call,
        receiver: method && receiver!.place,
        isVisible: unwrapped(call.callee) === callee,
      });
    call.arguments.forEach((argument, position) => {
      const callback = localFunctionAt(l, argument, true);
      if (!callback) return;
      const walks = this.declared.some(
        (effect) => effect.does === "call" && effect.on[0] === position && effect.over?.[0] === "this",
      );
      const given = walks ? lendWhileWalking(l, receiverOf(call)!) : undefined;
      l.emit(argument, {
        op: "run",
        callee: callback,
        call,
        position,
        given,
        isVisible: unwrapped(argument) === callback,
        isLeftRunning: isLeftRunning(l, argument),
      });
      if (given) l.emit(call, { op: "hold", place: given });
    });
  }

  /** Every loan lasts through the call, and those that the result may refer to last as long as it does. */
  after(values: readonly Operand[], result: Place): void {
    const { l, call, keeps } = this;
    const isKept = (operand: number | "this"): boolean =>
      keeps === "borrows" || this.declaredOn(operand).some(isKeptLoan);
    if (this.receiverLoan)
      l.emit(call, { op: "hold", place: this.receiverLoan, holder: isKept("this") ? result : undefined });
    values.forEach(({ node, place }, position) => {
      if (node.kind === "Spread" || place.about.storage === "constant") return;
      const marker =
        place.isTemporary && keeps !== "promise" ? undefined : markerOnPath(l.project, node as Expression);
      if (!place.isTemporary && isOwning(marker)) return;
      const isLent = this.modes[position]!.startsWith("lend");
      // A promise goes on using a marked value until it is awaited.
      const isPending = keeps === "promise" && isLent && !!marker;
      if (isPending) l.promises.add(result);
      // A plain argument may be a borrow already, as in `unwrap(view)`.
      const isForwarded = this.declared.some((effect) => givesOperand(effect, position));
      const isHeld =
        isPending || ((isKept(position) || isForwarded) && (isLent || mayCarryLoans(l, node, place)));
      if (isHeld || mayCarryLoans(l, node, place))
        l.emit(node, { op: "hold", place, holder: isHeld ? result : undefined });
    });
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

function isArgument(term: Term, position: number): boolean {
  return isPath(term) && term[0] === position;
}

function givesOperand(effect: Effect, position: number): boolean {
  return (
    effect.does === "store" &&
    effect.on.length === 1 &&
    !!effect.value?.some(({ value }) => isArgument(value, position))
  );
}

/** Whether some code mentions a variable. The mentions are in source order, so few are looked at. */
function mentions(code: Node, { references }: Variable): boolean {
  let [low, high] = [0, references.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (references[middle]!.pos < code.pos) low = middle + 1;
    else high = middle;
  }
  return low < references.length && contains(code, references[low]!);
}
