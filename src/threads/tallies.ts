// Beside a shared cell's counts, each thread notes how many of the strong handles are its own, so that they can be
// given up for it when it is dead. A tally may be too low, which leaks; it is never too high, which would destroy
// content that is still in use.
import { threadId } from "./thread-id.js";

/** After the two counts come pairs of words: a thread's id plus one, or zero; and its tally. */
const FIRST = 2;
/** Threads that hold handles to one cell at once. Any further ones go untallied. */
const THREADS = 64;

export const TALLIED_WORDS = FIRST + 2 * THREADS;

/** Makes the function by which this thread changes its tally. */
export function tallyIn(words: Int32Array): (change: number) => void {
  let mine = 0;
  return (change) => {
    for (let at = FIRST; !mine && change > 0 && at < words.length; at += 2) {
      if (!Atomics.compareExchange(words, at, 0, threadId() + 1)) mine = at;
    }
    // Only this thread writes its tally while it lives.
    if (!mine || (words[mine + 1]! += change)) return;
    Atomics.store(words, mine, 0);
    mine = 0;
  };
}

/** Clears a dead thread's tally, and returns it to one caller only. */
export function takeTally(words: Int32Array, thread: number): number {
  // Not an id, so that nobody else finds the pair or takes it meanwhile.
  const CLEARING = -1;
  let tally = 0;
  for (let at = FIRST; at < words.length; at += 2) {
    if (Atomics.compareExchange(words, at, thread + 1, CLEARING) !== thread + 1) continue;
    tally += Atomics.exchange(words, at + 1, 0);
    Atomics.store(words, at, 0);
  }
  return tally;
}
