// What every container promises: disposal, moves, and how it shows itself.
import { deepStrictEqual, notDeepStrictEqual } from "node:assert";
import { open } from "node:fs/promises";
import { inspect } from "node:util";
import {
  Arc,
  Cow,
  drop,
  dropAsync,
  err,
  Exclusive,
  ManuallyDrop,
  Mutex,
  Rc,
  SyncWrapper,
  UniqueArc,
} from "borrowck";
import { describe, expect, test } from "vitest";
import { Probe } from "./probe.js";

const owners: Record<string, (content: unknown) => Disposable & AsyncDisposable & { move(): unknown }> = {
  Rc: (content) => new Rc(content),
  Arc: (content) => new Arc(content),
  UniqueArc: (content) => new UniqueArc(content),
  Cow: (content) => Cow.owned(content),
  Exclusive: (content) => new Exclusive(content),
  SyncWrapper: (content) => new SyncWrapper(content),
  Mutex: (content) => new Mutex(content),
};

describe.each(Object.entries(owners))("%s", (name, wrap) => {
  test("destroys its content once, however often it is disposed", async () => {
    const probe = new Probe("a");
    const owner = wrap({ probe });
    owner[Symbol.dispose]();
    owner[Symbol.dispose]();
    await owner[Symbol.asyncDispose]();
    expect(probe.log).toEqual(["drop a"]);
    expect(() => owner.move()).toThrow(`This ${name} was already consumed by dispose()`);
  });

  test("leaves a using scope through move", () => {
    const probe = new Probe("a");
    const escape = () => {
      using owner = wrap(probe);
      const moved = owner.move();
      expect(() => owner.move()).toThrow("consumed by move()");
      return moved;
    };
    const moved = escape();
    expect(probe.log).toEqual([]);
    drop(moved);
    expect(probe.log).toEqual(["drop a"]);
  });

  test("refuses to skip an asynchronous destructor, and loses nothing", async () => {
    const [probe, file] = [new Probe("a"), await open(import.meta.filename)];
    const owner = wrap([probe, new Arc(new Mutex(file))]);
    expect(() => owner[Symbol.dispose]()).toThrow("only has Symbol.asyncDispose");
    expect(probe.log).toEqual([]);
    await dropAsync(owner);
    expect([probe.log, file.fd]).toEqual([["drop a"], -1]);
  });

  test("runs the other destructors when one throws, and is consumed", () => {
    const probe = new Probe("after");
    const faulty = { [Symbol.dispose]: () => expect.unreachable("broken") };
    const owner = wrap([faulty, probe]);
    expect(() => drop(owner)).toThrow("broken");
    drop(owner);
    expect(probe.log).toEqual(["drop after"]);
  });
});

test("handles share a file, which closes with the last", async () => {
  const file = await open(import.meta.filename);
  {
    await using first = new Rc(file);
    {
      await using second = first.clone();
      expect((await second.value.stat()).isFile()).toBe(true);
    }
    expect(file.fd).not.toBe(-1);
  }
  expect(file.fd).toBe(-1);
});

test.each(
  [
    [new Rc(1), "tryUnwrap"],
    [new Rc(1), "intoInner"],
    [new Rc(1), "unwrapOrClone"],
    [new Arc(1), "intoRaw"],
    [new Arc(1), "downcast", Number],
    [Cow.borrowed(1), "intoOwned"],
    [new UniqueArc(1), "intoArc"],
    [new UniqueArc(1), "map", String],
    [new UniqueArc(1), "tryMap", String],
    [new ManuallyDrop(1), "intoInner"],
    [new ManuallyDrop(1), "take"],
    [new ManuallyDrop(1), "drop"],
    [new Exclusive(1), "intoInner"],
    [new SyncWrapper(1), "intoInner"],
    [new Mutex(1), "intoInner"],
  ].map(([handle, method, argument]) => ({ handle, method, argument })),
)("$handle blames $method once consumed", ({ handle, method, argument }) => {
  const call = () => Reflect.apply(handle[method as never], handle, [argument]);
  call();
  expect(call).toThrow(`already consumed by ${method}()`);
  expect(inspect(handle)).toContain(`consumed by ${method}()`);
});

describe("showing and comparing", () => {
  const readable = <T>(content: T) => [
    new Rc(content),
    new Arc(content),
    new UniqueArc(content),
    Cow.borrowed(content),
    new ManuallyDrop(content),
    new Mutex(content),
    new Mutex(content).lockSync(),
  ];

  test("inspection, text and JSON are the content's", () => {
    for (const handle of readable([1, "two"])) {
      expect(inspect(handle)).toBe(`${handle[Symbol.toStringTag]} { [ 1, 'two' ] }`);
      expect([`${handle}`, JSON.stringify({ handle })]).toEqual(["1,two", '{"handle":[1,"two"]}']);
    }
    expect(JSON.stringify(new Arc(new Mutex(new Date(0))))).toBe('"1970-01-01T00:00:00.000Z"');
  });

  test("sealed content, a Weak's and a locked Mutex's stay hidden", () => {
    const locked = new Mutex("secret");
    locked.lockSync();
    for (const handle of [
      new Exclusive("secret"),
      new SyncWrapper("secret"),
      new Rc("secret").downgrade(),
      locked,
    ]) {
      const hidden = `${handle[Symbol.toStringTag]} { .. }`;
      expect([inspect(handle), `${handle}`, JSON.stringify(handle)]).toEqual([hidden, hidden, "{}"]);
    }
  });

  test("inspection ends on a cycle", () => {
    const members: unknown[] = [];
    const cycle = new Rc(members);
    members.push(cycle);
    expect(inspect(cycle)).toMatch(/^Rc { \[ Rc/);
  });

  test("equals goes deep, through collections, handles and cycles", () => {
    const make = (n: number) => {
      const data = {
        map: new Map([["at", new Date(1)]]),
        set: new Set([1]),
        inner: new Rc(Uint8Array.of(n)),
        self: {},
      };
      return new Rc(Object.assign(data, { self: data }));
    };
    expect([make(1).equals(make(1)), make(1).equals(make(2))]).toEqual([true, false]);
    expect(Cow.borrowed([1]).equals(Cow.owned([1]))).toBe(true);
    expect(new Rc<unknown>({ a: undefined }).equals(new Rc<unknown>({ b: undefined }))).toBe(false);
    expect(new Rc(new Probe("a")).equals(new Rc(new Probe("a")))).toBe(false);
  });

  const equal = (left: unknown, right: unknown) => new Rc(left).equals(new Rc(right));

  test("equals sees every value of a repeated key, and an array's named members", () => {
    const query = (text: string) => new URLSearchParams(text);
    expect(equal(query("a=1&a=2&b=3"), query("b=3&a=1&a=2"))).toBe(true);
    expect([equal(query("a=1&a=2"), query("a=2")), equal(query("a=1&a=2"), query("a=0&a=2"))]).toEqual([
      false,
      false,
    ]);
    expect(equal(Object.assign([1], { n: 1 }), Object.assign([1], { n: 2 }))).toBe(false);
  });

  test("equals does not trip over members with the names that it looks for", () => {
    class Ledger {
      constructor(readonly entries: unknown) {}
    }
    for (const entries of [[1], () => [1], () => 1])
      expect(equal(new Ledger(entries), new Ledger(entries))).toBe(false);
    expect(equal({ entries: [1], equals: 2 }, { entries: [1], equals: 2 })).toBe(true);
  });

  test("equals looks into failures and nested mutexes", () => {
    expect([equal(err([1]), err([1])), equal(err(1), err(2)), equal(err(1), { error: 1 })]).toEqual([
      true,
      false,
      false,
    ]);
    expect([equal(new Mutex(1), new Mutex(1)), equal(new Mutex(1), new Mutex(2))]).toEqual([true, false]);
  });

  test.each([
    ["arrays", (inner: unknown) => [inner]],
    ["containers", (inner: unknown) => Cow.owned(inner)],
  ])("equals and compare go through 20,000 levels of %s", (_, wrap) => {
    const chain = (last: number) => new Rc(Array.from({ length: 20_000 }).reduce(wrap, last));
    expect([chain(1).equals(chain(1)), chain(1).equals(chain(2)), chain(1).compare(chain(2))]).toEqual([
      true,
      false,
      -1,
    ]);
  });

  test("compare and the relational operators order by content", () => {
    const [five, six] = [new UniqueArc(5), new UniqueArc(6)];
    expect([five.compare(six), six.compare(five), five.compare(five)]).toEqual([-1, 1, 0]);
    expect([five < six, five >= six, new Rc(new Date(2)) > new Rc(new Date(1))]).toEqual([true, false, true]);
    expect([new Rc([2, 1]).compare(new Rc([10])), new Rc([1, 1]).compare(new Rc([1]))]).toEqual([-1, 1]);
    expect(new Rc({ a: 1 }).compare(new Rc({ a: 2 }))).toBeNaN();
  });

  test("the deep equality of test frameworks sees contents, not counts", () => {
    const shared = new Rc([1]).clone();
    deepStrictEqual(shared, new Rc([1]));
    notDeepStrictEqual(shared, new Rc([2]));
    expect(shared).toEqual(new Rc([1]));
    expect(shared).not.toEqual(new Rc([2]));
  });
});
