import { type Port, send, unpack } from "borrowck";
import { perform, type Task } from "./tasks.js";

export interface Thread extends Disposable {
  /** Runs one task at a time. */
  run<Result = unknown>(task: Task, argument?: unknown): Promise<Result>;
}

/** The main thread's end. `nextMessage` rejects if the worker dies first. */
export function threadOver(
  worker: Port & { terminate(): unknown },
  nextMessage: () => Promise<unknown>,
): Thread {
  return {
    async run(task, argument) {
      send(worker, { task, argument } as never);
      const reply = unpack<{ result: never } | { error: unknown }>(await nextMessage());
      if ("error" in reply) throw reply.error;
      return reply.result;
    },
    [Symbol.dispose]: () => void worker.terminate(),
  };
}

/** The worker's end. */
export async function answer(port: Port, message: unknown): Promise<void> {
  send(port, (await perform(unpack(message))) as never);
}
