import { memoize } from "../../facts/memo.js";
import { Aliases } from "./aliases.js";
import { combine, common, NOTHING, retain, type Knowledge } from "./knowledge.js";
import type { Trace } from "./trace.js";

export interface State {
  readonly aliases: Aliases;
  /** What is known on every path. */
  readonly known: Knowledge;
  readonly traces: readonly Trace[];
}

export const EMPTY: State = { aliases: Aliases.NONE, known: NOTHING, traces: [] };

/** Traces with one key tell the same story, and are merged where their paths meet. */
const keyOf = memoize(({ cause, paths, since }: Trace): string => {
  const ids = paths.map(({ id }) => id).sort((a, b) => a - b);
  return `${cause.id} ${since?.op === "unwind" ? since.how : (since?.id ?? "")} ${ids.join()}`;
});

function byKey(traces: readonly Trace[], lost: Knowledge): Map<string, { trace: Trace; given: Knowledge }> {
  const merged = new Map<string, { trace: Trace; given: Knowledge }>();
  for (const trace of traces) {
    const twin = merged.get(keyOf(trace));
    const given = combine(trace.given, lost);
    merged.set(
      keyOf(trace),
      twin ? { trace: twin.trace, given: common(twin.given, given) } : { trace, given },
    );
  }
  return merged;
}

/** Sets aside the traces that neither side has touched, which in a long function are nearly all. */
function partition(
  first: readonly Trace[],
  second: readonly Trace[],
): [shared: Trace[], own: Trace[], others: Trace[]] {
  let head = 0;
  while (head < first.length && first[head] === second[head]) head++;
  let tail = 0;
  const room = Math.min(first.length, second.length) - head;
  while (tail < room && first.at(-1 - tail) === second.at(-1 - tail)) tail++;
  const touched = new Set(
    [first, second].flatMap((side) => side.slice(head, side.length - tail).map(({ cause }) => cause)),
  );
  const isTouched = ({ cause }: Trace): boolean => touched.has(cause);
  return [first.filter((trace) => !isTouched(trace)), first.filter(isTouched), second.filter(isTouched)];
}

function areSame(first: readonly Trace[], second: readonly Trace[]): boolean {
  return (
    first === second || (first.length === second.length && first.every((trace, at) => trace === second[at]))
  );
}

/** What is no longer known on every path becomes a condition of the traces from the side that knew it. */
export function joinStates(first: State, second: State): State {
  const aliases = first.aliases.join(second.aliases);
  const known = common(first.known, second.known);
  if (areSame(first.traces, second.traces)) {
    return aliases === first.aliases && known === first.known
      ? first
      : { aliases, known, traces: first.traces };
  }

  const lostFrom = (side: State): Knowledge => retain(side.known, (condition) => !known.has(condition));
  const [shared, own, others] = partition(first.traces, second.traces);
  const arriving = byKey(others, lostFrom(second));
  const arrivingCauses = new Set(others.filter(({ isSure }) => isSure).map(({ cause }) => cause));
  const knownCauses = new Set(own.filter(({ isSure }) => isSure).map(({ cause }) => cause));
  let isChanged = aliases !== first.aliases || known !== first.known;

  const traces = [...byKey(own, lostFrom(first))].map(([key, { trace, given: before }]) => {
    const other = arriving.get(key);
    arriving.delete(key);
    const given = other ? common(before, other.given) : before;
    const isSure = trace.isSure && arrivingCauses.has(trace.cause);
    if (isSure === trace.isSure && given.size === trace.given.size && common(given, trace.given) === given)
      return trace;
    isChanged = true;
    return { ...trace, given, isSure };
  });
  for (const { trace, given } of arriving.values()) {
    traces.push({ ...trace, given, isSure: trace.isSure && knownCauses.has(trace.cause) });
  }
  return isChanged || arriving.size > 0 ? { aliases, known, traces: [...shared, ...traces] } : first;
}
