import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { Arc, drop, Exclusive, Mutex, pack, packs, registerPackable, UniqueArc, unpack } from "borrowck";
import { Piscina } from "piscina";
import { afterAll, expect, test } from "vitest";
import { bundleForNode } from "./support/bundle.js";
import { story } from "./support/story.js";
import { threadOver } from "./support/thread.js";

const support = (name: string) => bundleForNode(new URL(`support/${name}.ts`, import.meta.url));
const entry = support("node-worker");
afterAll(() => entry[Symbol.dispose]());

function spawn() {
  const worker = new Worker(entry.path);
  return threadOver(worker, async () => (await once(worker, "message"))[0]);
}

test.each(Object.entries(story))("%s", (_, tell) =>
  tell({ spawn, same: (actual, expected) => expect(actual).toEqual(expected) }),
);

test("a worker that dies of an uncaught exception releases its lock", async () => {
  using thread = spawn();
  using counter = new Arc(new Mutex(0));
  await expect(thread.run("crashWhileHolding", counter.clone())).rejects.toThrow("crashed at 1");
  expect(await counter.value.getCloned()).toBe(1);
});

test("a thread that relocks at once does not starve the others", async () => {
  using thread = spawn();
  using counter = new Arc(new Mutex(0));
  const counting = thread.run("count", { counter: counter.clone(), times: 1, blocking: false });
  for (let seen = 0; !seen;) {
    using guard = await counter.value.lock();
    await setImmediate();
    seen = guard.value;
  }
  await expect(counting).resolves.toBeUndefined();
});

test.each([
  ["Atomics.waitAsync", []],
  ["polling, where that is missing", ["--polling"]],
])("waiting by %s keeps the process alive, and no longer", (_, flags) => {
  using program = support("waiting-program");
  expect(execFileSync(process.execPath, [program.path, ...flags], { encoding: "utf8" })).toBe(
    "written\nTimeoutError\n",
  );
});

test("handles pass through Piscina, there and back", async () => {
  using worker = support("piscina-worker");
  const pool = new Piscina({ filename: worker.path, minThreads: 2, maxThreads: 2 });
  const run = async <Result>(task: string, argument: unknown) => {
    const { message, transfer } = pack({ task, argument } as never);
    return unpack<{ result: Result }>(await pool.run(message, { transferList: transfer })).result;
  };
  try {
    using counter = new Arc(new Mutex(0));
    await Promise.all(
      Array.from({ length: 10 }, () => run("count", { counter: counter.clone(), times: 200 })),
    );
    const bytes = Uint8Array.of(7);
    const [back, returned] = await run<[typeof counter, Uint8Array]>("echo", [counter.clone(), bytes]);
    expect([await back.value.getCloned(), back.ptrEq(counter), counter.strongCount]).toEqual([2000, true, 2]);
    expect([bytes.length, [...returned]]).toEqual([0, [7]]);
  } finally {
    await pool.destroy();
  }
});

test("content that was written by its only handle is not mistaken for an old copy", async () => {
  using thread = spawn();
  using shared = new Arc({ n: 1, inner: new Mutex([1]) });
  await thread.run("drop", shared.clone());
  const content = shared.getMut()!;
  content.n = 2;
  content.inner.getMut().push(2);
  expect(await thread.run("stringify", shared.clone())).toBe('{"n":2,"inner":[1,2]}');
});

test("a port that could not follow its Arc says so to the last owner", async () => {
  using thread = spawn();
  const { port1 } = new MessageChannel();
  const shared = new Arc(new Exclusive(port1));
  await thread.run("keep", shared.clone());
  drop(shared);
  await expect(thread.run("unsealKept")).rejects.toThrow("stayed in another thread");
  port1.close();
});

test("a Weak whose late content cannot be stored says so, and works when sent again", async () => {
  using thread = spawn();
  const draft = new UniqueArc({ inner: new Arc(1) });
  await thread.run("keep", draft.downgrade());
  using shared = draft.intoArc();
  await expect(thread.run("upgradeKept")).rejects.toThrow("left before intoArc()");
  await thread.run("drop", shared.downgrade());
  expect(await thread.run("upgradeKept")).toEqual(shared.value);
});

test("a class that the receiver has not registered is named", async () => {
  class Local {
    [packs]() {}
  }
  registerPackable("tests.Local", Local, () => new Local());
  using thread = spawn();
  await expect(thread.run("echo", new Local())).rejects.toThrow(
    "class tests.Local needs registerPackable() in this thread",
  );
});
