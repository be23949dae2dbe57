/**
 * Callbacks that can finish an object under the feet of other code:
 *
 *     socket.on("close", () => controller.close());
 *     setTimeout(() => controller.close(), 5000);       either may come second
 */
import { FINAL_EVENTS, INTERRUPTING_EVENTS, LAST_EVENTS } from "../../../models/conventions.js";
import { DEAD } from "../../machine/state.js";
import type { Thing } from "../../machine/things.js";
import type { Listening, Task } from "../records.js";
import type { Run } from "../run.js";

const endsOne = (things: readonly Thing[]): boolean =>
  things.some(({ spendings }) => spendings!.some(({ state }) => state.kind === "ended"));

/** The pairs in which both finish one object, or the first ends one while the second is an interval. */
export function rivalsAmong(spentBy: ReadonlyMap<Task, readonly Thing[]>): [Task, Task][] {
  return [...spentBy].flatMap(([first, spent]) =>
    [...(spent.length > 0 ? spentBy : [])].flatMap(([second, others]): [Task, Task][] => {
      const isInterval = second.timing === "often" && !second.listens;
      const meets = others.some((thing) => spent.includes(thing)) || (isInterval && endsOne(spent));
      return meets && mayFollow(first, second) ? [[first, second]] : [];
    }),
  );
}

export function runSecond(run: Run, second: Task, since: number): void {
  // One that touches the other's source may have stopped it.
  run.assume(run.logic.without(run.when(second.waiting), run.when(run.cancelled)));
  if (!run.isDead && (second.listens?.source?.calledAt ?? 0) <= since)
    second.perform!(() => run.stop(), true);
  run.stop();
}

/** A timer or an abort that ends an object may well have done so by the time the function resumes. */
export function interrupt(run: Run, spentBy: ReadonlyMap<Task, readonly Thing[]>): void {
  for (const [task, spent] of spentBy) {
    const { how, timing, listens, waiting } = task;
    const isSudden = listens
      ? INTERRUPTING_EVENTS.includes(listens.event as string) && !!listens.source
      : how === "late" && timing === "later";
    if (!isSudden || !endsOne(spent)) continue;
    run.under(run.logic.and(run.choice(), run.when(waiting)), () => {
      const { side, tasks } = run;
      let after = DEAD;
      Object.assign(run, { side: side ?? "later", tasks: [] });
      run.catching(() =>
        task.perform!(() => {
          after = run.state;
          run.stop();
        }),
      );
      Object.assign(run, { side, tasks });
      run.resume(after);
      // Its source can now tell that it has fired, as `signal.aborted` does.
      if (listens?.source) listens.source.firedAt = run.time;
    });
  }
}

export function spentSince(run: Run, time: number): Thing[] {
  return run.spent.filter(({ spendings }) =>
    spendings!.some(
      ({ flag, state }) =>
        state.kind !== "begun" && run.happenings(flag).some(({ item }) => item.time > time),
    ),
  );
}

/** Whether a listener may run after another, or after a timer, or a timer after it. */
function mayFollow(first: Task, second: Task): boolean {
  const [earlier, later] = [first.listens, second.listens];
  const isPromise = first.how === "floating" || second.how === "floating";
  // The methods of one stream's source or sink are the stream's to keep in order.
  if (first.node === second.node || isPromise || (!earlier && !later)) return false;
  if (!earlier || !later || earlier.source !== later.source) return true;
  const isOneOf = (events: readonly string[], { event }: Listening): boolean =>
    events.includes(event as string);
  return (
    !isOneOf(FINAL_EVENTS, earlier) ||
    (isOneOf(LAST_EVENTS, later) && !isOneOf(LAST_EVENTS, earlier) && !!later.source)
  );
}
