/** The words in which the platform table, JSDoc tags and settings all describe a call. */

/** The receiver, or an argument by position. */
export type Operand = "this" | number;

/** How a value is touched. */
export type Access =
  /** Only its presence, identity or state is checked. */
  | "test"
  /** Another name for it is made. */
  | "copy"
  | "read"
  | "write"
  /** One of its methods is called. */
  | "call"
  /** It is stored, or returned inside something else. */
  | "keep"
  | "return"
  /** It is serialised with everything in it. */
  | "clone"
  /** It is a stream that must not be locked. */
  | "stream"
  /** It is a body of which nothing may have been read. */
  | "body";

export type SpentKind = "moved" | "transferred" | "bodyRead" | "drained" | "closed" | "disposed";

/** What is left of a value after something used it up. */
export interface SpentState {
  readonly kind: SpentKind;
  /** The accesses that are now mistakes. */
  readonly forbids: readonly Access[];
  /** The members that still work. */
  readonly harmless: readonly string[];
  /** Members that can be read but no longer assigned. */
  readonly frozen?: readonly string[];
  /** Using it up also meets an obligation to release it. */
  readonly releases: boolean;
  /** It stays used up even if the call throws. */
  readonly evenOnThrow: boolean;
  /** Returning the object that has this body is as wrong as reading the body. */
  readonly unfitToReturn?: boolean;
  /** The buffers inside it are transferred. */
  readonly detaches?: boolean;
  /** It may have had no body to lose: a GET request can be sent any number of times. */
  readonly needsBody?: boolean;
}

/** Something that must be released. */
export interface Resource {
  readonly name: string;
  /** The methods that meet the obligation; the first is the one to recommend. */
  readonly releasers: readonly string[];
  /** The declaration that would release it. */
  readonly declaration?: "using" | "await using";
  /** Only an obligation in a function that releases it on some path. */
  readonly optional?: boolean;
  /** Ignoring it altogether is a choice, as with a subscription that should last. */
  readonly ignorable?: boolean;
  /** It is released by being called. */
  readonly callable?: boolean;
}

export type Action =
  | { readonly does: "spend"; readonly state: SpentState }
  /** The operand is a list whose members are transferred. */
  | { readonly does: "transferEach"; readonly state: SpentState }
  | { readonly does: "need"; readonly access: Access }
  /** Locked until the result is released, until the resulting promise is awaited, or for good. */
  | { readonly does: "lock"; readonly until: "released" | "settled" | "never"; readonly mutex?: boolean }
  | { readonly does: "wait" }
  /** Looked at during the call and not kept. */
  | { readonly does: "look" }
  /** Taken over, although the caller may go on using it. */
  | { readonly does: "adopt" }
  /** The result is issued by the operand, to which `reclaim` gives it back without naming it. */
  | { readonly does: "issue" | "reclaim" }
  /** The result needs the operand for as long as it is used; with `borrows`, as a marked borrow would. */
  | { readonly does: "lend"; readonly borrows?: boolean }
  /** The result, or its member `as`, is the operand. */
  | { readonly does: "forward"; readonly as?: string };

/** When an effect applies; every stated part must hold. */
export interface Proviso {
  /** The operand, or the member that is affected, is of one of these platform types. */
  readonly type?: readonly string[];
  /** The result is read to its end on the spot, by `for await` or by a call that is awaited. */
  readonly drained?: boolean;
  /** The options at this position have none of these properties. */
  readonly without?: readonly [position: number, ...names: string[]];
  /** The call has at least this many arguments. */
  readonly arguments?: number;
  readonly awaited?: boolean;
}

export type Effect = Action & {
  readonly on: Operand;
  /** The member of the operand that is affected. */
  readonly member?: string;
  readonly when?: Proviso;
};

/** The buffer under a typed array or `DataView`, as opposed to any field that is named `buffer`. */
export const VIEWED = "<buffer>";
/** The stream or mutex on which a reader, writer or guard holds the lock. */
export const LOCKED = "<locked>";

export const EVERY_USE: readonly Access[] = [
  "read",
  "write",
  "call",
  "keep",
  "return",
  "clone",
  "stream",
  "body",
];
export const DISPOSERS: readonly string[] = ["Symbol.dispose", "Symbol.asyncDispose"];

/** Given away by a call that is tagged or configured to consume it. */
export const MOVED: SpentState = {
  kind: "moved",
  forbids: EVERY_USE,
  harmless: DISPOSERS,
  releases: true,
  evenOnThrow: true,
};

/** Released, where the type's author says that this ends its use. */
export function closed(...harmless: string[]): SpentState {
  return { ...MOVED, kind: "closed", harmless: [...harmless, ...DISPOSERS] };
}

/** Released, where nobody says what still works: only methods that do some work are suspect. */
export const DISPOSED: SpentState = { ...MOVED, kind: "disposed", forbids: ["call"] };
