import { err, isErr, Mutex, step, tryBlock } from "borrowck";
import { expect, test } from "vitest";
import { Probe } from "./containers/probe.js";

const failure = err("broken");

test("with plain steps a block gives its plain value", () => {
  expect(
    tryBlock(function* () {
      return [yield* step(0), yield* step(undefined), yield* step(null)];
    }),
  ).toEqual([0, undefined, null]);
});

test("a failure leaves through `finally` and `using`, and no `catch` sees it", () => {
  const [free, busy] = [new Mutex(0), new Mutex(0)];
  const log: string[] = [];
  busy.lockSync();
  const result = tryBlock(function* () {
    using guard = yield* step(free.tryLock());
    try {
      guard.value = (yield* step(busy.tryLock())).value;
    } catch {
      log.push("catch");
    } finally {
      log.push("finally");
    }
  });
  expect([isErr(result), free.isLocked, log]).toEqual([true, false, ["finally"]]);
});

test("a block is synchronous until it meets a thenable", async () => {
  const log: unknown[] = [];
  const result = tryBlock(function* () {
    log.push(yield* step(1));
    log.push(yield* step({ then: (resolve) => resolve(2) }));
    log.push(yield* step(Promise.resolve(failure)));
  });
  expect(log).toEqual([1]);
  expect([await result, log]).toEqual([failure, [1, 2]]);
});

test("a rejection is thrown at its step", async () => {
  const result = tryBlock(function* () {
    try {
      yield* step(Promise.reject("first"));
    } catch (reason) {
      yield* step(Promise.reject(`${reason}, then second`));
    }
  });
  await expect(result).rejects.toBe("first, then second");
});

test("an async body always gives a promise, which waits for `await using`", async () => {
  const log: string[] = [];
  const result = tryBlock(async function* () {
    await using file = { [Symbol.asyncDispose]: () => Promise.resolve().then(() => void log.push("closed")) };
    return [file, yield* step(failure)];
  });
  expect(result).toBeInstanceOf(Promise);
  expect([await result, log]).toEqual([failure, ["closed"]]);
});

test("a failure that a `finally` replaces is destroyed", () => {
  const probe = new Probe("a");
  const result = tryBlock(function* () {
    try {
      yield* step(err(probe));
    } finally {
      yield* step(failure);
    }
  });
  expect([result, probe.log]).toEqual([failure, ["drop a"]]);
});

test("a failure inside a delegated generator is the block's, even if its `finally` waits", async () => {
  function* helper() {
    try {
      yield* step(failure);
    } finally {
      yield* step(Promise.resolve());
    }
  }
  const probe = new Probe("a");
  const result = tryBlock(function* () {
    yield* helper();
    return probe;
  });
  expect([await result, probe.log]).toEqual([failure, ["drop a"]]);
});

test("100,000 steps need no stack", async () => {
  const result = tryBlock(function* () {
    let sum = 0;
    for (let n = 0; n < 100_000; n++) sum += yield* step(n % 2 ? 1 : Promise.resolve(1));
    return sum;
  });
  expect(await result).toBe(100_000);
});

test("a body that is no generator, or that forgets the star, is told so", () => {
  expect(() => tryBlock(() => 1)).toThrow("needs a `function*`");
  const mutex = new Mutex(0);
  const starless = function* () {
    using guard = mutex.lockSync();
    yield step(guard.value);
  };
  expect(() => tryBlock(starless)).toThrow("write `yield* step(result)`");
  expect(mutex.isLocked).toBe(false);
});
