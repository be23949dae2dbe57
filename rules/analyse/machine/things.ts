/** The values that a run knows of. */
import type { Constant, FunctionNode, Node, ObjectLiteral, Variable } from "../../compiler/tree.js";
import type { Root, Shape, Trail } from "../../contracts/contract.js";
import type { Resource, SpentState } from "../../contracts/states.js";
import { TRUE, type Guard } from "./logic.js";
import type { State } from "./state.js";

/** Some of several, each under its own condition. */
export type Guarded<Item> = readonly { readonly guard: Guard; readonly item: Item }[];

/** What an expression may give. On any path, exactly one of the guards holds. */
export type Value = Guarded<Thing>;

/** Where a value is kept: a field of a thing, or a variable. */
export interface Cell {
  readonly owner: Thing;
  readonly key: string;
  readonly variable: Variable | undefined;
  /** For an element: the key that was computed to reach it, in brackets or for an entry of a collection. */
  index: { readonly key: Thing; readonly isEntry: boolean } | undefined;
  /** What it holds on the paths that have not written it. */
  initial: Value | undefined;
  /** Its place in a state, once it has been written. */
  slot: number;
  /** The program's latest assignment, and the paths that had got there. */
  written:
    | { readonly node: Node; readonly isLate: boolean; readonly value: Value; readonly path: Guard }
    | undefined;
}

/** Where a closure finds its variables. Those of any other function are outside the run. */
export interface Environment {
  readonly owner: FunctionNode;
  readonly holder: Thing;
  readonly outer: Environment | undefined;
}

/** One occasion on which something became true. */
export interface Happening {
  readonly trail: Trail;
  /** The paths that had got there, and the condition on which it happened to those. */
  readonly path: Guard;
  readonly guard: Guard;
  /** The run's clock, and the operation in hand. */
  readonly time: number;
  readonly op: number;
  /** How many things there were before that operation, and how many had been tested by then. */
  readonly things: number;
  readonly levels: number;
  /** For a release: the end of one of this function's scopes did it. For a way out: which. */
  readonly how?: "scoped" | Exit;
  /** For a failure: the object whose method failed, and whether that was in a loop. */
  readonly receiver?: Thing;
  readonly isInLoop?: boolean;
}

/** A way out of the code in hand. `call` is the throw that any call may make, and `release` that of a release. */
export type Exit = "return" | "throw" | "await" | "call" | "release";

/** Something that is true on some paths. Its happenings say which. */
export type Flag = number;

export interface Spending {
  readonly state: SpentState;
  readonly flag: Flag;
}

export interface Lock {
  readonly flag: Flag;
  readonly isMutex: boolean;
  readonly passes: boolean;
  isEverReleased: boolean;
  /** Work that was left running gives it back, so waiting for it is not in vain. */
  isReleasedLater: boolean;
}

/** The obligation to release one thing. */
export interface Debt {
  readonly thing: Thing;
  readonly resource: Resource;
  readonly trail: Trail;
  /** What gave it gives one only sometimes. */
  readonly isConditional: boolean;
  readonly owed: Flag;
  /** Unseen code was given it, and may have taken it over. */
  readonly lent: Flag;
  /** A call threw, inside the `try` that acquired it. Its handler is not meant for this, as if there were none. */
  readonly risked: Flag;
  isSettled: boolean;
  isReleased: boolean;
  /** It is one of a list that is walked, so a release on any path is taken to be on all. */
  isListed: boolean;
  isTakenOver: boolean;
  /** How many loops are around its acquisition, and whether it is passed on within a further one. */
  readonly loopDepth: number;
  isPassedInLoop: boolean;
  isHandedOn: boolean;
  isLeftAtEnd: boolean;
  /** Some path returns without it, if only by way of a test that was blurred. */
  isEverLeft: boolean;
  /** It has been passed on only as a field of `this`, which still has to release it. Undefined until it is passed on. */
  isOnlyCarried: boolean | undefined;
  leak: Leak | undefined;
  lentLeak: Leak | undefined;
}

export interface Leak {
  readonly exit: Happening | undefined;
}

/** What a call has still to do when its promise is awaited, or its generator walked. */
export interface Deferred {
  readonly isLazy: boolean;
  readonly pending: Flag;
  readonly needs: readonly Value[];
  /** Where the work mentions them, if it is written in the function in hand. */
  readonly mentions: ReadonlyMap<Thing, Node>;
  /** Does the rest, where `node` waits for it, and gives the promised value. */
  finish(node: Node): Value;
  /** What it gave, once it has. */
  value: Value | undefined;
  /** Its work may acquire something. */
  readonly acquires: boolean;
  /** It calls a method after it has suspended. */
  readonly callsLater: boolean;
  /** Another promise waits for it. */
  isChained: boolean;
  /** Other code has it, and may see to what it gives. */
  isShared: boolean;
}

/** One value at run time, as far as it can be told from others. */
export class Thing {
  readonly alone: Value = [{ guard: TRUE, item: this }];
  /** Set for a constant, and for what is known to be an object. */
  point: number | undefined = undefined;
  isConstant = false;
  constant: Constant = undefined;
  /** It is worked out from others by an operator, and so has no identity. */
  term: { readonly operator: string; readonly operands: readonly Thing[] } | undefined = undefined;
  /** Another thing that any test takes it for. */
  twin: Thing | undefined = undefined;
  /** The unknown that stands for it in guards. */
  level = -1;

  /** The caller has it too: it is an operand or a captured variable, or was in one when the run began. */
  isOutside = false;
  root: Root | undefined = undefined;
  /** The cell in which it was first found. */
  home: Cell | undefined = undefined;
  /** The cells that it has been put in since. */
  holders: Cell[] | undefined = undefined;
  cells: Map<string, Cell> | undefined = undefined;
  shape: Shape = NO_SHAPE;
  /** The objects with unknown fields that were spread into it, as they were then. */
  spreads:
    | readonly { readonly source: Value; readonly except: readonly string[]; readonly state: State }[]
    | undefined = undefined;
  /** For a module's constant, or a part of one: the literal that it is. */
  literal: ObjectLiteral | undefined = undefined;
  environment: Environment | undefined = undefined;
  deferred: Deferred | undefined = undefined;
  /** For the result of unseen code: what that was given, and may go on needing. */
  operands: readonly Value[] | undefined = undefined;
  /** For the result of a method: its object. */
  receiver: Thing | undefined = undefined;
  /** The call of the program's that may have given it. */
  returnedBy: Node | undefined = undefined;
  /** Nobody is expected to plan for its rejection. */
  isQuiet = false;
  /** It is the answer of a callback, and no promise. */
  isPlain = false;
  /** It came from the caller's own function, and may be a promise whose work only the caller can see. */
  isCallers = false;
  /** It has gone where the run cannot follow it. */
  isPassedOn = false;
  /** It is a length, and so not negative. */
  isCount = false;
  /** It counts the turns of a loop. */
  isCounter = false;
  /** It is the difference of two values that were tested for equality. */
  isMatched = false;
  /** It stands for a value that the run has let go of, and so may have known better. */
  isBlurred = false;
  /** Some value that may be this one has let go of it, so it may be anywhere. */
  isLost = false;

  /** Code that gives it, from which its type can be had, and what the user calls it. */
  node: Node | undefined = undefined;
  name: string | undefined = undefined;

  spendings: Spending[] | undefined = undefined;
  /** The entries of the log that tell of those. */
  logged: (Spending & { readonly isLate: boolean })[] | undefined = undefined;
  /** The places in the log of what may have been done to it, by the member that was used. */
  possible: Map<string | undefined, number[]> | undefined = undefined;
  lock: Lock | undefined = undefined;
  /** Each time that it was spent or locked, on whichever path. */
  occasions: Pick<Happening, "path" | "trail">[] | undefined = undefined;
  debt: Debt | undefined = undefined;
  /** Something has happened to it, or to what was found in it. */
  isEventful = false;
  /** The program has assigned to a member of it. */
  isWritten = false;
  /** When a method of it was last called. */
  calledAt = 0;
  /** When a listener of it was last taken to have run. */
  firedAt = 0;

  constructor(
    readonly id: number,
    /** Until the run next forks, no other path can see it. */
    readonly epoch: number,
  ) {}
}

const NO_SHAPE: Shape = {};

/** The one thing that a value surely is. */
export function sole(value: Value): Thing | undefined {
  return value.length === 1 ? value[0]!.item : undefined;
}
