// What is left when a thread dies, and what `reclaim` makes of it.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { Arc, drop, Mutex, reclaim, threadId } from "borrowck";
import { afterAll, expect, test } from "vitest";
import { bundleForNode } from "./support/bundle.js";
import { Tally } from "./support/tasks.js";
import { threadOver } from "./support/thread.js";

const support = (name: string) => bundleForNode(new URL(`support/${name}.ts`, import.meta.url));
const entry = support("node-worker");
afterAll(() => entry[Symbol.dispose]());

function spawn() {
  const worker = new Worker(entry.path);
  const id = worker.threadId;
  return {
    ...threadOver(worker, async () => (await once(worker, "message"))[0]),
    killAndReclaim: () => worker.terminate().then(() => reclaim(id)),
  };
}

test("a crash frees a lock whose guard was collected", () => {
  using program = support("forgetful-program");
  expect(execFileSync(process.execPath, ["--expose-gc", program.path], { encoding: "utf8" })).toBe(
    "written\n",
  );
});

test("reclaim takes from the dead thread only", async () => {
  using dead = spawn();
  using alive = spawn();
  using theirs = new Arc(new Mutex(1));
  using others = new Arc(new Mutex(2));
  await dead.run("keep", [theirs.clone(), others.clone(), others.clone()]);
  await alive.run("hold", others.clone());
  await dead.killAndReclaim();
  expect([theirs.strongCount, others.strongCount, others.value.isLocked]).toEqual([1, 2, true]);
});

test("a handle that was dropped, sent on, or only seen in shared content is not taken again", async () => {
  using thread = spawn();
  using inner = new Arc(1);
  using outer = new Arc({ inner: inner.clone() });
  await thread.run("drop", inner.clone());
  using back = await thread.run<typeof inner>("echo", inner.clone());
  await thread.run("keep", outer.clone());
  await thread.killAndReclaim();
  await thread.killAndReclaim();
  expect([back.strongCount, outer.strongCount]).toEqual([3, 1]);
});

test("content whose last handle died with a thread is destroyed, once", async () => {
  using thread = spawn();
  const destroyed = new Int32Array(new SharedArrayBuffer(4));
  const shared = new Arc(new Tally(destroyed));
  using weak = shared.downgrade();
  await thread.run("keep", shared.clone());
  drop(shared);
  await thread.killAndReclaim();
  expect([destroyed[0], weak.upgrade()]).toEqual([1, undefined]);
});

test("a thread that is killed while it writes leaves a whole value", async () => {
  using slot = new Arc(new Mutex(new Array<number>(50_000).fill(0)));
  for (let kills = 0; kills < 8; kills++) {
    using thread = spawn();
    await slot.value.withLock((guard) => guard.value.fill(0));
    await thread.run("overwrite", slot.clone());
    while (!(await slot.value.withLock((guard) => guard.value[0]))) await setImmediate();
    await thread.killAndReclaim();
    const value = await slot.value.getCloned();
    expect([value.length, new Set(value).size, slot.strongCount]).toEqual([50_000, 1, 1]);
  }
});

test("reclaim refuses the id of a stopped worker, and this thread's own", async () => {
  await expect(reclaim(-1)).rejects.toThrow("read `threadId` before the worker stops");
  await expect(reclaim(threadId())).rejects.toThrow("still runs");
});
