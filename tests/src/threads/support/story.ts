// The threading story, told once for Node and for the browser.
import {
  Arc,
  Cow,
  drop,
  Exclusive,
  isErr,
  ManuallyDrop,
  Mutex,
  reclaim,
  SyncWrapper,
  UniqueArc,
  Weak,
} from "borrowck";
import { Tally } from "./tasks.js";
import type { Thread } from "./thread.js";

export interface Stage {
  spawn(): Thread;
  /** Throws unless the two are deeply equal. */
  same(actual: unknown, expected: unknown): void;
}

const outcome = (promise: Promise<unknown>) =>
  promise.then(
    () => "fulfilled",
    (error: Error) => `${error.name}: ${error.message}`,
  );

async function onFourThreads<Result>(
  spawn: Stage["spawn"],
  work: (thread: Thread, index: number) => Promise<Result>,
) {
  const all = [0, 1, 2, 3].map(async (index) => {
    using thread = spawn();
    return await work(thread, index);
  });
  return Promise.all(all);
}

export const story: Record<string, (stage: Stage) => Promise<void>> = {
  async "4 workers make 100,000 increments, and none is lost"({ spawn, same }) {
    using counter = new Arc(new Mutex(0));
    await onFourThreads(spawn, (thread, index) =>
      thread.run("count", { counter: counter.clone(), times: 25_000, blocking: index < 2 }),
    );
    same([await counter.value.getCloned(), counter.strongCount], [100_000, 1]);
  },

  async "a value grows to megabytes while several threads write to it"({ spawn, same }) {
    using list = new Arc(new Mutex<Uint8Array[]>([]));
    await onFourThreads(spawn, (thread, index) => {
      const items = Array.from({ length: 5 }, () => new Uint8Array(200_000).fill(index));
      return thread.run("append", { list: list.clone(), items });
    });
    using guard = await list.value.lock();
    same(
      guard.value
        .map((bytes) => bytes.at(-1))
        .sort()
        .join(""),
      "00000111112222233333",
    );
  },

  async "a Mutex keeps rich values"({ spawn, same }) {
    const rich = () => ({
      map: new Map([[1n, new Set([new Date(5)])]]),
      odd: [NaN, undefined, "\ud800é"],
      bytes: Float64Array.of(1.5),
    });
    using thread = spawn();
    using slot = new Arc(new Mutex<unknown>(rich()));
    same(await thread.run("swap", { slot: slot.clone(), value: [rich()] }), rich());
    same(await slot.value.getCloned(), [rich()]);
  },

  async "a value is decoded only after another thread has changed it"({ spawn, same }) {
    using thread = spawn();
    for (const original of [[{ n: 1 }], [new Map([[1, Uint8Array.of(1)]])]]) {
      using list = new Arc(new Mutex<unknown[]>(original));
      const isOriginal = async () => {
        using guard = await list.value.lock();
        return guard.value === original;
      };
      await thread.run("look", list.clone());
      same(await isOriginal(), true);
      await thread.run("append", { list: list.clone(), items: [2] });
      same(await isOriginal(), false);
    }
  },

  async "a lock that is held when first packed keeps other threads out"({ spawn, same }) {
    using thread = spawn();
    using counter = new Arc(new Mutex(0));
    const guard = await counter.value.lock();
    same(await thread.run("isLocked", counter.clone()), true);
    const counting = thread.run("count", { counter: counter.clone(), times: 1, blocking: true });
    guard.value = 10;
    drop(guard);
    await counting;
    same(await counter.value.getCloned(), 11);
  },

  async "a thread that throws while holding a guard releases it"({ spawn, same }) {
    using thread = spawn();
    using counter = new Arc(new Mutex(0));
    same(await outcome(thread.run("throwWhileHolding", counter.clone())), "Error: failed while holding");
    same(await counter.value.getCloned(), 1);
  },

  async "a wait for another thread can be aborted, and the next one succeeds"({ spawn, same }) {
    using thread = spawn();
    using slot = new Arc(new Mutex("value"));
    await thread.run("hold", slot.clone());
    const controller = new AbortController();
    const [aborted, patient] = [slot.value.lock({ signal: controller.signal }), slot.value.getCloned()];
    controller.abort(new Error("gave up"));
    same(await outcome(aborted), "Error: gave up");
    await thread.run("dropKept");
    same(await patient, "value");
  },

  async "a terminated thread keeps its lock and its count until they are reclaimed"({ spawn, same }) {
    using slot = new Arc(new Mutex(0));
    let id: number;
    {
      using thread = spawn();
      id = await thread.run<number>("threadId");
      await thread.run("hold", slot.clone());
    }
    const waited = await outcome(slot.value.lock({ signal: AbortSignal.timeout(100) }));
    same([waited.split(":")[0], isErr(slot.value.tryLock()), slot.strongCount], ["TimeoutError", true, 2]);
    const waiting = slot.value.getCloned();
    await reclaim(id);
    same([await waiting, slot.value.isLocked, slot.strongCount], [0, false, 1]);
  },

  async "counts are atomic, and exactly one thread destroys the content"({ spawn, same }) {
    const destroyed = new Int32Array(new SharedArrayBuffer(4));
    const shared = new Arc({ inner: new Arc(new Tally(destroyed)) });
    using weak = shared.downgrade();
    const handles = [shared.clone(), shared.clone(), shared.clone(), shared];
    const wasLast = await onFourThreads(spawn, (thread, index) =>
      thread.run("churn", { shared: handles[index], times: 5000 }),
    );
    same([wasLast.filter(Boolean).length, destroyed[0], weak.strongCount], [1, 1, 0]);
  },

  async "a handle that comes back is the same allocation"({ spawn, same }) {
    using thread = spawn();
    using shared = new Arc({ n: 1 });
    using back = await thread.run<typeof shared>("echo", shared.clone());
    same([back.ptrEq(shared), back.value === shared.value, shared.strongCount], [true, true, 2]);
  },

  async "a Weak upgrades in another thread while the content lives"({ spawn, same }) {
    using thread = spawn();
    const shared = new Arc({ n: 1 });
    await thread.run("keep", shared.downgrade());
    same(await thread.run("upgradeKept"), { n: 1 });
    drop(shared);
    same(await thread.run("upgradeKept"), undefined);
  },

  async "a Weak that left before intoArc sees the finished content"({ spawn, same }) {
    using thread = spawn();
    const draft = new UniqueArc({ stage: "begun" });
    await thread.run("keep", draft.downgrade());
    same(await thread.run("upgradeKept"), undefined);
    draft.value.stage = "finished";
    using shared = draft.intoArc();
    same(await thread.run("upgradeKept"), shared.value);
  },

  async "a UniqueArc is finished in another thread, cycle and all"({ spawn, same }) {
    interface Gadget {
      stage: string;
      self: Weak<Arc<Gadget>>;
    }
    using thread = spawn();
    const draft = new UniqueArc<Gadget>({ stage: "begun", self: new Weak() });
    draft.value.self = draft.downgrade();
    using weak = draft.downgrade();
    await thread.run("finish", draft);
    using gadget = weak.upgrade()!;
    using again = gadget.value.self.upgrade()!;
    same([gadget.value.stage, again.ptrEq(gadget)], ["finished", true]);
  },

  async "every other container arrives as itself"({ spawn, same }) {
    using thread = spawn();
    const make = () =>
      [
        Cow.borrowed([1]),
        new ManuallyDrop([2]),
        new Exclusive([3]),
        new SyncWrapper([4]),
        new Mutex([5]),
      ] as const;
    const [cow, manual, exclusive, wrapper, mutex] = await thread.run<ReturnType<typeof make>>(
      "echo",
      make(),
    );
    same(
      [cow.intoOwned(), manual.take(), exclusive.intoInner(), wrapper.intoInner(), mutex.intoInner()],
      [[1], [2], [3], [4], [5]],
    );
  },

  async "buffers, ports and streams are transferred, and blobs copied"({ spawn, same }) {
    using thread = spawn();
    const sent = {
      bytes: Uint8Array.of(1, 2),
      blob: new Blob(["blob"]),
      stream: new Blob(["stream"]).stream(),
    };
    const back = await thread.run<typeof sent>("echo", sent);
    same(
      [sent.bytes.length, [...back.bytes], await back.blob.text(), await new Response(back.stream).text()],
      [0, [1, 2], "blob", "stream"],
    );
    const { port1, port2 } = new MessageChannel();
    const heard = new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
    await thread.run("reply", port2);
    same(await heard, "through the port");
    port1.close();
  },
};
