/**
 * Code that runs again is run twice, which shows what one turn does to the next. A test that may hold only once
 * is trusted to: we cannot tell when it does, and the author can.
 *
 *     for (const peer of peers)
 *       if (peer.id === id) post(bytes, [bytes]);       no turn is taken to follow the one that sent it
 */
import { FALSE, type Guard } from "../../machine/logic.js";
import type { Thing } from "../../machine/things.js";
import type { Run } from "../run.js";

/** Where the run's clocks stood when a turn began. */
export interface Turn {
  readonly time: number;
  readonly things: number;
  readonly levels: number;
}

export function startTurn(run: Run): Turn {
  return { time: run.time, things: run.thingCount, levels: run.subjects.length };
}

/** Which unknowns may pick out one turn: `any` that the turn met, those of its `event`, or those that compare its `place` in the order. */
export type Picking = "any" | "event" | "place";

/** Whether anything has been used up, locked or acquired since the turn began. */
export function hasEvents(run: Run, turn: Turn): boolean {
  return eventsSince(run, turn).length > 0 || (run.debts.at(-1)?.thing.id ?? -1) >= turn.things;
}

/** `isEnd` if it finishes an output that outlasts the turn. */
function eventsSince(run: Run, { time, things }: Turn): { guard: Guard; isEnd: boolean }[] {
  const lasts = ({ id, isOutside, home }: Thing): boolean =>
    id < things || isOutside || (!!home && lasts(home.owner));
  const flags = [
    ...run.spent.flatMap((thing) =>
      thing.spendings!.map(({ flag, state }) => ({ flag, isEnd: state.kind === "ended" && lasts(thing) })),
    ),
    ...run.locked.map(({ lock }) => ({ flag: lock!.flag, isEnd: false })),
  ];
  run.budget.spend(flags.length);
  return flags.flatMap(({ flag, isEnd }) =>
    run.happenings(flag).flatMap(({ guard, item }) => (item.time > time ? { guard, isEnd } : [])),
  );
}

/** Rules out a further turn on the paths where the last one was picked out for an event. */
export function assumeNotPicked(run: Run, turn: Turn, picking: Picking, given: readonly Thing[] = []): void {
  const { logic } = run;
  const picks = (level: number): boolean => {
    const subject = run.subjects[level];
    if (picking === "any") return level >= turn.levels;
    if (picking === "event")
      return level >= turn.levels && (!subject || derivesFrom(subject, (thing) => given.includes(thing)));
    return !!subject && picksPlace(subject, turn);
  };
  const isNew = (level: number): boolean => level >= turn.levels;
  for (const { guard, isEnd } of eventsSince(run, turn)) {
    // A turn that ends its output has found the end of its input, however it tells.
    const here = logic.restrict(guard, run.path);
    if (logic.project(here, "every", isEnd ? isNew : picks) === FALSE) run.assume(logic.not(guard));
  }
}

/** A counter, or the difference between two values of which one is the turn's own. */
function picksPlace(subject: Thing, turn: Turn): boolean {
  if (subject.isCounter) return true;
  const [left, right] = subject.term?.operator === "-" ? subject.term.operands : [];
  const isOwn = (side: Thing): boolean =>
    derivesFrom(
      side,
      ({ id, isCounter, home }) => isCounter || (id >= turn.things && (!home || home.key === "<every>")),
    );
  return (
    !!left &&
    !!right &&
    (left.isCounter || right.isCounter || (subject.isMatched && (isOwn(left) || isOwn(right))))
  );
}

function derivesFrom(thing: Thing, isSource: (thing: Thing) => boolean, depth = 0): boolean {
  if (isSource(thing)) return true;
  const parts = [
    ...(thing.home ? [thing.home.owner] : []),
    ...(thing.term?.operands ?? []),
    ...(thing.operands?.flat().map(({ item }) => item) ?? []),
  ];
  return depth < 8 && parts.some((part) => derivesFrom(part, isSource, depth + 1));
}
