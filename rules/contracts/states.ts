/** How a value can be touched, what is left of it once it is used up, and what must be released. */
import type { Constant, Site } from "../compiler/tree.js";

export type Access =
  /** Only its presence, identity or state is checked. */
  | "test"
  /** Another name for it is made. */
  | "copy"
  | "read"
  | "write"
  /** A method that we cannot see is called, and may change or release what is inside. */
  | "call"
  /** A method that is known to do some work is called. */
  | "run"
  /** A method that only works out an answer is called. */
  | "ask"
  /** It is stored, or returned inside something else. */
  | "keep"
  | "return"
  /** It is serialised with everything in it. */
  | "clone"
  /** It is a stream that must not be locked. */
  | "stream"
  /** It is a body of which nothing may have been read. */
  | "body"
  /** It is walked, as by `for…of`. */
  | "walk"
  /** It is an address from which something is loaded. */
  | "load"
  /** It is a mutex that is waited for. */
  | "wait";

export type SpentKind =
  | "moved"
  | "transferred"
  | "bodyRead"
  | "drained"
  | "closed"
  | "disposed"
  | "exhausted"
  | "grown"
  | "begun"
  | "ended";

/** What is left of a value after something used it up. */
export interface SpentState {
  readonly kind: SpentKind;
  /** The accesses that are now mistakes. */
  readonly forbids: readonly Access[];
  /** The members that still work. */
  readonly harmless: readonly string[];
  /** If given, no other member is harmed. */
  readonly harmed?: readonly string[];
  /** Accesses that are mistakes through any member. */
  readonly refuses?: readonly Access[];
  /** Members that can be read but no longer assigned. */
  readonly frozen?: readonly string[];
  /** What these members of it, or of the object whose body or buffer it is, now give. Testing them is safe. */
  readonly tells?: Readonly<Record<string, Constant>>;
  /** Using it up also meets an obligation to release it. */
  readonly releases: boolean;
  /** Returning the object that has this body is as wrong as reading the body: always, or if it surely was read. */
  readonly unfitToReturn?: "always" | "if sure";
  /** It comes last in a `try` block whose handler does the same, so only a `throw` or a rejection after it counts. */
  readonly isLastAct?: boolean;
  /** It comes of working out an answer, which no function is meant to do only once. */
  readonly isPerCall?: boolean;
  /** The buffers inside it are transferred. */
  readonly detaches?: boolean;
}

/** Something that must be released. */
export interface Resource {
  readonly name: string;
  /** The methods that meet the obligation; the first is the one to recommend. */
  readonly releasers: readonly string[];
  /** What disposing of it leaves. */
  readonly afterRelease: SpentState;
  /** The declaration that would release it. */
  readonly declaration?: "using" | "await using";
  /** Only an obligation in a function that releases it on some path. */
  readonly optional?: boolean;
  /** It is the lock on a stream, which is of no interest once the stream has failed. */
  readonly isLock?: boolean;
  /** It matters only when a source fails to give its next chunk. On any other way out, leaving it is a choice. */
  readonly isOwedOnFailure?: boolean;
  /** Nobody is expected to release it when a promise rejects. */
  readonly isTrusted?: boolean;
  /** Ignoring it altogether is a choice, as with a subscription that should last. */
  readonly ignorable?: boolean;
  /** It is released by being called. */
  readonly callable?: boolean;
  /** That call leaves it as any other release does. */
  readonly isEndedByCall?: boolean;
  /** It is often meant to last as long as the process, so code that keeps one need never release it. */
  readonly mayLast?: boolean;
  /** It is one of a series, as frames are, so whatever stores one is expected to store another. */
  readonly isTransient?: boolean;
  /** A platform object that has it in one of these members only refers to it, and will not release it. */
  readonly shownBy?: readonly string[];
  /** Nothing says that it needs releasing but the function's own call that does so. */
  readonly isGuessed?: boolean;
  /** The last of the calls on which that guess rests. */
  readonly lastRelease?: Site;
  /** It is an argument, which the function is guessed to have taken over. */
  readonly isGiven?: boolean;
  /** How to release it, where calling a method in a `finally` block is not the way. */
  readonly advice?: string;
}

export const CALLS: readonly Access[] = ["call", "run", "ask"];
export const EVERY_USE: readonly Access[] = [
  ...CALLS,
  "read",
  "write",
  "keep",
  "return",
  "clone",
  "stream",
  "body",
  "walk",
];
export const DISPOSERS: readonly string[] = ["Symbol.dispose", "Symbol.asyncDispose"];

/** Given away by a call that is tagged or configured to consume it. */
export const MOVED: SpentState = { kind: "moved", forbids: EVERY_USE, harmless: DISPOSERS, releases: true };

/** Released, where the type's author says that this ends its use. */
export function closed(...harmless: string[]): SpentState {
  return { ...MOVED, kind: "closed", harmless: [...harmless, ...DISPOSERS] };
}

/** Released, where nobody says what still works: only methods that do some work are suspect. */
export const DISPOSED: SpentState = { ...MOVED, kind: "disposed", forbids: ["call", "run"] };

/** Released, as far as a name can tell. Nothing is held against a later use. */
export const ENDED: SpentState = { ...DISPOSED, forbids: [] };

/** An iterator or a Node stream that was walked to its end. A second walk finds nothing. */
export const EXHAUSTED: SpentState = { kind: "exhausted", forbids: ["walk"], harmless: [], releases: false };

/** Finished by a call such as `end` or `digest`, after which it takes no more. */
export function ended(harmed: readonly string[], tells?: SpentState["tells"]): SpentState {
  return { kind: "ended", forbids: CALLS, harmless: [], harmed, tells, releases: false };
}
