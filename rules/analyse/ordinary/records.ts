/** What a run notes as it goes: the entries of its log, and the work that is left for later. */
import type { Constant, Node } from "../../compiler/tree.js";
import type { Action, CallAction, Timing, Trail } from "../../contracts/contract.js";
import type { Escape } from "../../graph/graph.js";
import type { Guard } from "../machine/logic.js";
import { Thing, type Flag, type Value } from "../machine/things.js";

/** Something that was done to a value which the caller may have too. */
export interface Entry {
  readonly action: Action;
  readonly thing: Thing;
  readonly trail: Trail;
  readonly isLate: boolean;
  /** Up on just the paths that did it. `guard` is the path on which it was first met. */
  readonly flag: Flag | undefined;
  readonly guard: Guard;
  /** For an entry without a flag: each path that may have done it, followed by its guard. */
  readonly occasions?: Guard[];
  /** What tells it from the others about the same member. */
  readonly detail?: string;
  /** For a call or an await: what it was given, and what stands for its outcome. */
  readonly given?: readonly Value[];
  readonly over?: Value;
  readonly event?: Value;
  readonly result?: Thing;
  readonly fails?: Thing;
}

/** Work that is left to run later, until the function next gives it the chance. */
export interface Task {
  readonly waiting: Flag;
  readonly node: Node;
  readonly how: Escape;
  /** What it cannot do without. */
  readonly needs: Value;
  readonly timing?: Timing;
  readonly listens?: Listening;
  /** It is still waiting after the function has resumed. */
  readonly lasts?: boolean;
  /** `afterOne` is called between its first run and any other. */
  perform?(afterOne: () => void, isSecond?: boolean): void;
  /** Takes it that it may have run. */
  pass?(): void;
}

/** The event that a task waits for, and the object that fires it. */
export interface Listening {
  readonly source: Thing | undefined;
  readonly event: Constant;
}

/** A function that is called, or handed to something that calls it. */
export interface Callback extends Omit<
  CallAction,
  "does" | "arguments" | "over" | "result" | "fails" | "event"
> {
  readonly callee: Value;
  readonly trail: Trail;
  readonly over?: Value;
  readonly event?: Value;
  readonly source?: Value;
  readonly dropsResult?: boolean;
  /** Its arguments, for a run that has this element. */
  given(element: Value | undefined): readonly Value[];
}
