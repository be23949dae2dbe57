import { Cow, drop, err, isErr, unwrap } from "borrowck";
import { expect, test } from "vitest";
import { Probe } from "./probe.js";

function clearNegatives(samples: Cow<number[]>) {
  for (let at = 0; at < samples.value.length; at++) if (samples.value[at] < 0) samples.toMut()[at] = 0;
  return samples;
}

test("copies only when borrowed content is written", () => {
  const [clean, dirty, mine] = [[1, 2], [-1, 2], [-3]];
  expect(clearNegatives(Cow.borrowed(clean)).value).toBe(clean);
  expect([clearNegatives(Cow.borrowed(dirty)).value, dirty]).toEqual([
    [0, 2],
    [-1, 2],
  ]);
  expect(clearNegatives(Cow.owned(mine)).value).toBe(mine);
  expect(mine).toEqual([0]);
});

test("becomes owned at the first toMut, also as a field", () => {
  const items = { values: Cow.borrowed([1]) };
  expect([items.values.isBorrowed, items.values.isOwned]).toEqual([true, false]);
  items.values.toMut().push(2);
  expect([items.values.isBorrowed, items.values.isOwned, items.values.value]).toEqual([false, true, [1, 2]]);
});

test("destroys its own copy and never the lender's", () => {
  const probe = new Probe("a");
  drop(Cow.borrowed(probe));
  const written = Cow.borrowed(probe);
  written.toMut();
  written.toMut();
  drop(written);
  expect(probe.log).toEqual(["clone a", "drop a'"]);
});

test("intoOwned clones borrowed content and moves owned content", () => {
  const probe = new Probe("a");
  expect(unwrap(Cow.borrowed(probe).intoOwned()).name).toBe("a'");
  expect(Cow.owned(probe).intoOwned()).toBe(probe);
});

test("clone borrows again, or clones what is owned", () => {
  const probe = new Probe("a");
  const again = unwrap(Cow.borrowed(probe).clone());
  expect([again.isBorrowed, again.value === probe, probe.log]).toEqual([true, true, []]);
  expect(unwrap(Cow.owned(probe).clone()).value.name).toBe("a'");
});

test("a failed clone changes nothing, and can be tried again", () => {
  const probe = new Probe("a");
  probe.refusesToClone = true;
  const cow = Cow.borrowed(probe);
  expect([cow.toMut(), cow.intoOwned(), Cow.owned(probe).clone()]).toEqual(Array(3).fill(err("refused")));
  expect(cow.isBorrowed).toBe(true);
  probe.refusesToClone = false;
  expect(isErr(cow.toMut())).toBe(false);
});

test("the owned form may be of another type", () => {
  const letters = Cow.borrowed("ab", (text) => [...text]);
  expect(letters.clone().intoOwned()).toEqual(["a", "b"]);
  expect(letters.value).toBe("ab");
  letters.toMut().push("c");
  expect(letters.value).toEqual(["a", "b", "c"]);
  expect(Cow.borrowed({ toOwned: () => [1] }).intoOwned()).toEqual([1]);
  expect(Cow.borrowed("", () => err("empty")).toMut()).toEqual(err("empty"));
});
