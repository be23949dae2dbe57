import { all, andThen, attempt, err, isErr, map, mapErr, unwrap, unwrapOr } from "borrowck";
import { expect, test } from "vitest";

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
