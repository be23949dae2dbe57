import assert from "node:assert/strict";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Arc, Mutex, send } from "borrowck";
import * as peer from "multithreading";
import { bundleForNode } from "../../src/threads/support/bundle.js";
import type { Job } from "./counting-worker.js";
import { run } from "./race.js";

const WORKERS = 4;
const INCREMENTS = 25_000;
const TOTAL = WORKERS * INCREMENTS;

async function countWithOurs(workers: Worker[], start: number | { count: number }, blocking: boolean) {
  using counter = new Arc(new Mutex(start));
  await Promise.all(
    workers.map((worker) => {
      send<Job>(worker, { counter: counter.clone(), increments: INCREMENTS, blocking });
      return once(worker, "message");
    }),
  );
  assert.deepEqual(await counter.value.getCloned(), typeof start === "number" ? TOTAL : { count: TOTAL });
}

/** The peer has no plain values: a number lives in a shared typed array, an object in its JSON buffer. */
async function countWithTheirs(memory: object, key: string | number, blocking: boolean) {
  const counter = new peer.Mutex(memory as Int32Array);
  const tasks = Array.from({ length: WORKERS }, () =>
    peer.spawn(peer.move(counter, key, INCREMENTS, blocking), async (counter, key, increments, blocking) => {
      for (let left = increments; left--;) {
        const guard = blocking ? counter.blockingLock() : await counter.lock();
        guard.value[key as number]!++;
        guard.dispose();
      }
    }),
  );
  await Promise.all(tasks.map((task) => task.join()));
  const guard = await counter.lock();
  assert.equal(guard.value[key as number], TOTAL);
  guard.dispose();
}

async function raceAcrossThreads(): Promise<void> {
  using bundle = bundleForNode(new URL("counting-worker.ts", import.meta.url));
  const workers = Array.from({ length: WORKERS }, () => new Worker(bundle.path));
  peer.initRuntime({ maxWorkers: WORKERS });
  // The peer's waits do not keep the process alive.
  const keepAlive = setInterval(() => {}, 1000);
  for (const blocking of [false, true]) {
    const name = `${WORKERS} workers, ${blocking ? "lockSync" : "lock"}`;
    const common = { peer: "multithreading", operations: TOTAL };
    await run(
      {
        ...common,
        name: `${name}, a number`,
        ours: () => countWithOurs(workers, 0, blocking),
        theirs: () => countWithTheirs(new Int32Array(new SharedArrayBuffer(4)), 0, blocking),
      },
      5,
    );
    await run(
      {
        ...common,
        name: `${name}, an object`,
        ours: () => countWithOurs(workers, { count: 0 }, blocking),
        theirs: () => countWithTheirs(new peer.SharedJsonBuffer({ count: 0 }), "count", blocking),
      },
      5,
    );
  }
  clearInterval(keepAlive);
  peer.shutdown();
  await Promise.all(workers.map((worker) => worker.terminate()));
}

await raceAcrossThreads();
