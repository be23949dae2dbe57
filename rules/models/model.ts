/** Contracts as data, and the words in which they are written. */
import type { Constant } from "../compiler/tree.js";
import {
  NEEDS,
  OWNER,
  RESULT,
  type CallAction,
  type Condition,
  type Contract,
  type Effect,
  type Keeping,
  type Loan,
  type Path,
  type Root,
  type Shape,
  type Term,
  type Timing,
} from "../contracts/contract.js";
import type { Access, Resource, SpentState } from "../contracts/states.js";

/** What some functions or methods do. Several models may match one call. */
export interface Model extends Contract {
  /** A constructor is `new Name`, a member that is read is `get name`, and `for await` is `Symbol.asyncIterator`. */
  readonly calls: readonly string[];
  /** The interfaces, classes or modules that declare them; absent where the name alone is enough. */
  readonly of?: readonly string[];
  readonly if?: Proviso;
}

/** What must be true of a call as it is written; every stated part must hold. */
export interface Proviso {
  readonly atLeast?: number;
  readonly atMost?: number;
  /** Whether its last argument is a function. */
  readonly hasCallback?: boolean;
  /** The position of the first argument that is a function, or -1 if none is. */
  readonly callbackAt?: number;
  /** Whether that function gives a promise. */
  readonly hasAsyncCallback?: boolean;
  /** Whether nothing receives the result, even after an `await`. */
  readonly isDiscarded?: boolean;
  readonly isStatic?: boolean;
  readonly isAwaited?: boolean;
  /** It is made by a module itself, and not in a function. */
  readonly isAtTopLevel?: boolean;
  /** The result is read to its end on the spot, by `for await` or by a call that is awaited. */
  readonly isDrained?: boolean;
  /** The first type argument of the receiver is one of these platform types. */
  readonly holds?: readonly string[];
  /** That type argument is a type of this package. */
  readonly holdsFrom?: string;
}

/** The models of the platform, or of one package. */
export interface Library {
  readonly models: readonly Model[];
  /** The types that are resources, under their declared names. */
  readonly resources?: readonly Resource[];
}

export interface PackageLibrary extends Library {
  readonly name: string;
  /** The installed packages whose declarations it is about, if not just the one of its name. */
  readonly packages?: readonly string[];
  /** The package writes declarations into the project, and those count too. */
  readonly generates?: boolean;
  /** What the platform's own methods do with its values, besides what they always do. */
  readonly platformModels?: readonly Model[];
}

/** An operand, or a path below one. */
export type Operand = Root | Path;

export const pathOf = (operand: Operand): Path => (Array.isArray(operand) ? operand : [operand]) as Path;
export const below = (operand: Operand, ...keys: string[]): Path => [...pathOf(operand), ...keys];
export const constant = (value: Constant): Term => ({ constant: value });
export const term = (operator: string, ...operands: Term[]): Term => ({ operator, operands });
export const not = (operand: Term): Term => term("!", operand);
export const all = (...operands: Term[]): Term => term("&&", ...operands);
export const any = (...operands: Term[]): Term => term("||", ...operands);

export function isOneOf(subject: Term, values: readonly Constant[]): Term {
  return any(...values.map((value) => term("===", subject, constant(value))));
}

export function isOfType(operand: Operand, ...names: string[]): Term {
  return term(`is ${names.join(" ")}`, pathOf(operand));
}

/** None of these options of an argument may be set. */
export function without(position: number, ...options: string[]): Term {
  return not(any(...options.map((option) => term("maybe", [position, option]))));
}

export function when(condition: Condition, ...effects: Effect[]): Effect[] {
  return effects.map((effect) => ({ ...effect, when: condition }));
}

export const later = (effect: Effect): Effect => ({ ...effect, isLater: true });
export const onReturn = (effect: Effect): Effect => ({ ...effect, onReturn: true });

export const uses = (on: Operand, access: Access): Effect => ({ does: "use", on: pathOf(on), access });
export const spends = (on: Operand, state: SpentState): Effect => ({ does: "spend", on: pathOf(on), state });
export const keeps = (on: Operand, how: Keeping = "handed"): Effect => ({
  does: "keep",
  on: pathOf(on),
  how,
});
export const makes = (on: Operand, shape: Shape = {}): Effect => ({ does: "make", on: pathOf(on), shape });
export const unlocks = (on: Operand): Effect => ({ does: "unlock", on: pathOf(on) });
export const CANCELS: Effect = { does: "cancel", on: ["callee"] };

/** They are looked at during the call and not kept. */
export const looksAt = (...operands: Operand[]): Effect[] => operands.map((on) => uses(on, "read"));

export function stores(on: Operand, value: Term): Effect {
  return { does: "store", on: pathOf(on), value: [{ when: true, value }] };
}

/** The result is this value. */
export const gives = (value: Term): Effect => stores(RESULT, value);

/** The result needs the operand for as long as it is used. */
export function needs(operand: Operand): Effect {
  return stores([RESULT, `${NEEDS} ${pathOf(operand).join(".")}>`], pathOf(operand));
}

/** The result is a new object that works only for as long as the operand does. */
export function partOf(operand: Operand, shape: Shape = {}): Effect[] {
  return [makes(RESULT, shape), stores([RESULT, OWNER], pathOf(operand))];
}

/** The result, or a member of it, is a new resource. */
export function acquires(resource: Resource, on: Operand = RESULT): Effect[] {
  return [makes(on, { resource }), onReturn({ does: "acquire", on: pathOf(on), resource })];
}

/** The same for a call that gives a promise. */
export function acquiresLater(resource: Resource, on: Operand = RESULT): Contract {
  return { effects: acquires(resource, on).map(later), defers: "promise" };
}

/** Nobody guards one release against the failure of another. */
export function releases(on: Operand, state: SpentState): Contract {
  return { effects: [spends(on, state)], isQuiet: true };
}

export function calls(on: Operand, timing: Timing, details: Partial<CallAction> = {}): Effect {
  return { ...details, does: "call", on: pathOf(on), timing };
}

const [THREW, REJECTED]: [Term, Term] = [["#threw"], ["#rejected"]];

/** The call runs a callback, and its promise settles as the callback's does. `last` is done either way. */
export function awaitsCallback(on: Operand, details: Partial<CallAction> = {}, ...last: Effect[]): Contract {
  const effects = [
    calls(on, "now", { ...details, result: "#work", fails: "#threw" }),
    ...when(not(THREW), { does: "await", on: ["#work"], result: RESULT, fails: "#rejected" }),
    ...last,
  ];
  return { effects: effects.map(later), defers: "promise", returns: not(any(THREW, REJECTED)) };
}

/** The same for a callback whose first argument is of no use once its promise has settled. */
export function lendsUntilSettled(on: Operand, state: SpentState, details?: Partial<Loan>): Contract {
  return awaitsCallback(on, { lends: { position: 0, state, isAwaited: true, ...details } });
}

/** Calls that are given functions to run for each request. A server that a function makes may be meant for just one. */
export function serves(of: readonly string[], names: readonly string[]): Model {
  const effects = [0, 1, 2, 3].map((at) => calls(at, "often", { event: constant("request") }));
  return { calls: names, of, if: { hasCallback: true, isAtTopLevel: true }, effects };
}

/** Methods that give their own receiver, so that calls can be chained. */
export function chains(of: readonly string[], names: readonly string[]): Model {
  return { calls: names, of, effects: [gives(["this"])], throws: false };
}

/** Methods whose promise goes on working with the receiver. */
export function worksLater(of: readonly string[], names: readonly string[], ...more: Effect[]): Model {
  return { calls: names, of, effects: [uses("this", "run"), ...more].map(later), defers: "promise" };
}

/** Methods whose work has several steps, so that it may outlast any later `await` if nothing waits for it. */
export function leftUnderWay(of: readonly string[], names: readonly string[], ...operands: Operand[]): Model {
  const effects = operands.map((on): Effect => ({ does: "keep", on: pathOf(on), how: "late", lasts: true }));
  return { calls: names, of, if: { isDiscarded: true, isAwaited: false }, effects };
}
