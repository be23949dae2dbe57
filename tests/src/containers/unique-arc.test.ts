import { type Arc, drop, err, UniqueArc, Weak } from "borrowck";
import { expect, test } from "vitest";
import { Probe } from "./probe.js";

test("builds a cycle, across an await, whose Weak upgrades only after intoArc", async () => {
  interface Gadget {
    self: Weak<Arc<Gadget>>;
  }
  using draft = new UniqueArc<Gadget>({ self: new Weak() });
  draft.value.self = await Promise.resolve(draft.downgrade());
  expect([draft.value.self.upgrade(), draft.value.self.strongCount]).toEqual([undefined, 0]);
  using gadget = draft.intoArc();
  using again = gadget.value.self.upgrade()!;
  expect([again.ptrEq(gadget), gadget.strongCount, gadget.weakCount]).toEqual([true, 2, 1]);
});

test("its value can be replaced", () => {
  const draft = new UniqueArc(1);
  draft.value += 1;
  expect(draft.intoArc().tryUnwrap()).toBe(2);
});

test("a Weak of an abandoned draft never upgrades", () => {
  const draft = new UniqueArc(1);
  using weak = draft.downgrade();
  drop(draft);
  expect(weak.upgrade()).toBeUndefined();
});

test("map hands the content over, and leaves earlier Weaks behind", () => {
  const probe = new Probe("a");
  const draft = new UniqueArc(probe);
  using weak = draft.downgrade();
  using name = draft.map((content) => content.name).intoArc();
  expect([name.value, name.weakCount, weak.upgrade(), probe.log]).toEqual(["a", 0, undefined, []]);
});

test("tryMap wraps a success and passes a failure on", () => {
  expect(new UniqueArc("7").tryMap(Number).value).toBe(7);
  expect(new UniqueArc("x").tryMap(() => err("no number"))).toEqual(err("no number"));
});
