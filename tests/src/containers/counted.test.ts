import { Arc, drop, dropAsync, err, isErr, pack, Rc, unpack, unwrap, Weak } from "borrowck";
import { describe, expect, test } from "vitest";
import { Probe } from "./probe.js";

describe.each([
  ["Rc", Rc],
  ["Arc", Arc as unknown as typeof Rc],
])("%s", (_, Counted) => {
  test("counts strong and weak handles, and destroys the content with the last strong one", () => {
    const probe = new Probe("a");
    const first = new Counted(probe);
    const second = first.clone();
    using weak = first.downgrade();
    expect([first.strongCount, first.weakCount, weak.strongCount, weak.weakCount]).toEqual([2, 1, 2, 1]);
    drop(first);
    expect(probe.log).toEqual([]);
    drop(second);
    expect(probe.log).toEqual(["drop a"]);
    expect([weak.upgrade(), weak.strongCount, weak.weakCount]).toEqual([undefined, 0, 0]);
  });

  test("ptrEq tells a shared allocation from an equal one", () => {
    using five = new Counted(5);
    using same = five.clone();
    using equal = new Counted(5);
    expect([five.ptrEq(same), five.ptrEq(equal), five.equals(equal)]).toEqual([true, false, true]);
  });

  test("newCyclic lends a Weak that upgrades only afterwards", () => {
    interface Gadget {
      self: Weak<Rc<Gadget>>;
    }
    using gadget = Counted.newCyclic<Gadget>((self) => {
      expect(self.upgrade()).toBeUndefined();
      return { self: self.clone() };
    });
    using again = gadget.value.self.upgrade()!;
    expect([again.ptrEq(gadget), gadget.weakCount, again instanceof Counted]).toEqual([true, 1, true]);
  });

  test("newCyclic passes a throw on, and its Weak stays empty", () => {
    let kept = new Weak<Rc<never>>();
    const build = () =>
      Counted.newCyclic<never>((self) => {
        kept = self.clone();
        throw new Error("no parts");
      });
    expect(build).toThrow("no parts");
    expect(kept.upgrade()).toBeUndefined();
  });

  test("getMut needs the only handle of any kind", () => {
    using list = new Counted([3]);
    list.getMut()![0] = 4;
    const other = list.clone();
    expect(list.getMut()).toBeUndefined();
    const weak = other.downgrade();
    drop(other);
    expect(list.getMut()).toBeUndefined();
    drop(weak);
    expect(list.getMut()).toEqual([4]);
  });

  test("makeMut clones only while the content is shared", () => {
    using data = new Counted({ n: 5 });
    const original = data.value;
    data.makeMut().n += 1;
    using other = data.clone();
    data.makeMut().n += 1;
    data.makeMut().n += 1;
    other.makeMut().n *= 2;
    expect([data.value.n, other.value.n, data.strongCount]).toEqual([8, 12, 1]);
    expect(other.value).toBe(original);
  });

  test("makeMut leaves weak handles behind without cloning", () => {
    const probe = new Probe("a");
    using data = new Counted(probe);
    using weak = data.downgrade();
    expect(data.makeMut()).toBe(probe);
    expect([weak.upgrade(), data.weakCount, probe.log]).toEqual([undefined, 0, []]);
  });

  test("a failed clone changes nothing", () => {
    const probe = Object.assign(new Probe("a"), { refusesToClone: true });
    using first = new Counted<Probe>(probe);
    using second = first.clone();
    expect([first.makeMut(), first.unwrapOrClone()]).toEqual([err("refused"), err("refused")]);
    expect([first.ptrEq(second), first.strongCount]).toEqual([true, 2]);
  });

  test("tryUnwrap gives the content to the last strong handle, and the handle back to any other", () => {
    const first = new Counted(4);
    const second = first.clone();
    using weak = first.downgrade();
    const refused = first.tryUnwrap();
    if (!isErr(refused)) expect.unreachable();
    expect([refused.error.value, second.strongCount]).toEqual([4, 2]);
    drop(refused.error);
    expect([second.tryUnwrap(), weak.upgrade()]).toEqual([4, undefined]);
  });

  test("intoInner gives the content to exactly one handle, undestroyed", () => {
    const probe = new Probe("a");
    const first = new Counted(probe);
    const second = first.clone();
    expect([second.intoInner(), first.intoInner(), probe.log]).toEqual([undefined, probe, []]);
  });

  test("unwrapOrClone clones for all but the last handle", () => {
    const probe = new Probe("a");
    const first = new Counted(probe);
    const second = first.clone();
    expect(unwrap(first.unwrapOrClone()).name).toBe("a'");
    expect(second.unwrapOrClone()).toBe(probe);
    expect(probe.log).toEqual(["clone a"]);
  });

  test("downcast narrows to a class or a primitive, or gives the handle back", () => {
    expect(unwrap(new Counted<unknown>("text").downcast(String)).value.length).toBe(4);
    expect(unwrap(new Counted<unknown>(new Date(7)).downcast(Date)).value.getTime()).toBe(7);
    for (const content of [0, null]) {
      const refused = new Counted<unknown>(content).downcast(String);
      expect(isErr(refused) && [refused.error.value, refused.error.strongCount]).toEqual([content, 1]);
    }
  });

  test("a raw integer holds strong counts", () => {
    const probe = new Probe("a");
    const first = new Counted(probe);
    const raw = first.clone().intoRaw();
    expect(first.intoRaw()).toBe(raw);
    Counted.incrementStrongCount(raw);
    const back = Counted.fromRaw<Probe>(raw);
    expect([back.value, back.strongCount]).toEqual([probe, 3]);
    drop(back);
    Counted.decrementStrongCount(raw);
    expect(probe.log).toEqual([]);
    Counted.decrementStrongCount(raw);
    expect(probe.log).toEqual(["drop a"]);
    for (const use of ["fromRaw", "incrementStrongCount", "decrementStrongCount"] as const) {
      expect(() => Counted[use](raw)).toThrow(`${raw} is not a live raw handle`);
    }
  });

  test.each([
    ["drop", drop],
    ["dropAsync", dropAsync],
  ])("%s ends a chain of 100,000 handles", async (_, release) => {
    const probe = new Probe("last");
    let chain = new Counted<unknown>(probe);
    for (let links = 0; links < 100_000; links++) chain = new Counted({ next: chain });
    await release(chain);
    expect(probe.log).toEqual(["drop last"]);
  });
});

test("a raw integer of an Rc is no Arc's", () => {
  const raw = new Rc(1).intoRaw();
  expect(() => Arc.fromRaw(raw)).toThrow(RangeError);
  expect(Rc.fromRaw(raw).intoInner()).toBe(1);
});

test("a new Weak never upgrades, nor does its clone", () => {
  using weak = new Weak<Rc<number>>();
  using other = weak.clone();
  expect([other.upgrade(), other.strongCount, other.weakCount, other.ptrEq(weak)]).toEqual([
    undefined,
    0,
    0,
    true,
  ]);
});

test("all handles to nothing are ptrEq, also after packing, and a dead Weak is not one of them", () => {
  const sent = unpack<Weak>(structuredClone(pack(new Weak()).message));
  const gone = new Rc(1);
  const dead = gone.downgrade();
  drop(gone);
  expect([new Weak().ptrEq(new Weak()), sent.ptrEq(new Weak()), dead.ptrEq(new Weak())]).toEqual([
    true,
    true,
    false,
  ]);
});
