import type { FileFacts } from "../../facts/file.js";
import type { Op } from "../graph.js";
import type { Place } from "../places.js";
import type { Aliases } from "./aliases.js";
import type { Knowledge } from "./knowledge.js";

export type Start = Op<"spend" | "acquire" | "lock" | "escape" | "assign">;

/** One event, followed along the paths on which it happened. */
export interface Trace<Cause extends Start = Start> {
  readonly cause: Cause;
  /** The places that hold the object on these paths. */
  readonly paths: readonly Place[];
  /** The oldest name that the object had at the event. */
  readonly subject: Place;
  /** What is known on these paths, beyond what is known on all. */
  readonly given: Knowledge;
  /** No path gets here without the event. */
  readonly isSure: boolean;
  /** A later operation that its tracker wants to remember. Never left out: copying is far slower when it adds a field. */
  readonly since: Op<"unwind" | "spend" | "assign"> | undefined;
}

/** Below a place: any test of that place ends the trace. */
export const DECIDED_BY = "<decides>";
/** Below a place: the trace ends where that place is true. */
export const ABSENT_IF = "<absent>";

/** Below a place: where that place is false, an event that only some paths have did not happen. */
export const YIELDED = "<yielded>";

/** What a tracker may look at while it follows an operation. */
export interface Scene {
  readonly facts: FileFacts;
  readonly aliases: Aliases;
  readonly known: Knowledge;
  readonly traces: readonly Trace[];
  /** True on the last visit, when the states are final. */
  readonly reports: boolean;
  /** The objects that the operation in hand uses up. */
  spentBy(op: Op<"spend">): readonly Place[];
}

/** One question about ordinary values. Aliasing, conditions and joins are done for it. */
export interface Tracker<Cause extends Start> {
  /** The traces that an operation starts, each as its paths. */
  start(op: Cause, scene: Scene): readonly (readonly Place[])[];
  /** The trace after an operation; undefined ends it, and another cause hands it to that cause's tracker. */
  follow(trace: Trace<Cause>, op: Op, scene: Scene): Trace | undefined;
  /** It matters even when nothing can name its object any more. */
  readonly outlivesPaths?: boolean;
}

export function isAtOrUnder({ paths }: Trace, place: Place): boolean {
  return paths.some((path) => place.covers(path));
}

export function withoutPaths<Cause extends Start>(
  trace: Trace<Cause>,
  isGone: (path: Place) => boolean,
): Trace<Cause> {
  return trace.paths.some(isGone) ? { ...trace, paths: trace.paths.filter((path) => !isGone(path)) } : trace;
}

/** The member of the object at `path` that a use of `place` goes through. */
export function memberOf(path: Place, place: Place, called: string | undefined): string | undefined {
  return place === path ? called : place.ancestor(path.depth + 1).key;
}

/** The object and the member that a condition asks about, as in `reply.bodyUsed`. */
export function guardOf(op: Op<"assume">, { aliases }: Scene): { object: Place; member: string } | undefined {
  const tested = op.condition.subject && aliases.oldest(op.condition.subject);
  return tested?.parent && tested.key !== undefined
    ? { object: tested.parent, member: tested.key }
    : undefined;
}

/** Members by which an object tells whether it has been released, one way round or the other. */
export const TELLS_STATE =
  /closed|disposed|destroyed|released|freed|open|alive|active|state|status|^fd$|^ptr$/i;
