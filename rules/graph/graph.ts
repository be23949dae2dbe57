/** What a function is lowered to: blocks of a few operations on places. */
import type { Call, FunctionNode, Node, Variable } from "../compiler/tree.js";
import type { Effect, Keeping, Timing } from "../contracts/contract.js";
import type { Access } from "../contracts/states.js";
import type { Place } from "./places.js";

/** A value, and the code that gave it. */
export interface Operand {
  readonly node: Node;
  readonly place: Place;
}

export interface Invocation {
  /** A getter, a setter and a `using` are called with no `Call` to show for it. */
  readonly form: "call" | "new" | "get" | "set" | "dispose" | "listen";
  readonly callee?: Place;
  readonly receiver?: Operand;
  readonly key?: string;
  readonly arguments: readonly Operand[];
  /** The position from which the arguments are spread out of a list, and so are not known. */
  readonly spreadFrom?: number;
  /** What the markers in its signature ask of the arguments. */
  readonly marked?: readonly Effect[];
  readonly result: Place;
  readonly isAwaited?: boolean;
  readonly isDiscarded?: boolean;
  /** It stands in a `finally` block, or ends a `using`. */
  readonly isScoped?: boolean;
}

/** The operations that say what happens to values. */
type OnValues =
  /** `target = source`, or something unknown. `written` is false for the links that lowering makes on its own. */
  | { op: "assign"; target: Place; source?: Place; carriesLoans?: boolean; written?: boolean }
  | { op: "parameter"; target: Place; position: number; isRest: boolean }
  /** An operator with no side effects. Equal operands give an equal result. */
  | { op: "compute"; target: Place; operator: string; operands: readonly Place[] }
  /** A new object or list with no members, or a function or class, which its node says. */
  | { op: "create"; target: Place; of: "object" | "list" | "function" }
  /** Puts a value at the end of a list or, with `each`, the members of another. */
  | { op: "append"; list: Place; place: Place; each: boolean }
  /** Copies the fields of `place`, as a spread does. */
  | { op: "spread"; target: Place; place: Place; except: readonly string[] }
  /** With `call`, the use is as one of that call's operands, which it may write to. */
  | { op: "use"; place: Place; access: Access; call?: Call; operand?: "this" | number }
  | { op: "escape"; place: Place; how: Keeping }
  | ({ op: "call" } & Invocation)
  | { op: "await"; target: Place; place: Place }
  /** Starts on a walk of `place`. `next` gives an element and whether there was one, and `finish` ends the walk. */
  | { op: "walk"; target: Place; place: Place; isAsync: boolean }
  | { op: "next"; target: Place; more: Place; walk: Place; isAsync: boolean }
  | { op: "finish"; walk: Place; isComplete: boolean };

/** The operations that say where control goes. */
type OnControl =
  /** The path goes on only if the place is true, or only if it is false. */
  | { op: "assume"; place: Place; holds: boolean }
  /** Other code may run here, or may never let this go on. */
  | { op: "yield" }
  /** Starts on a way out. A `return` has assigned the graph's result. */
  | { op: "leave"; how: "return" | "throw" }
  | { op: "catch" }
  | { op: "exit"; threw: boolean };

export type LoanKind =
  | "shared"
  | "mutable"
  /** A look inside, which only the end of the owner disturbs. */
  | "interior";

/** How a borrow may outlive its call. */
export type Escape = "stored" | "given" | "late" | "floating" | "enclosed";

/** The operations that only a file that can see the markers has. */
type OnMarkedValues =
  | { op: "move"; place: Place; by: string; throughBorrow?: boolean }
  /** Without a holder, the loan is over as soon as it is made. */
  | { op: "borrow"; place: Place; holder?: Place; kind: LoanKind; mayDangle: boolean; activates?: boolean }
  /** Keeps the loans of `place` alive up to here, and passes them on to `holder`. */
  | { op: "hold"; place: Place; holder?: Place }
  /** The loans of `place` go where the function cannot follow them. */
  | { op: "outlive"; place: Place; how: Escape }
  /** The end of a value that may have lent its content. */
  | { op: "release"; place: Place; by: string; isScoped: boolean }
  | { op: "duplicate"; place: Place }
  /** A function of this file may run here: it is called, made, or passed at a position of a call. */
  | ({ op: "run" } & Running);

export interface Running {
  readonly callee: FunctionNode;
  /** It is written right here, so a finding may point inside it. */
  readonly isVisible: boolean;
  readonly call?: Call;
  readonly position?: number;
  readonly receiver?: Place;
  /** What holds the loans of its first argument or, if there is no call, the function as a value. */
  readonly given?: Place;
  /** When it runs, where there is no call to say. */
  readonly timing?: Timing;
  /** If it runs later, nothing waits for it or takes it back. */
  readonly isLeftRunning?: boolean;
}

export type Operation = OnValues | OnControl | OnMarkedValues;

export type Op<Name extends Operation["op"] = Operation["op"]> = Extract<Operation, { op: Name }> & {
  /** Counts up in the order of lowering, so a cause with a greater id lies behind a loop's back edge. */
  readonly id: number;
  readonly node: Node;
};

export interface Loop {
  /** The last of its blocks, which follow its head without a gap. */
  end: number;
  /** Where a turn starts, once the test has passed. */
  body: Block;
  /** The variables that a `for` steps. */
  readonly counters: readonly Place[];
}

export interface Block {
  /** Its position in `Graph.blocks`. Only the back edges of loops lead to a smaller one. */
  order: number;
  readonly ops: Op[];
  readonly successors: Block[];
  readonly predecessors: Block[];
  /** The successor to which its last operation throws. Any other throw leaves the function. */
  handler: Block | undefined;
  /** Set on the head of a loop. */
  loop: Loop | undefined;
}

export interface Graph {
  readonly node: FunctionNode;
  readonly blocks: readonly Block[];
  readonly ops: readonly Op[];
  readonly result: Place;
  /** The parameters that are borrows already. */
  readonly borrowedParameters: readonly Place[];
  placeOf(variable: Variable): Place;
  /** Whether what is stored in a place is still there when the function has returned. */
  outlives(place: Place): boolean;
}

export function opsOf<Name extends Operation["op"]>({ ops }: Pick<Graph, "ops">, name: Name): Op<Name>[] {
  return ops.filter((op): op is Op<Name> => op.op === name);
}
