// Both routes, a message and a Mutex's memory, must give back what went in.
import { runInNewContext } from "node:vm";
import { Arc, Cow, drop, err, isErr, Mutex, packs, registerPackable } from "borrowck";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { trip } from "./support/trip.js";

/** A refused unlock makes the next lock decode what was stored before. */
function throughMemory<T>(value: T): T {
  const mutex = trip(new Mutex<unknown>(value));
  const guard = mutex.lockSync();
  guard.value = Symbol();
  expect(() => drop(guard)).toThrow("Cannot store");
  return mutex.intoInner() as T;
}

class Money {
  readonly #cents: bigint;
  constructor(cents: bigint) {
    this.#cents = cents;
  }
  format() {
    return `${this.#cents} cents`;
  }
  [packs]() {
    return { cents: this.#cents };
  }
}
registerPackable("tests.Money", Money, ({ cents }) => new Money(cents));

describe.each([
  ["a message", trip],
  ["shared memory", throughMemory],
])("through %s", (_, carry) => {
  test("arbitrary data is unchanged", () => {
    const data = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withSparseArray: true,
      withNullPrototype: true,
      stringUnit: "binary",
    });
    fc.assert(
      fc.property(fc.clone(data, 2), ([sent, expected]) => void expect(carry(sent)).toStrictEqual(expected)),
      { seed: 4, numRuns: 300 },
    );
  });

  test("what JSON lacks is unchanged", () => {
    const make = () => [
      -0,
      NaN,
      -Infinity,
      undefined,
      "\udc00",
      /a/gi,
      new Date(NaN),
      new DataView(new ArrayBuffer(4), 1, 2),
      BigInt64Array.of(-1n),
      new ArrayBuffer(0),
    ];
    expect(carry(make())).toStrictEqual(make());
    expect(make().map(carry)).toStrictEqual(make());
    expect(carry(/(?<word>b)/.exec("ab")!)).toMatchObject({ 0: "b", index: 1, groups: { word: "b" } });
  });

  test("cycles and shared references stay", () => {
    const leaf = { n: 1 };
    const [first, second] = carry([leaf, leaf]);
    expect(first).toBe(second);
    const map = new Map<unknown, unknown>();
    const cycle = carry(map.set(map, new Set([map])));
    expect(cycle.get(cycle)).toEqual(new Set([cycle]));
    const bytes = new Uint8Array(8);
    const [whole, part] = carry([bytes, new Uint16Array(bytes.buffer, 2, 1)]);
    expect([part.buffer === whole.buffer, part.byteOffset]).toEqual([true, 2]);
  });

  test("views of parts of a buffer bring only their bytes, and overlap as before", () => {
    const classes = [Uint8Array, Uint16Array, Float64Array];
    const range = fc.tuple(fc.constantFrom(...classes), fc.nat(12), fc.nat(3));
    const bytesOf = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    const property = fc.property(fc.array(range, { minLength: 1, maxLength: 4 }), (ranges) => {
      const { buffer } = Uint8Array.from({ length: 200 }, (_, at) => at + 1);
      const sent = ranges.map(([View, at, length]) => new View(buffer, at * View.BYTES_PER_ELEMENT, length));
      const back = carry(sent);
      const covered = new Set(sent.flatMap((view) => [...bytesOf(view)]));
      expect([...new Uint8Array(back[0].buffer)].filter(Boolean)).toEqual([...covered].sort((a, b) => a - b));
      for (const views of [sent, back]) bytesOf(views[0]).fill(255);
      expect(back.map((view) => [...bytesOf(view)])).toEqual(sent.map((view) => [...bytesOf(view)]));
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
    expect(carry(new Uint8Array(1e6).subarray(3, 7)).buffer.byteLength).toBe(4);
  });

  test.each([
    ["plain", "1"],
    ["rich", 1n],
  ])("a __proto__ key stays data in a %s object", (_, extra) => {
    const back = carry(Object.assign(JSON.parse('{"__proto__": {"admin": true}}'), { extra }));
    expect([Object.keys(back), back.admin, Object.getPrototypeOf(back)]).toEqual([
      ["__proto__", "extra"],
      undefined,
      Object.prototype,
    ]);
  });

  test("a list 100,000 deep arrives", () => {
    type List = { next: List } | null;
    let list: List = null;
    for (let length = 0; length < 100_000; length++) list = { next: list };
    let length = 0;
    for (list = carry(list); list; list = list.next) length++;
    expect(length).toBe(100_000);
  });

  test("an error keeps its built-in class, stack, cause and members", () => {
    const sent = Object.assign(new RangeError("too far", { cause: new DOMException("stop", "AbortError") }), {
      code: 5,
    });
    const back = carry(sent);
    expect(back).toBeInstanceOf(RangeError);
    expect(back).toMatchObject({
      message: "too far",
      stack: sent.stack,
      code: 5,
      cause: { name: "AbortError", code: 20 },
    });
    expect(Object.keys(back)).toEqual(["code"]);
  });

  test("an Err, a Buffer, a container and a class that packs itself keep their types", () => {
    const back = carry({ failure: err("no"), buffer: Buffer.from("hi"), cow: Cow.owned([new Money(5n)]) });
    expect([isErr(back.failure), back.buffer.toString(), back.cow.value[0].format()]).toEqual([
      true,
      "hi",
      "5 cents",
    ]);
  });

  test("a class with only public fields, and data from another realm, arrive as data", () => {
    class Point {
      x = 1;
    }
    expect(carry(new Point())).toStrictEqual({ x: 1 });
    expect(carry(runInNewContext("({ list: [new Map([[1, 2]])] })"))).toStrictEqual({
      list: [new Map([[1, 2]])],
    });
  });
});

test("a class that packs itself may hold handles, even to itself", () => {
  class Node {
    constructor(readonly self: unknown) {}
    [packs]() {
      return this.self;
    }
  }
  registerPackable("tests.Node", Node, (self) => new Node(self));
  using node = trip(Arc.newCyclic<Node>((self) => new Node(self.clone())));
  expect([node.value instanceof Node, node.weakCount]).toEqual([true, 1]);
});

test("two classes cannot share a name", () => {
  class Other extends Money {}
  expect(() => registerPackable("tests.Money", Other, () => new Other(0n))).toThrow("already registered");
});
