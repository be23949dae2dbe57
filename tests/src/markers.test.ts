import { borrow, borrowMut, lend, own, share, unique } from "borrowck";
import { expect, test } from "vitest";

test.each([own, unique, share, borrow, borrowMut, lend])("%o returns its argument untouched", (mark) => {
  const value = { n: 1 };
  expect(mark(value)).toBe(value);
  expect(Reflect.ownKeys(value)).toEqual(["n"]);
  expect(Object.isExtensible(value)).toBe(true);
  expect(mark(undefined)).toBeUndefined();
});
