import { getEventListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { drop, dropAsync, err, isErr, Mutex, pack, unpack, unwrap, WouldBlock } from "borrowck";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Probe } from "./probe.js";

const local = <T>(value: T) => new Mutex(value);
const packed = <T>(value: T) => unpack<Mutex<T>>(pack(new Mutex(value) as never).message);

describe.each([
  ["local", local],
  ["in shared memory", packed],
])("a Mutex that is %s", (_, mutexOf) => {
  test("serves tasks one at a time, first come first served", async () => {
    using order = mutexOf<number[]>([]);
    const ids = Array.from({ length: 20 }, (_, id) => id);
    await Promise.all(
      ids.map(async (id) => {
        using guard = await order.lock();
        const before = guard.value;
        await setImmediate();
        guard.value = [...before, id];
      }),
    );
    expect(await order.getCloned()).toEqual(ids);
  });

  test("is not poisoned by a holder that throws", async () => {
    using count = mutexOf(0);
    const failing = async () => {
      using guard = await count.lock();
      guard.value += 1;
      throw new Error("failed");
    };
    await Promise.allSettled([failing(), failing()]);
    expect(await count.getCloned()).toBe(2);
  });

  test("withLock holds the lock until its action has settled, and isLocked says so", async () => {
    using count = mutexOf(0);
    const bump = () =>
      count.withLock(async (guard) => {
        const before = guard.value;
        await setImmediate();
        guard.value = before + 1;
        return count.isLocked;
      });
    expect(await Promise.all([bump(), bump()])).toEqual([true, true]);
    await expect(count.withLock(() => expect.unreachable("failed"))).rejects.toThrow("failed");
    await expect(count.withLock(bump, { signal: AbortSignal.abort("late") })).rejects.toBe("late");
    expect([count.isLocked, count.getMut()]).toEqual([false, 2]);
  });

  test("has getCloned, set, replace, getMut and intoInner", async () => {
    const list = mutexOf([7]);
    (await list.getCloned()).push(0);
    expect(await list.replace([11])).toEqual([7]);
    await list.set([12]);
    list.getMut().push(13);
    expect(await list.getCloned()).toEqual([12, 13]);
    expect(list.intoInner()).toEqual([12, 13]);
    await expect(list.lock()).rejects.toThrow("consumed by intoInner()");
  });

  test("while locked, refuses all that cannot wait", () => {
    using mutex = mutexOf(1);
    const guard = unwrap(mutex.tryLock());
    const second = mutex.tryLock();
    expect(isErr(second) && second.error).toBeInstanceOf(WouldBlock);
    expect(() => mutex.lockSync()).toThrow("this thread already holds the lock");
    expect(() => mutex.getMut()).toThrow("getMut() needs a Mutex that is not locked");
    expect(() => mutex.intoInner()).toThrow("intoInner() needs a Mutex that is not locked");
    drop(guard);
    expect(mutex.getMut()).toBe(1);
  });

  test("a spent guard neither reads nor frees the next holder's lock", async () => {
    using mutex = mutexOf(1);
    const spent = await mutex.lock();
    const moved = spent.move();
    await moved[Symbol.asyncDispose]();
    using current = await mutex.lock();
    drop([spent, moved]);
    expect(() => moved.value).toThrow("This MutexGuard was already consumed by dispose()");
    expect([isErr(mutex.tryLock()), current.value]).toEqual([true, 1]);
  });

  test("an aborted wait leaves the queue, and the others keep their turn", async () => {
    using mutex = mutexOf("");
    const append = async (letter: string, signal?: AbortSignal) => {
      using guard = await mutex.lock({ signal });
      guard.value += letter;
    };
    const [aborted, unused] = [new AbortController(), new AbortController()];
    const guard = mutex.lockSync();
    const waits = [
      append("a", aborted.signal),
      append("b", unused.signal),
      append("c", aborted.signal),
      append("d"),
    ];
    aborted.abort("too slow");
    await expect(waits[0]).rejects.toBe("too slow");
    drop(guard);
    await Promise.allSettled(waits);
    await expect(append("e", aborted.signal)).rejects.toBe("too slow");
    expect(await mutex.getCloned()).toBe("bd");
    expect(getEventListeners(unused.signal, "abort")).toEqual([]);
  });

  test("an abort after the lock was granted does not take it away", async () => {
    using mutex = mutexOf(1);
    const controller = new AbortController();
    const waiting = mutex.lock({ signal: controller.signal });
    controller.abort();
    drop(await waiting);
    expect(mutex.getMut()).toBe(1);
  });
});

test("set destroys the old value, and replace hands it over", async () => {
  const log: string[] = [];
  const mutex = new Mutex(new Probe("a", log));
  await mutex.set(new Probe("b", log));
  expect((await mutex.replace(new Probe("c", log))).name).toBe("b");
  expect(log).toEqual(["drop a"]);
});

test("set spares what the new value keeps of the old", async () => {
  const log: string[] = [];
  const [gone, kept] = [new Probe("gone", log), new Probe("kept", log)];
  await new Mutex([gone, kept]).set([kept]);
  expect(log).toEqual(["drop gone"]);
});

test("a failed getCloned frees the lock", async () => {
  const probe = new Probe("a");
  probe.refusesToClone = true;
  const mutex = new Mutex(probe);
  expect([await mutex.getCloned(), mutex.getMut()]).toEqual([err("refused"), probe]);
});

test("disposed while locked, it destroys its value after the last guard", async () => {
  const probe = new Probe("a");
  const mutex = new Mutex(probe);
  const [first, second] = [mutex.lockSync(), mutex.lock()];
  drop([mutex, first]);
  const last = await second;
  expect(probe.log).toEqual([]);
  drop(last);
  expect(probe.log).toEqual(["drop a"]);
});

describe("disposed while locked, with a destructor that throws", () => {
  const error = new Error("stuck");
  const rejecting = () => ({ [Symbol.asyncDispose]: () => Promise.reject(error) });
  const throwing = () => ({
    [Symbol.dispose]() {
      throw error;
    },
  });

  test("it throws to whoever releases the last guard", async () => {
    const [now, later] = [new Mutex(throwing()), new Mutex(rejecting())];
    const guards = [now.lockSync(), later.lockSync()];
    drop(now);
    await dropAsync(later);
    expect(() => drop(guards[0])).toThrow(error);
    await expect(dropAsync(guards[1])).rejects.toBe(error);
  });

  test("it is logged if that guard cannot wait for it", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const mutex = new Mutex(rejecting());
    const guard = mutex.lockSync();
    await dropAsync(mutex);
    drop(guard);
    await vi.waitFor(() => expect(logged).toHaveBeenCalledExactlyOnceWith(expect.any(String), error));
  });
});
