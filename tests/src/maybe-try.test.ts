import {
  all,
  andThen,
  attempt,
  drop,
  err,
  isErr,
  isOk,
  map,
  mapErr,
  match,
  Mutex,
  orElse,
  Rc,
  unwrap,
  unwrapOr,
} from "borrowck";
import { expect, test } from "vitest";
import { Probe } from "./containers/probe.js";

const failure = err("broken");
const unreachable = () => expect.unreachable();

test("only err makes a failure", () => {
  expect(isErr(failure)).toBe(true);
  expect(isErr(err(undefined))).toBe(true);
  expect(failure.error).toBe("broken");
  expect([undefined, null, 0, { error: "broken" }, new Error()].some(isErr)).toBe(false);
});

test.each([0, "", false, null, undefined])("%o is a success", (value) => {
  expect(unwrap(value)).toBe(value);
  expect(unwrapOr(value, "fallback")).toBe(value);
  expect(map(value, (seen) => [seen])).toEqual([value]);
  expect(mapErr(value, unreachable)).toBe(value);
});

test("a failure passes through map and andThen, and is changed by mapErr", () => {
  expect(map(failure, unreachable)).toBe(failure);
  expect(andThen(failure, unreachable)).toBe(failure);
  expect(andThen(1, () => failure)).toBe(failure);
  expect(mapErr(failure, (text) => text.length)).toStrictEqual(err(6));
  expect(unwrapOr(failure, "fallback")).toBe("fallback");
});

test("unwrap throws an Error as it is, and anything else as a cause", () => {
  const error = new RangeError("too far");
  expect(attempt(() => unwrap(err(error))).error).toBe(error);
  expect(() => unwrap(failure)).toThrow(/broken/);
  const bare = Object.create(null);
  expect(attempt(() => unwrap(err(bare))).error.cause).toBe(bare);
});

test("all gathers successes, and reads no further than the first failure", () => {
  expect(all([])).toEqual([]);
  expect(all(new Set([1, 2]))).toEqual([1, 2]);
  function* results() {
    yield failure;
    unreachable();
  }
  expect(all(results())).toBe(failure);
});

test("attempt catches throws and rejections", async () => {
  expect(attempt(() => 1)).toBe(1);
  expect(attempt(() => JSON.parse("{")).error).toBeInstanceOf(SyntaxError);
  expect(await attempt(async () => 1)).toBe(1);
  expect(await attempt(() => Promise.reject("late"))).toStrictEqual(err("late"));
});

test("attempt waits for any thenable", async () => {
  const thenable = { then: (_, reject) => reject("late") };
  expect(await attempt(() => thenable)).toStrictEqual(err("late"));
});

test("isOk, match and orElse take each outcome its own way", () => {
  expect([isOk(undefined), isOk(failure)]).toEqual([true, false]);
  expect([match(2, (n) => n * 2, unreachable), match(failure, unreachable, (text) => text.length)]).toEqual([
    4, 6,
  ]);
  expect([orElse(1, unreachable), orElse(failure, (text) => err([text]))]).toStrictEqual([
    1,
    err(["broken"]),
  ]);
});

test("a failure destroys what it holds, once, by any route", async () => {
  const probe = new Probe("a");
  {
    using failed = err({ probe });
    drop([failed, probe]);
    await failed[Symbol.asyncDispose]();
  }
  expect(probe.log).toEqual(["drop a"]);
});

test("a failure with content that has to be awaited refuses `using`, and loses nothing", async () => {
  let closed = 0;
  const failed = err(new Rc({ [Symbol.asyncDispose]: async () => void closed++ }));
  expect(() => failed[Symbol.dispose]()).toThrow("only has Symbol.asyncDispose");
  await failed[Symbol.asyncDispose]();
  expect(closed).toBe(1);
});

test("a failed all releases the results on both sides, and leaves the failure whole", () => {
  const [before, after, names] = [new Mutex(0), new Mutex(0), new Rc(["Ada"])];
  const failed = all([
    before.tryLock(),
    names.clone().tryUnwrap(),
    after.tryLock(),
    names.clone().tryUnwrap(),
  ]);
  expect([before.isLocked, after.isLocked, failed.error.strongCount]).toEqual([false, false, 2]);
});

test("all releases what it gathered from an iterator that throws", () => {
  const probe = new Probe("a");
  function* results() {
    yield probe;
    throw new Error("no more");
  }
  expect(() => all(results())).toThrow("no more");
  expect(probe.log).toEqual(["drop a"]);
});

test("all starts the destructors that have to be awaited", async () => {
  const closed = new Promise((resolve) => {
    all([new Rc({ [Symbol.asyncDispose]: async () => resolve("closed") }), failure]);
  });
  expect(await closed).toBe("closed");
});
