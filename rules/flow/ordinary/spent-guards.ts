/** The tests by which code finds out that a value has not been used up. */
import { VIEWED } from "../../facts/effects.js";
import type { Op } from "../graph.js";
import { EVERY, type Place } from "../places.js";
import { guardOf, isAtOrUnder, TELLS_STATE, YIELDED, type Scene, type Trace } from "./trace.js";

const SPENT_IF_TRUE = ["bodyUsed", "locked", "detached"];
const SPENT_IF_FALSE = [
  "byteLength",
  "length",
  "width",
  "height",
  "codedWidth",
  "displayWidth",
  "maxByteLength",
  "byteOffset",
  "format",
  "numberOfFrames",
];

export function isGuard(member: string): boolean {
  return SPENT_IF_TRUE.includes(member) || SPENT_IF_FALSE.includes(member) || TELLS_STATE.test(member);
}

export function isRuledOut(trace: Trace<Op<"spend">>, op: Op<"assume">, scene: Scene): boolean {
  // A loop over a list has ended, and may have refilled it.
  const isOverList = ({ key, parent }: Place): boolean =>
    key === "length" && !!parent && isAtOrUnder(trace, parent.field(EVERY));
  if (!op.holds && op.condition.reads.some(isOverList)) return true;
  const guard = guardOf(op, scene);
  if (!guard) return false;
  const { object, member } = guard;
  const isAboutIt = trace.paths.some(
    (path) => path === object || (path.parent === object && path.key !== YIELDED),
  );
  if (!isAboutIt) return false;
  if (SPENT_IF_TRUE.includes(member)) return !op.holds;
  const { kind } = trace.cause.state;
  if (kind === "bodyRead") return member === "method" && !!trace.cause.state.needsBody;
  if (SPENT_IF_FALSE.includes(member))
    return op.holds && trace.paths.some((path) => path === object || path.key === VIEWED);
  return TELLS_STATE.test(member) && isAtOrUnder(trace, object) && kind !== "transferred";
}

/** Code that has looked at a request's method or body knows better than we do whether it can be sent twice. */
export function isKnownToBeBodiless(body: Place, { known, aliases }: Scene): boolean {
  const request = body.parent && aliases.oldest(body.parent);
  return [...known].some(([{ reads }, holds]) =>
    reads
      .map((read) => aliases.oldest(read))
      .some(({ parent, key }) => parent === request && (key === "method" || (key === "body" && !holds))),
  );
}
