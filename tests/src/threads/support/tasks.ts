// What test workers can be asked to do. It runs in Node, in Piscina and in a browser.
import {
  type Arc,
  drop,
  type Exclusive,
  isErr,
  type Mutex,
  type MutexGuard,
  packs,
  registerPackable,
  threadId,
  type UniqueArc,
  type Weak,
} from "borrowck";

/** Counts its destruction in shared memory, so that any thread can see it. */
export class Tally {
  readonly #destroyed: Int32Array;
  constructor(destroyed: Int32Array) {
    this.#destroyed = destroyed;
  }
  [packs]() {
    return this.#destroyed;
  }
  [Symbol.dispose]() {
    Atomics.add(this.#destroyed, 0, 1);
  }
}
registerPackable("tests.Tally", Tally, (destroyed) => new Tally(destroyed));

type Locked<T> = Arc<Mutex<T>>;
let kept: unknown;

export const tasks = {
  echo: (value: unknown) => value,
  keep: (value: unknown) => void (kept = value),
  dropKept: () => drop(kept),
  drop,
  threadId,
  stringify: (value: unknown) => JSON.stringify(value),
  unsealKept: () => (kept as Arc<Exclusive<unknown>>).intoInner()!.getMut(),

  async count({ counter, times, blocking }: { counter: Locked<number>; times: number; blocking: boolean }) {
    using mine = counter;
    for (let left = times; left--;) {
      using guard = blocking ? mine.value.lockSync() : await mine.value.lock();
      guard.value++;
    }
  },

  async append({ list, items }: { list: Locked<unknown[]>; items: unknown[] }) {
    using mine = list;
    for (const item of items) {
      using guard = await mine.value.lock();
      guard.value.push(item);
    }
  },

  async swap({ slot, value }: { slot: Locked<unknown>; value: unknown }) {
    using mine = slot;
    return await mine.value.replace(value);
  },

  async look(slot: Locked<unknown>) {
    using mine = slot;
    drop(await mine.value.lock());
  },

  isLocked(slot: Locked<unknown>) {
    using mine = slot;
    const guard = mine.value.tryLock();
    if (!isErr(guard)) drop(guard);
    return isErr(guard);
  },

  hold(slot: Locked<unknown>) {
    kept = [slot.value.lockSync(), slot];
  },

  async throwWhileHolding(counter: Locked<number>) {
    using mine = counter;
    using guard = await mine.value.lock();
    guard.value++;
    throw new Error("failed while holding");
  },

  /** Dies of an uncaught exception, with a guard that nothing will dispose. */
  crashWhileHolding(counter: Locked<number>) {
    const guard: MutexGuard<number> = counter.value.lockSync();
    guard.value++;
    setTimeout(() => {
      throw new Error(`crashed at ${guard.value}`);
    });
    return new Promise(() => {});
  },

  /** Writes one number all over the value, again and again, until it is terminated. */
  overwrite(slot: Locked<number[]>) {
    setTimeout(() => {
      for (let round = 1; ; round++) {
        using guard = slot.value.lockSync();
        guard.value.fill(round);
      }
    });
  },

  churn({ shared, times }: { shared: Arc<unknown>; times: number }) {
    for (let left = times; left--;) {
      using copy = shared.clone();
      using weak = copy.downgrade();
      drop(weak.upgrade());
    }
    const content = shared.intoInner();
    drop(content);
    return content !== undefined;
  },

  upgradeKept: () => (kept as Weak<Arc<unknown>>).upgrade()?.unwrapOrClone(),

  finish(draft: UniqueArc<{ stage: string }>) {
    draft.value.stage = "finished";
    kept = draft.intoArc();
  },

  reply: (port: MessagePort) => port.postMessage("through the port"),
};

export type Task = keyof typeof tasks;

export async function perform({ task, argument }: { task: Task; argument: unknown }) {
  try {
    return { result: await tasks[task](argument as never) };
  } catch (error) {
    return { error };
  }
}
