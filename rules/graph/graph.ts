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
  /** With `call`, the use is as one of that call's operands, which it may write to. A `run` says what, if it `isFollowed`. */
  | { op: "use"; place: Place; access: Access; call?: Call; operand?: "this" | number; isFollowed?: boolean }
  | { op: "escape"; place: Place; how: Keeping }
  | ({ op: "call" } & Invocation)
  | { op: "await"; target: Place; place: Place }
  /** Starts on a walk of `place`. `next` gives an element and whether there was one, and `finish` ends the walk. */
  | { op: "walk"; target: Place; place: Place; isAsync: boolean }
  | { op: "next"; target: Place; more: Place; walk: Place; isAsync: boolean }
  | { op: "finish"; walk: Place; isComplete: boolean };

/** The operations that say where control goes. */
type OnControl =
  /** The path goes on only if the place is true, or only if it is false. One that `isTrusted` ends no path, whatever a run makes of it. */
  | { op: "assume"; place: Place; holds: boolean; isTrusted?: boolean }
  /** Other code may run here, or may never let this go on. */
  | { op: "yield" }
  /** Starts on a way out. A `return` has assigned the graph's result, and a `throw` may say what is thrown. */
  | { op: "leave"; how: "return" | "throw"; thrown?: Place }
  | { op: "catch"; target: Place }
  | { op: "exit"; threw: boolean };

export type LoanKind =
  | "shared"
  | "mutable"
  /** A look inside, which only the end of the owner disturbs. */
  | "interior";

/** How a borrow may outlive its call. */
export type Escape = "stored" | "given" | "late" | "floating" | "enclosed";

/** Makes a loan's holder another way to the lent place: what is done through the holder is done to the place. */
export interface Alias {
  /** The holder is the value in the place, or a new object that has it as a member. */
  readonly is: "itself" | "held";
  /** The value is owned or has an owned part, so giving the holder away takes it out of its place. */
  readonly owns: boolean;
  /** The collection of which the place is an element. */
  readonly within?: Place;

  /** How a message names what made the alias. */
  readonly by?: string;
  /** There is an alias only if this call's body gives the operand back, or a part of it. */
  readonly ifGivenBack?: { readonly call: Call; readonly operand: "this" | number };
}

/** Why a value may not leave its place unless another is put back: someone else goes on using what it is in. */
export type Restraint = "borrow" | "receiver" | "module" | "destructor";

export interface Moving {
  readonly place: Place;
  readonly by: string;
  /** The place stands for some elements of this collection, which is of no use until they are removed. */
  readonly within?: Place;
  /** The value is given to several takers at once. */
  readonly repeats?: boolean;
  /** It follows from the move of an alias, or goes with another move, and is no use of its own. */
  readonly isImplied?: boolean;
}

export interface Lending {
  readonly place: Place;
  /** Without a holder, the loan is over as soon as it is made. */
  readonly holder?: Place;
  readonly kind: LoanKind;
  readonly mayDangle: boolean;
  readonly activates?: boolean;
  readonly alias?: Alias;
  /** It keeps a collection as it is during a walk, and lets the elements be changed. */
  readonly isWalk?: boolean;
  /** It is made for a call that gives a promise. */
  readonly isPending?: boolean;
}

/** The operations that only a file that can see the markers has. */
type OnMarkedValues =
  | ({ op: "move" } & Moving)
  | ({ op: "borrow" } & Lending)
  /** An element, or every element, is removed from its collection or replaced there. */
  | { op: "vacate"; place: Place }
  /** Keeps the loans of `place` alive up to here, and passes them on to `holder`. */
  | { op: "hold"; place: Place; holder?: Place }
  /** The loans of `place` go where the function cannot follow them: `into` a variable, or through an `alias`. */
  | { op: "outlive"; place: Place; how: Escape; into?: Place; alias?: Op<"borrow">; ifKept?: Passing }
  /** A callback keeps, or returns, a borrow that it was given for one run alone. */
  | { op: "overstay"; parameter: Node; isReturned: boolean }
  /** The end of a value that may have lent its content. */
  | { op: "release"; place: Place; by: string; isScoped: boolean }
  | { op: "duplicate"; place: Place }
  /** A function of the program may run here: it is called, made, or passed at a position of a call. */
  | ({ op: "run" } & Running);

/** An argument of a call, and the operands in which the callee may keep it. */
export interface Passing {
  readonly call: Call;
  readonly position: number;
  readonly receiver: Place | undefined;
  readonly arguments: readonly Place[];
}

export interface Running {
  readonly callee: FunctionNode;
  /** It is written right here, so a finding may point inside it. */
  readonly isVisible: boolean;
  readonly call?: Call;
  readonly position?: number;
  readonly receiver?: Place;
  /** Its arguments, where markers in its signature do not say all that becomes of them. */
  readonly given?: readonly (Place | undefined)[];
  /** It runs for each element of a collection, and all its results are there at once. */
  readonly isWalk?: boolean;
  /** The holder of the loan on the object that runs it. */
  readonly walk?: Place;
  /** What holds the loans of its results. */
  readonly results?: Place;
  /** What holds the function, or its unfinished runs, and so needs all that it captures. */
  readonly keeper?: Place;
  /** The borrows that it is given end with each run. Those of a `lock` may not be returned either. */
  readonly lender?: "call" | "lock";
  /** The function as a value, if what it captures was moved into it. One that gives that away runs once. */
  readonly value?: Place;
  /** It is written elsewhere, and only what it does to its arguments is asked. */
  readonly isForeign?: boolean;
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
  /** Holds the loans of work that nobody waits for, which last to the function's end. */
  readonly unfinished: Place;
  /** The parameters that are borrows already, or have some in them. */
  readonly borrowedParameters: readonly Place[];
  placeOf(variable: Variable): Place;
  /** Whether what is stored in a place is still there when the function has returned. */
  outlives(place: Place): boolean;
  restraintOn(place: Place): Restraint | undefined;
}

export function opsOf<Name extends Operation["op"]>({ ops }: Pick<Graph, "ops">, name: Name): Op<Name>[] {
  return ops.filter((op): op is Op<Name> => op.op === name);
}
