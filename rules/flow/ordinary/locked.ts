/**
 * Streams and mutexes that are asked for while their lock is held:
 *
 *     const reader = stream.getReader();     locked {stream, reader's lock}
 *     stream.cancel();                       reported
 *     reader.releaseLock();                  free
 */
import { LOCKED } from "../../facts/effects.js";
import { isReassigned } from "../../facts/file.js";
import { causeOf, isCallersFault, nameOf, shownAt } from "../blame.js";
import type { Finding } from "../findings.js";
import type { Op } from "../graph.js";
import { HOLDS, type Place } from "../places.js";
import { isMeantOnce, isForeseen } from "./precautions.js";
import { guardOf, withoutPaths, type Scene, type Trace, type Tracker } from "./trace.js";

type Locked = Trace<Op<"lock">>;

/** One mutex was waited for while another was held. */
export interface Nesting {
  readonly held: Place;
  readonly wanted: Place;
  readonly at: Op;
}

export class LockedTracker implements Tracker<Op<"lock">> {
  readonly findings: Finding[] = [];
  readonly nestings: Nesting[] = [];
  private readonly blamed = new Set<Op>();

  start({ place }: Op<"lock">, { aliases }: Scene): Place[][] {
    return [aliases.of(place)];
  }

  follow(trace: Locked, op: Op, scene: Scene): Locked | undefined {
    const { cause, paths } = trace;
    switch (op.op) {
      case "defer":
        return cause.isForGood ? withoutPaths(trace, mayChange) : undefined;
      case "repeat":
        return !cause.mutex && isMeantOnce(scene.facts, trace, op) ? undefined : trace;
      case "suspend":
        return cause.until === "settled" ? undefined : trace;
      case "assume": {
        const guard = guardOf(op, scene);
        if (!guard || op.holds) return trace;
        const isFree =
          guard.member === "locked"
            ? paths.includes(guard.object)
            : guard.member === "bodyUsed" && paths.includes(guard.object.field("body"));
        return isFree ? undefined : trace;
      }
      case "spend":
        return op.state.releases && isHeldBy(trace, op.place) ? undefined : trace;
      case "escape":
        return op.how !== "scoped" && !cause.isForGood && isHeldBy(trace, op.place) ? undefined : trace;
      case "unwind":
        return op.promise && isHeldBy(trace, op.promise) ? undefined : trace;
      case "unlock":
        return isHeldBy(trace, op.place) ? undefined : trace;
      case "wait":
        if (scene.reports && cause.mutex) this.noteWait(trace, op, scene);
        return trace;
      case "use": {
        const isNeeded = (path: Place): boolean =>
          op.access === "clone"
            ? op.place.covers(path) && !path.hasKey((key) => key === HOLDS)
            : op.place === path && (op.access === "stream" || op.access === "body");
        if (cause.mutex || !paths.some(isNeeded)) return trace;
        if (scene.reports && !isForeseen(scene.facts, trace, op))
          this.report("locked", trace, op, op.place, scene);
        return undefined;
      }
      default:
        return trace;
    }
  }

  private noteWait(trace: Locked, op: Op<"wait">, scene: Scene): void {
    if (trace.paths.includes(op.place)) this.report("deadlock", trace, op, op.place, scene);
    else this.nestings.push({ held: trace.subject, wanted: scene.aliases.oldest(op.place), at: op });
  }

  private report(
    kind: "locked" | "deadlock",
    { cause, paths, isSure }: Locked,
    op: Op,
    place: Place,
    { facts }: Scene,
  ): void {
    if (this.blamed.has(cause) || !isCallersFault(op, cause)) return;
    this.blamed.add(cause);
    const name = nameOf(facts, [paths.includes(place) ? place : undefined, ...paths], op.node);
    this.findings.push({ kind, node: shownAt(op), name, cause: causeOf(op, cause, isSure) });
  }
}

/** Whether a place may hold another stream by the time a callback runs. */
function mayChange(path: Place): boolean {
  const { variable } = path.about;
  return (
    (!!variable && isReassigned(variable)) || path.hasKey((key) => !/^(?:body|readable|writable)$/.test(key))
  );
}

/** Whether the reader, writer or guard that holds the lock is at or under `holder`. */
function isHeldBy({ paths }: Locked, holder: Place): boolean {
  return paths.some((path) => path.key === LOCKED && path !== holder && holder.covers(path));
}
