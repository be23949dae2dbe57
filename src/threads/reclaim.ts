import { Cell } from "../containers/cell.js";
import type { Lock } from "../containers/lock.js";
import { destroyAsync } from "../destroy.js";
import { type Address, known } from "./identities.js";
import { freeFor } from "./shared-lock.js";
import { takeTally } from "./tallies.js";
import { THREAD_IDS, threadId } from "./thread-id.js";

/**
 * Takes back what a dead thread held, of the mutexes and `Arc`s that this thread has too. At once, it frees the
 * thread's locks, which keep the value of their last unlock, and gives up its strong handles. The promise is for
 * the destructors of content whose last handle that was.
 *
 * Call it only once the thread has stopped: one that still runs would go on using its guards.
 *
 * @example
 * const { threadId } = worker; // it becomes -1 when the worker stops
 * await worker.terminate();
 * await reclaim(threadId);
 */
export async function reclaim(thread: number): Promise<void> {
  if (!Number.isInteger(thread) || thread < 0 || thread >= THREAD_IDS) {
    throw new RangeError(
      `reclaim() needs a thread's id, not ${thread}: read \`threadId\` before the worker stops`,
    );
  }
  if (thread === threadId())
    throw new RangeError("reclaim() was given the id of this thread, which still runs");
  const contents: unknown[] = [];
  for (const reference of known.values()) {
    const shared = reference.deref() as Cell | Lock | undefined;
    if (shared instanceof Cell) contents.push(releaseFor(shared, thread));
    else if (shared?.bridge) freeFor(shared.bridge.address as Address, thread);
  }
  await destroyAsync(contents);
}

/** Returns the content if the dead thread had the last strong handle. */
function releaseFor(cell: Cell, thread: number): unknown {
  let content: unknown;
  if (Array.isArray(cell.counts)) return content;
  for (let left = takeTally(cell.counts, thread); left && cell.strongCount; left--) {
    // The handle becomes this thread's, which then gives it up.
    cell.tally!(1);
    content = cell.release();
  }
  return content;
}
