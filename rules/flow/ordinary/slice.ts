import { placesRead, type Condition, type Graph, type Op } from "../graph.js";
import type { Place } from "../places.js";

const ALWAYS_KEPT = new Set<Op["op"]>(["unwind", "exit", "defer", "undefer", "leave", "repeat", "suspend"]);

/**
 * Tells which operations can affect a trace: those on variables that assignments connect with an
 * event, and those on conditions that are met more than once.
 */
export function relevanceIn({ ops, kinship }: Graph): (op: Op) => boolean {
  const followed = new Set<Place>();
  const firstTest = new Map<Condition | Place, Op>();
  const repeated = new Set<Condition | Place>();
  const topicOf = (condition: Condition): Condition | Place =>
    condition.subject ? kinship.of(condition.subject) : condition;

  for (const op of ops) {
    if (
      op.op === "spend" ||
      op.op === "acquire" ||
      op.op === "lock" ||
      op.op === "wait" ||
      op.op === "leave"
    ) {
      for (const place of [...placesRead(op), op.op === "spend" ? op.yields : undefined])
        if (place) followed.add(kinship.of(place));
    } else if (op.op === "assume") {
      const topic = topicOf(op.condition);
      const first = firstTest.get(topic) ?? op;
      firstTest.set(topic, first);
      if (first.node !== op.node || first.activation !== op.activation) repeated.add(topic);
    }
  }

  const isFollowed = (place: Place | undefined): boolean => !!place && followed.has(kinship.of(place));
  const matters = (condition: Condition): boolean =>
    repeated.has(topicOf(condition)) || condition.reads.some(isFollowed);
  const tested = new Set(
    ops.flatMap((op) =>
      op.op === "assume" && matters(op.condition) ? op.condition.reads.map((read) => kinship.of(read)) : [],
    ),
  );
  return (op) => {
    if (op.op === "assume") return matters(op.condition);
    if (op.op === "assign")
      return isFollowed(op.target) || tested.has(kinship.of(op.target)) || kinship.isIndex(op.target);
    return ALWAYS_KEPT.has(op.op) || (op.op !== "hold" && placesRead(op).some(isFollowed));
  };
}
