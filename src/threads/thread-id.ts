let id: number | undefined;

/** Ids are below this, so that one fits a lock's word beside a flag. */
export const THREAD_IDS = 2 ** 29;

/**
 * The number by which `reclaim` knows this thread. In Node it is the `threadId` of `node:worker_threads`. In a
 * browser it is random, so a worker has to tell its parent.
 *
 * @example
 * self.postMessage({ thread: threadId() });
 */
export function threadId(): number {
  return (id ??=
    globalThis.process?.getBuiltinModule?.("node:worker_threads").threadId ??
    crypto.getRandomValues(new Uint32Array(1))[0]! % THREAD_IDS);
}
