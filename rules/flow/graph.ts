/** What a function is lowered to: blocks of a few operations on places. */
import type { TSESTree } from "@typescript-eslint/utils";
import type { Access, Resource, SpentState } from "../facts/effects.js";
import type { Call } from "../facts/syntax.js";
import type { Kinship } from "./kinship.js";
import type { Place } from "./places.js";

/** One run of a function's body: the function being checked, or a callback or helper inlined in it. */
export interface Activation {
  readonly caller?: Activation;
  /** The call or hand-over that started it. */
  readonly call?: TSESTree.Node;
  /** Its code is written inside the function being checked, so a report may point there. */
  readonly isVisible: boolean;
  /** The run before this one, of a callback that can run again. */
  readonly previous?: Activation;
  /** The function, if it is run for each event that it listens to. */
  readonly listener?: TSESTree.Node;
  readonly firstOp: number;
}

/** Something that a branch can find true or false. Equal conditions are one object. */
export interface Condition {
  /** The places whose change makes the outcome unknown again. */
  readonly reads: readonly Place[];
  /** Set when one place is tested: for truth, or against `equals`. */
  readonly subject?: Place;
  readonly equals?: string;
  readonly isEquality?: boolean;
  /** It asks which object a place holds, or of what class. */
  readonly asksIdentity?: boolean;
}

export type LoanKind =
  | "shared"
  | "mutable"
  /** A look inside, which only the end of the owner disturbs. */
  | "interior";

export type Escape =
  /** Given to code that we cannot see. */
  | "handed"
  /** Bound by `using`. */
  | "scoped"
  | "returned"
  /** Captured by a function that is returned. */
  | "enclosed"
  | "stored"
  /** Given to something that owns what it is given. */
  | "given"
  /** Captured by a callback that runs later. */
  | "late"
  /** Needed by a promise that nobody awaits. */
  | "floating";

/** A way out of the code in hand. `call` is the throw that any call may make. */
export type Exit = "return" | "throw" | "await" | "call";

export type Operation =
  /** `target = source`. `written` is false for the links that lowering makes on its own. */
  | {
      op: "assign";
      target: Place;
      source?: Place;
      carriesLoans?: boolean;
      written?: boolean;
    }
  /** What a method that `isInlined` does to its receiver is in the operations that follow. */
  | { op: "use"; place: Place; access: Access; member?: string; call?: Call; isInlined?: boolean }
  /** Keeps the loans of `place` alive up to here, and passes them on to `holder`. */
  | { op: "hold"; place: Place; holder?: Place }
  | { op: "move"; place: Place; access: Access; by: string; throughBorrow?: boolean }
  /** Without a holder, the loan is over as soon as it is made. */
  | { op: "borrow"; place: Place; holder?: Place; kind: LoanKind; mayDangle: boolean; activates?: boolean }
  /** Uses up an ordinary value or, with `each`, the members of a list. What was in it is then in `yields`. */
  | {
      op: "spend";
      place: Place;
      state: SpentState;
      by: string;
      each?: boolean;
      scoped?: boolean;
      call?: Call;
      yields?: Place;
    }
  /** With `unless`, there is no resource when that place is true. */
  | { op: "acquire"; place: Place; resource: Resource; issuer?: Place; unless?: Place }
  | { op: "escape"; place: Place; how: Escape; into?: Place }
  /** It `isForGood` if no code can get at its holder to release it. */
  | {
      op: "lock";
      place: Place;
      until: "released" | "settled" | "never";
      mutex: boolean;
      by: string;
      isForGood: boolean;
    }
  | { op: "unlock"; place: Place }
  | { op: "wait"; place: Place }
  | { op: "duplicate"; place: Place }
  | { op: "assume"; condition: Condition; holds: boolean }
  /** A loop or a callback goes round again; its first operation has the id `since`. */
  | { op: "repeat"; since: number }
  /** Other code may run here. */
  | { op: "suspend" }
  /** Starts on a way out. A rejected `promise` has no value; `receiver` is what was asked for it. */
  | { op: "unwind"; how: Exit; promise?: Place; receiver?: Place }
  | { op: "exit"; result?: Place }
  /** Starts a callback that does not run now, and that may be `given` a promise's value. */
  | { op: "defer"; given?: Place }
  /** Ends such a callback. */
  | { op: "undefer" }
  /** Ends a helper whose `result` may tell the caller what it did. */
  | { op: "leave"; helper: Activation; result?: Place; mayGiveNothing: boolean };

export type Op<Name extends Operation["op"] = Operation["op"]> = Extract<Operation, { op: Name }> & {
  /** Counts up in the order of lowering, so a cause with a greater id lies behind a loop's back edge. */
  readonly id: number;
  readonly node: TSESTree.Node;
  readonly activation: Activation;
};

export interface Block {
  /** Its position in `Graph.blocks`. Only the back edges of loops lead to a smaller one. */
  order: number;
  readonly ops: Op[];
  readonly successors: Block[];
  readonly predecessors: Block[];
}

export interface Graph {
  readonly blocks: readonly Block[];
  readonly ops: readonly Op[];
  readonly opsByName: ReadonlyMap<Operation["op"], readonly Op[]>;
  readonly kinship: Kinship;
  /** The parameters that are borrows already. */
  readonly borrowedParameters: readonly Place[];
  /** The condition that a place is true. */
  truthOf(place: Place): Condition;
}

export function opsOf<Name extends Operation["op"]>(graph: Graph, name: Name): readonly Op<Name>[] {
  return (graph.opsByName.get(name) ?? []) as readonly Op<Name>[];
}

/** The places whose values an operation needs. */
export function placesRead(op: Op): readonly (Place | undefined)[] {
  switch (op.op) {
    case "assign":
      return [op.source, op.target.parent];
    case "assume":
      return op.condition.reads;
    case "exit":
    case "leave":
      return [op.result];
    case "acquire":
      return [op.place, op.issuer];
    case "defer":
      return [op.given];
    case "unwind":
      return [op.promise, op.receiver];
    case "repeat":
    case "suspend":
    case "undefer":
      return [];
    default:
      return [op.place];
  }
}

/** Thrown when a function passes a documented limit. */
export class TooComplex extends Error {}
