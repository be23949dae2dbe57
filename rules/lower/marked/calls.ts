/** What a call means for marked values: what it takes, what it is lent, and for how long. */
import {
  accessPath,
  calleeName,
  constantBehind,
  contains,
  isDiscarded,
  receiverOf,
  unwrapped,
} from "../../compiler/syntax.js";
import type { Call, Expression, Node, Variable } from "../../compiler/tree.js";
import type { Type } from "../../compiler/type.js";
import { isPath, type Effect, type Term } from "../../contracts/contract.js";
import { declaredContractOf } from "../../contracts/declared.js";
import {
  containsBorrow,
  intrinsicCalled,
  isDeferred,
  isOwning,
  markerAt,
  markerOnPath,
  successMembers,
} from "../../contracts/markers.js";
import { hasMovableField, holdsExclusive, holdsFunction, isMovable } from "../../contracts/holding.js";
import {
  expectationOf,
  isPlatformCall,
  receiverMarkerOf,
  relayOf,
  type Relay,
} from "../../contracts/signatures.js";
import type { Op, Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { ASSIGN, type Demand, type Lowering } from "../lowering.js";
import { alias, isFollowed } from "./aliases.js";
import { bodyOf, localCalleeOf, runCallback, runCallee } from "./callbacks.js";
import { isLeftRunning, localFunctionAt } from "./closures.js";
import { isPrimitiveAt, lend, mayCarryLoans, meet, modeFor, move } from "./demands.js";
import { noteStored } from "./escapes.js";
import { followBuiltIn, followOperand, gathers, isStatic, noteVacated } from "./results.js";
import { copyFields } from "./spreads.js";
import { lentContentOf } from "./standing.js";
import { placeOfPath } from "./walks.js";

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
  /** What the result holds on to: the loans of a borrow that it is, or those that a promise or a function needs. */
  private readonly keeps: "borrows" | "promise" | "closure" | undefined;
  private readonly isPending: boolean;
  private readonly isBuiltIn: boolean;

  /** `Object.assign` and its kin put the other arguments in the first. */
  private readonly isAssignment: boolean;
  private readonly relay: Relay | undefined;
  /** Holds the loans of the arguments that are spread. */
  readonly spread: Place;
  /** Holds the loans of what the callee and the callbacks return. */
  private results: Place | undefined;
  private readonly modes: Demand["mode"][] = [];
  /** Like rustc's two-phase borrows: later arguments may still read what these will write. */
  private readonly reserved: Op<"borrow">[] = [];
  private readonly receiverReservation: Place | undefined;
  private receiverLoan: Place | undefined;

  constructor(
    private readonly l: Lowering,
    private readonly call: Call,
    private readonly receiver: Operand | undefined,
    private readonly isAwaited: boolean,
  ) {
    const { project } = l;
    this.declared = declaredContractOf(project, call)?.effects ?? [];
    this.by = spelledCall(call);
    // The result as it is declared often settles the question without resolving a generic call.
    const declared = project.program.signatureOf(call)?.result;
    const result = declared && isDeferred(declared) ? project.program.typeOf(call) : declared;
    this.isPending = !!result?.mayBePromise;
    this.isBuiltIn = isPlatformCall(project, call);
    this.isAssignment =
      this.isBuiltIn && isStatic(call) && /^(?:assign|defineProperty|set)$/.test(calleeName(call) ?? "");
    this.relay = relayOf(project, call);

    this.spread = call.arguments.some(({ kind }) => kind === "Spread") ? l.unknown(call) : l.temporary();
    const givesBorrow =
      result &&
      !result.isPrimitive &&
      !isDiscarded(call) &&
      (intrinsicCalled(project, call)?.startsWith("borrow") ||
        containsBorrow(project, project.program.typeOf(call)));
    if (givesBorrow || this.relay?.when === "bound") this.keeps = "borrows";
    else if (!isAwaited && this.isPending) this.keeps = "promise";
    else if (result && !this.isBuiltIn && !isDiscarded(call) && this.mayCapture(result))
      this.keeps = "closure";
    this.receiverReservation = receiver && !this.relay ? this.reserveReceiver(receiver) : undefined;
  }

  /** With no body to ask, a function is taken to capture what its maker was lent, and an object is not. */
  private mayCapture(result: Type): boolean {
    return (
      result.settled.isCallable || (holdsFunction(this.l.project, result) && !!bodyOf(this.l, this.call))
    );
  }

  private declaredOn(operand: "this" | number): Effect[] {
    return this.declared.filter(({ on }) => on[0] === operand && on.length === 1);
  }

  demandAt(position: number): Demand {
    const { l, call } = this;
    const own = this.declaredOn(position);
    const { marker, type, stores } = expectationOf(l.project, call, position);
    const stated = modeFor(
      marker,
      own.some(consumes) || stores ? "take" : own.some(isKeptLoan) ? "lend" : "look",
    );
    const mode = stated === "look" ? this.impliedMode(position) : stated;
    this.modes[position] = mode;
    if (stated === "take") this.effects.push({ does: "move", on: [position] });
    else if (stated !== "look")
      this.effects.push({ does: "borrow", on: [position], isMutable: mode === "lendMut" });
    const isBrief =
      this.isLentPath(position) &&
      !this.keeps &&
      !stores &&
      !this.relay &&
      !own.some(isKeptLoan) &&
      !this.reserved.some(({ holder }) => holder) &&
      !call.arguments.some((argument) => localFunctionAt(l, argument, true)) &&
      !this.mayBeTouched(call.arguments[position] as Expression, position + 1);
    return {
      mode: this.isReserved(position) ? "lend" : mode,
      access: "copy",
      // The type of a parameter that takes anything does not say that the value stays where it is.
      type:
        this.isAssignment || own.some(consumes) || (mode === "take" && stated === "look" && this.isBuiltIn)
          ? undefined
          : type,
      by: this.by,
      isArgument: true,
      isBrief,
      isPending: this.isPending,
      repeats:
        mode === "take" && this.isBuiltIn && (this.relay?.when === "often" || calleeName(call) === "fill"),
    };
  }

  /** What becomes of an argument of which neither a marker nor a tag speaks. */
  private impliedMode(position: number): Demand["mode"] {
    const { l, call } = this;
    const { kind } = unwrapped(call.arguments[position]!);
    if (this.isAssignment)
      return position > 0 && (kind === "Object" || calleeName(call) !== "assign") ? "take" : "look";
    if (this.isBuiltIn && !this.relay) return gathers(l, call, position) ? "take" : "look";
    const { type } = expectationOf(l.project, call, position);
    if (!type || kind === "Object" || kind === "Array") return "look";
    // With no body to ask, a parameter that has owned parts is taken to want them.
    const isWanted = successMembers(type).every((each) => each.isPrimitive || isMovable(l.project, each));
    if (isWanted && isMovable(l.project, type) && (this.relay || !bodyOf(l, call))) return "take";
    return holdsExclusive(l.project, type) ? "lendMut" : "look";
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
    // An alias may touch it under another name.
    if (this.l.aliases.size > 0 && later.some(({ kind }) => kind !== "Literal")) return true;
    const [root] = accessPath(operand);
    const variable = root!.kind === "Name" || root!.kind === "This" ? root!.variable : undefined;
    if (variable?.isCaptured && localCalleeOf(this.l, this.call)?.captures.has(variable)) return true;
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
    const isExclusive = (isOwning(marker) || marker === "BorrowedMut") && !lentContentOf(l, node, place);
    if (!isExclusive || isTaken || isPrimitiveAt(l, node)) return undefined;
    const isBrief = !this.mayBeTouched(node, 0);
    const holder = meet(l, node, place, { mode: "lend", access: "copy", isBrief });
    return isBrief ? undefined : holder;
  }

  /** The operands are evaluated, and the call is about to be made. */
  before(values: Operand[]): void {
    const { l, call, receiver } = this;
    this.reserved.forEach(({ node, place, holder: reservation, mayDangle, isPending }, position) => {
      if (reservation) l.emit(node, { op: "hold", place: reservation });
      const holder = reservation && l.link(node, l.temporary(), place);
      l.emit(node, { op: "borrow", place, holder, kind: "mutable", mayDangle, isPending, activates: true });
      if (holder) values[position] = { node: values[position]!.node, place: holder };
    });
    if (this.receiverReservation) l.emit(call, { op: "hold", place: this.receiverReservation });
    if (receiver && this.isBuiltIn) noteVacated(l, call, receiver, values);
    this.receiverLoan =
      receiver && !(this.relay && receiver.place.parent) ? this.useReceiver(receiver) : undefined;
    this.takeBoundArguments();
    if (this.isAssignment && calleeName(call) === "assign") this.copySources(values);
    this.runFunctions(values);
    values.forEach((_, position) => this.noteKept(values, position));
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
  }

  /** `Object.assign` spreads each source into its target. */
  private copySources(values: Operand[]): void {
    const { l } = this;
    values.forEach((value, position) => {
      if (position === 0 || value.node.kind === "Spread" || this.modes[position] === "take") return;
      const copy = l.unknown(value.node);
      copyFields(l, value, copy, [], { ...ASSIGN, by: this.by });
      noteStored(l, value.node, values[0]!.place.field("<item>"), copy);
    });
  }

  /** A function to which an owned value is bound gives it away each time that it is called. */
  private takeBoundArguments(): void {
    const { l, call } = this;
    const callee = unwrapped(call.callee);
    const made = callee.kind === "Name" && constantBehind(callee);
    if (!made || made.kind !== "Call" || relayOf(l.project, made)?.when !== "bound") return;
    if (made.arguments.some((_, at) => isOwning(expectationOf(l.project, made, at).marker)))
      l.emit(callee, {
        op: "move",
        place: l.placeOfName(callee),
        by: "a call that gives away what is bound to it",
      });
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
    l.emit(node, {
      op: "use",
      place,
      access: "copy",
      call,
      operand: "this",
      isFollowed: node.kind === "This" && !!localCalleeOf(l, call),
    });
    if (own.some(consumes)) return undefined;
    if (wanted === "BorrowedMut")
      return meet(l, node, place, {
        mode: "lendMut",
        access: "copy",
        isArgument: true,
        isPending: this.isPending,
      });
    if (own.some(isKeptLoan)) return lend(l, node, place, "shared", false);
    if (this.keeps === "promise" && !this.isBuiltIn && markerAt(l.project, node))
      return lend(l, node, place, wanted ? "shared" : "interior", false);
    if (this.keeps !== "borrows" || this.relay) return undefined;
    // An ordinary object may be aliased freely, so only its end disturbs what it has lent.
    if (!wanted && !markerAt(l.project, node)) return lend(l, node, place, "interior", true);
    const mode = markerAt(l.project, call) === "BorrowedMut" ? "lendMut" : "lend";
    return meet(l, node, place, { mode, access: "copy", isArgument: true });
  }

  /** Notes an argument that a collection keeps, that is passed on later, or that gets a new owner. */
  private noteKept(values: readonly Operand[], position: number): void {
    const { l, call, receiver, relay } = this;
    const { node, place } = values[position]!;
    const source = node.kind === "Spread" ? this.spread : place;
    const mode = this.modes[position]!;
    const isLate = (relay?.when === "later" || relay?.when === "often") && mode.startsWith("lend");
    if ((mode !== "take" && !isLate && !this.isStored(position)) || !mayCarryLoans(l, node, source)) return;
    if (isLate) {
      if (!isLeftRunning(l, node)) return;
      l.emit(node, { op: "outlive", place, how: "late" });
      if (isOwning(markerOnPath(l.project, node as Expression)))
        l.emit(node, { op: "hold", place, holder: l.unfinished });
    } else if (this.isStored(position)) {
      const container = this.isAssignment ? values[0] : receiver;
      if (container) noteStored(l, node, container.place.field("<item>"), source);
    } else if (
      this.declaredOn(position).some(consumes) ||
      isOwning(expectationOf(l.project, call, position).marker)
    ) {
      const isEnded = ENDING_INTRINSICS.includes(intrinsicCalled(l.project, call) ?? "");
      if (isEnded && l.aliases.has(place)) l.emit(node, { op: "move", place, by: this.by, isImplied: true });
      else if (!isEnded && (place.isTemporary || !isOwning(markerAt(l.project, node))))
        l.emit(node, { op: "outlive", place, how: "given" });
    }
  }

  private isStored(position: number): boolean {
    if (this.isAssignment) return position > 0;
    return (
      !!this.receiver && (expectationOf(this.l.project, this.call, position).stores || this.isAdded(position))
    );
  }

  private isAdded(position: number): boolean {
    return this.declared.some(
      (effect) => effect.does === "add" && effect.on[0] === "this" && isArgument(effect.value, position),
    );
  }

  /** Whether the callee's body has to say what becomes of an argument: it is taken apart, or captured. */
  private isAskedAbout({ node }: Operand, position: number): boolean {
    if (node.kind === "Spread" || this.relay) return false;
    const mode = this.modes[position]!;
    return mode === "look" ? this.asksForHolder(position) : mode !== "take" && this.keeps === "closure";
  }

  /** Whether an argument with no marker, or one that loses it here, has owned parts that the callee can take. */
  private asksForHolder(position: number): boolean {
    const { project } = this.l;
    const { marker, type } = expectationOf(project, this.call, position);
    return (
      !marker && !!type && !this.isBuiltIn && (isMovable(project, type) || hasMovableField(project, type))
    );
  }

  private runFunctions(values: readonly Operand[]): void {
    const { l, call, by, receiver, declared, isAwaited } = this;
    const results = (): Place => (this.results ??= l.unknown(call));
    const site = { call, by, receiver, values, declared, isAwaited, results };
    runCallee(
      l,
      site,
      values.map((value, position) => (this.isAskedAbout(value, position) ? value.place : undefined)),
    );
    values.forEach((_, position) => runCallback(l, site, position, this.isStored(position)));
  }

  /** Every loan lasts through the call, and those that the result may refer to last as long as it does. */
  after(values: readonly Operand[], result: Place): void {
    const { l, call, keeps } = this;
    const isKept = (operand: number | "this"): boolean =>
      keeps === "borrows" ||
      (keeps === "closure" && operand !== "this" && !bodyOf(l, call)) ||
      this.declaredOn(operand).some(isKeptLoan);
    const { receiver, receiverLoan, results } = this;
    if (receiverLoan) {
      const isPending = keeps === "promise" && !isKept("this");
      if (isPending)
        this.notePromise(result, isOwning(markerOnPath(l.project, receiver!.node as Expression)));
      l.emit(call, {
        op: "hold",
        place: receiverLoan,
        holder: isPending || isKept("this") ? result : undefined,
      });
    }
    if (results) l.emit(call, { op: "hold", place: results, holder: result });
    values.forEach(({ node, place }, position) => {
      if (node.kind === "Spread")
        return l.emit(node, {
          op: "hold",
          place: this.spread,
          holder: keeps || (this.isBuiltIn && gathers(l, call, position)) ? result : undefined,
        });
      if (place.about.storage === "constant") return;
      const marker =
        place.isTemporary && keeps !== "promise" ? undefined : markerOnPath(l.project, node as Expression);
      if (!place.isTemporary && isOwning(marker)) return;
      const isLent = this.modes[position]!.startsWith("lend");
      // A promise goes on using a marked value until it is awaited.
      const isPending = keeps === "promise" && isLent && !!marker;
      if (isPending) this.notePromise(result, isOwning(marker));
      // A plain argument may be a borrow already, as in `unwrap(view)`.
      const isForwarded = this.declared.some((effect) => givesOperand(effect, position));
      const isHeld =
        isPending || ((isKept(position) || isForwarded) && (isLent || mayCarryLoans(l, node, place)));
      if (isHeld || mayCarryLoans(l, node, place))
        l.emit(node, { op: "hold", place, holder: isHeld ? result : undefined });
    });
    this.followResult(values, result);
    this.noteClone();
  }

  private notePromise(result: Place, isOwnValue: boolean): void {
    this.l.promises.set(result, isOwnValue || !!this.l.promises.get(result));
  }

  /** Notes the operands that the result is, or leads into, although its type shows no borrow. */
  private followResult(values: readonly Operand[], result: Place): void {
    const { l, call, by, receiver } = this;
    if (this.isBuiltIn) {
      // A promise that is made of others needs what they need.
      for (const { node, place } of this.keeps === "promise"
        ? [...(receiver ? [receiver] : []), ...values]
        : []) {
        const type = node.kind === "Spread" ? undefined : l.project.program.typeOf(node);
        if (!type?.mayBePromise && !type?.numberIndex?.mayBePromise) continue;
        l.emit(call, { op: "hold", place, holder: result });
        if (l.promises.has(place)) this.notePromise(result, l.promises.get(place)!);
      }
      return followBuiltIn(l, call, by, receiver, values, result);
    }
    const isPlain = (operand: "this" | number): boolean => !this.effects.some(({ on }) => on[0] === operand);
    if (receiver && isPlain("this") && this.declared.length === 0)
      followOperand(l, call, by, receiver, "this", result);
    values.forEach((value, position) => {
      if (value.node.kind === "Spread" || this.modes[position] !== "look") return;
      if (this.declared.length === 0) return followOperand(l, call, by, value, position, result);
      if (this.declared.some((effect) => givesOperand(effect, position)) && isFollowed(l, value))
        alias(l, call, result, value.place, {
          is: "itself",
          owns: isMovable(l.project, l.project.program.typeOf(call)),
          by,
        });
    });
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
