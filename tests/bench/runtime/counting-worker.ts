import { parentPort } from "node:worker_threads";
import { type Arc, type Mutex, unpack } from "borrowck";

export interface Job {
  counter: Arc<Mutex<number | { count: number }>>;
  increments: number;
  blocking: boolean;
}

parentPort!.on("message", async (message) => {
  const { counter, increments, blocking } = unpack<Job>(message);
  for (let left = increments; left--;) {
    const guard = blocking ? counter.value.lockSync() : await counter.value.lock();
    if (typeof guard.value === "number") guard.value++;
    else guard.value.count++;
    guard[Symbol.dispose]();
  }
  counter[Symbol.dispose]();
  parentPort!.postMessage("done");
});
