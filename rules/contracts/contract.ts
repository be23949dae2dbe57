/** What a call does. Markers, tags, settings, models and inferred summaries all come to this one type. */
import type { Class, Constant, FunctionNode, Node, Variable } from "../compiler/tree.js";
import type { Access, Resource, SpentState } from "./states.js";

/** A value that exists only in one run of the contract: the result, a new object, or a choice. */
export type Local = `#${string}`;

/** An argument by position, the receiver, the function that is called, a captured variable, or a local. */
export type Root = number | "this" | "callee" | Variable | Local;

/** A value as it was when the call began, by the keys that lead to it. */
export type Path = readonly [root: Root, ...keys: string[]];

/**
 * Besides JavaScript's own operators: `maybe` and `surely` turn what is not known into true and false, `at` is an
 * entry by its key and `member` a field, those of `values/listings.ts` make a collection of another's members,
 * `contains`, `some` and `every` ask a list, `holds` a set, `mentions` asks a text, and `is Name` asks for a platform type.
 */
export type Term =
  Path | { readonly constant: Constant } | { readonly operator: string; readonly operands: readonly Term[] };

/** The operator that gives the global variable of a name. */
export const GLOBAL = "global";

/** A choice by the range in which a value lies. `analyse/machine/points.ts` says how values are ordered. */
export interface Split {
  readonly subject: Term;
  readonly cuts: readonly number[];
  readonly branches: readonly Condition[];
}

/** A term holds if it is true. */
export type Condition = boolean | Term | Split;

/** A value that depends on conditions, of which exactly one holds. */
export type Choice = readonly { readonly when: Condition; readonly value: Term }[];

/** When a function that is handed over runs. */
export type Timing =
  /** Once, before the call returns. */
  | "now"
  /** Any number of times, before the call returns. */
  | "each"
  /** At most once, after the call has returned. */
  | "later"
  /** Any number of times, after the call has returned. */
  | "often"
  /** For each chunk of a stream, until it ends the stream or throws. */
  | "streamed";

export type Keeping =
  /** Code that we cannot see has it, and may have taken it over. */
  | "handed"
  /** It is put where it outlives the call. */
  | "stored"
  /** It has a new owner. */
  | "given"
  /** Work that is left running needs it. */
  | "late"
  /** It may have been released in a way that we cannot follow. */
  | "doubted";

/** What is known of a new object. */
export interface Shape {
  /** The function that it is, and for each function around that, the local that holds its variables. */
  readonly closure?: {
    readonly node: FunctionNode;
    readonly scopes: readonly (readonly [FunctionNode, Local])[];
  };
  readonly instanceOf?: Class;
  readonly resource?: Resource;
  /** It has no members but those that are stored in it. */
  readonly isSealed?: boolean;
  /** A map is walked in pairs, and a set has its members as their own keys. */
  readonly collection?: "map" | "set";
  /** Walking it uses it up, as with a generator. */
  readonly runsOnce?: boolean;
  /** It may be nothing, or an `Err`, instead of an object. */
  readonly mayBeAbsent?: boolean;
  /** It was read out of something that the reading used up. */
  readonly isYield?: boolean;
  /** It came from a `clone()` whose type was not known there. A caller may know it for a new resource. */
  readonly isCopy?: boolean;
  /** It is lent with all that can be read out of it. */
  readonly isLentWhole?: boolean;
  /** It is the buffer of a WebAssembly memory. */
  readonly mayGrow?: boolean;
}

export type Action =
  | {
      readonly does: "use";
      readonly access: Access;
      readonly member?: string;
      /** It calls a releaser, and other effects say on which paths. */
      readonly isToldRelease?: boolean;
      /** Work that is left running does it, after the call has returned. */
      readonly outlasts?: boolean;
      /** It comes in its turn, after a callback or an earlier walk that may have used the value up. */
      readonly isInTurn?: boolean;
    }
  /** With `each`, the members of a list. `isScoped` if the end of a scope does it. */
  | {
      readonly does: "spend";
      readonly state: SpentState;
      readonly each?: boolean;
      readonly isScoped?: boolean;
    }
  /** Makes a disposed value usable again. */
  | { readonly does: "revive" }
  | { readonly does: "acquire"; readonly resource: Resource }
  /** Late work that `lasts` is not taken to be over when the function next resumes. */
  | { readonly does: "keep"; readonly how: Keeping; readonly lasts?: boolean }
  /** A lock that `passes` may be over by the time the caller next resumes. */
  | { readonly does: "lock"; readonly isMutex?: boolean; readonly passes?: boolean }
  | { readonly does: "unlock" }
  | { readonly does: "make"; readonly shape: Shape }
  /** Assigns to the last key of the path, or to a local. Without a value, nothing is known of what is put there. */
  | { readonly does: "store"; readonly value?: Choice }
  /** Puts a value in a collection; with `each`, the members of another. */
  | { readonly does: "add"; readonly value: Term; readonly key?: Term; readonly each?: boolean }
  /** Copies the fields of another object into it. */
  | { readonly does: "spread"; readonly from: Path }
  /** Takes members out of a collection or moves them about. */
  | { readonly does: "reorder" }
  | CallAction
  /** Waits for a promise or, with `each`, for those in a list. One that `drains` runs a generator to its end. */
  | {
      readonly does: "await";
      readonly result?: Local;
      readonly fails?: Local;
      readonly each?: boolean;
      readonly drains?: boolean;
    }
  /** Takes back a listener or a timer, or ends a stream. Which one is not asked. */
  | { readonly does: "cancel" }
  /** May grow a WebAssembly memory. Which one is not asked. */
  | { readonly does: "grow" }
  /** As a marked value: it is moved in, or lent. The result goes on holding a loan that `isKept`. */
  | { readonly does: "move" }
  | { readonly does: "borrow"; readonly isMutable: boolean; readonly isKept?: boolean };

/** Calls the function at the path. */
export interface CallAction {
  readonly does: "call";
  readonly timing: Timing;
  readonly arguments?: readonly Term[];
  /** Each run gets a member of this collection as the argument `#element`. */
  readonly over?: Path;
  /** What it returns or, with `over`, a list of that. */
  readonly result?: Local;
  /** True if it throws. Without this, its throw is the call's own, or is lost if it runs later. */
  readonly fails?: Local;
  /** The runs end at the first that gives some answer, as those of `find` do. */
  readonly searches?: boolean;
  /** The event that it listens for. */
  readonly event?: Term;
  /** The argument at this position is the callback's to release, unless that at another is an error. `by type` is any frames in it. */
  readonly owes?: {
    readonly position: number;
    readonly resource: Resource | "by type";
    readonly unless?: number;
    /** The position of a function that releases it. */
    readonly releasedBy?: number;
  };
  /** The argument at this position is of no use once the callback is done. */
  readonly lends?: Loan;
}

export interface Loan {
  readonly position: number;
  readonly state: SpentState;
  /** The callback is done once its promise has settled. */
  readonly isAwaited?: boolean;
  /** So are the objects that are read out of it, other than instances of classes. */
  readonly hasParts?: boolean;
  /** The lender makes a lasting copy of what the callback returns. */
  readonly copiesResult?: boolean;
  /** The lender may go on using it, and a later effect releases it. */
  readonly isReleasedLater?: boolean;
}

/** The sites at which something happens, from the outermost call inwards. */
export interface Trail {
  readonly node: Node;
  readonly inner?: Trail;
}

export type Effect = Action & {
  readonly on: Path;
  readonly when?: Condition;
  /** It happens only if the call returns or, if false, only if it throws. */
  readonly onReturn?: boolean;
  /** It happens once the call has suspended, so a caller sees it when it awaits the result. */
  readonly isLater?: boolean;
  /** Where in the function's body. */
  readonly trail?: Trail;
};

export interface Contract {
  /** In the order in which they happen. The result is the local `#result`. */
  readonly effects: readonly Effect[];
  /** When it may return, and when it may throw. Each is true if left out. */
  readonly returns?: Condition;
  readonly throws?: Condition;
  /** A handler may hear it throw, but nobody is expected to plan for that. Releases are so. */
  readonly isQuiet?: boolean;
  /** It gives a promise, or a generator that does nothing until it is walked. */
  readonly defers?: "promise" | "generator";
  /** It says all that happens. Otherwise an operand that it does not mention goes to unseen code. */
  readonly isComplete?: boolean;
  /** It does more than work out an answer. */
  readonly works?: boolean;
}

export const RESULT = "#result" satisfies Local;

/** What a call throws, where that is known. */
export const THROWN = "#thrown" satisfies Local;

/** Nothing is known: the call reads its operands, and may take them over. */
export const UNSEEN: Contract = { effects: [] };

// Keys in angle brackets are fields that the program does not have.

/** The buffer under a typed array or `DataView`, as opposed to any field that is named `buffer`. */
export const VIEWED = "<buffer>";
/** The stream or mutex on which a reader, writer or guard holds the lock. */
export const LOCKED = "<locked>";
/** Starts the key of what a value needs for as long as it is used. */
export const NEEDS = "<needs";
/** What a value is a part of, as a page is of its browser. To call the part's methods is to use this. */
export const OWNER = "<needs owner>";
/** The list of what is transferred when a value is next passed to a call. */
export const SENT_WITH = "<needs sent>";
/** What a value needs, and is known not to release, whoever gets the value. */
export const LEFT_OPEN = "<needs open>";
/** What a writer's stream waits for: a `close` or an `abort`. */
export const ENDING = "<needs ending>";
/** The stream that is piped into this one. */
export const PIPED = "<piped>";
/** The stack that releases a value. */
export const RELEASED_WITH = "<released with>";
/** Starts the keys of a bound function: `<bound>` is the function, and `<bound> 0` and so on are what `bind` was given. */
export const BOUND = "<bound>";
/** Any element of a collection. */
export const EVERY = "<every>";
/** What an object last handed out, and takes back without being told which. */
export const ISSUED = "<issued>";

export function isLocal(root: Root): root is Local {
  return typeof root === "string" && root[0] === "#";
}

export function isPath(term: Term | Condition): term is Path {
  return Array.isArray(term);
}

export function isSamePath(one: Path, other: Path): boolean {
  return one.length === other.length && one.every((key, at) => key === other[at]);
}

/** Several contracts for one call, as one. */
export function combined(contracts: readonly Contract[]): Contract {
  const effects = contracts.flatMap((contract) => contract.effects);
  return contracts.length === 1 ? contracts[0]! : Object.assign({}, ...contracts, { effects });
}
