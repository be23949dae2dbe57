import { drop, Exclusive, SyncWrapper } from "borrowck";
import { expect, test } from "vitest";
import { Probe } from "./probe.js";

test.each([Exclusive, SyncWrapper])("%o gives an exclusive holder its content", (Wrapper) => {
  const wrapper = new (Wrapper as typeof SyncWrapper)([42]);
  wrapper.getMut()[0] = 0;
  expect(wrapper.intoInner()).toEqual([0]);
});

test("fromMut only borrows", () => {
  const probe = new Probe("a");
  const wrapper = Exclusive.fromMut(probe);
  expect(wrapper.getMut()).toBe(probe);
  expect(() => wrapper.intoInner()).toThrow("cannot take borrowed content");
  drop(wrapper as never);
  expect(probe.log).toEqual([]);
});

test("Sync content can be read and cloned", () => {
  const wrapper = new Exclusive([1]);
  const copy = wrapper.clone();
  copy.getMut().push(2);
  expect([wrapper.asRef(), copy.asRef()]).toEqual([[1], [1, 2]]);
});

test("calls, awaits and resumes its content", async () => {
  function* doubler(): Generator<number, number, number> {
    return 2 * (yield 1);
  }
  const steps = new Exclusive(doubler());
  expect([steps.resume(), steps.resume(4)]).toEqual([
    { value: 1, done: false },
    { value: 8, done: true },
  ]);
  expect(new Exclusive((a: number, b: number) => a + b).call(1, 2)).toBe(3);
  expect(await new Exclusive(Promise.resolve(5))).toBe(5);
});

test("with no promise inside, it passes through await unchanged", async () => {
  const wrapper = new Exclusive(1);
  expect(await Promise.resolve(wrapper)).toBe(wrapper);
});
