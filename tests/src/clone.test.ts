import { runInNewContext } from "node:vm";
import {
  clone,
  cloneFrom,
  Cow,
  drop,
  err,
  Exclusive,
  isErr,
  ManuallyDrop,
  Rc,
  toOwned,
  try_clone,
  tryClone,
} from "borrowck";
import fc from "fast-check";
import { beforeEach, describe, expect, test, vi } from "vitest";

let dropped = [];
beforeEach(() => void (dropped = []));

class Socket {
  constructor(readonly name) {}
  clone() {
    return this.name === "bad" ? err("refused") : new Socket(`${this.name}'`);
  }
  [Symbol.dispose]() {
    dropped.push(this.name);
  }
}

function objectsIn(value, found = new Set()) {
  if (typeof value !== "object" || !value || found.has(value)) return found;
  found.add(value);
  const members = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  for (const member of members) objectsIn(member, found);
  return found;
}

describe("plain data", () => {
  test("any copy equals its original and shares no object with it", () => {
    const anything = fc.anything({
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withNullPrototype: true,
      withSparseArray: true,
      withBigInt: true,
    });
    const property = fc.property(anything, (value) => {
      const copy = clone(value);
      expect(copy).toStrictEqual(value);
      const originals = objectsIn(value);
      expect([...objectsIn(copy)].filter((object) => originals.has(object))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("cycles and shared references are kept", () => {
    const shared = { at: new Date(1) };
    const value = { list: [shared, shared.at], map: new Map([[shared, shared]]), set: new Set() };
    value.set.add(value);
    const copy = clone(value);
    expect(copy.map.get(copy.list[0])).toBe(copy.list[0]);
    expect(copy.list[1]).toBe(copy.list[0].at);
    expect(copy.set.has(copy)).toBe(true);
  });

  test("keys with special names stay data", () => {
    const text = '{"__proto__":{"admin":true},"constructor":{"name":"Map"},"clone":1,"tryClone":{}}';
    const value = JSON.parse(text);
    const copy = clone(value);
    expect(JSON.stringify(copy)).toBe(text);
    expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
    expect(copy.__proto__).not.toBe(value.__proto__);
  });

  test("functions and symbol-keyed members are carried over", () => {
    const value = { run() {}, [Symbol.for("tag")]: 1 };
    expect(clone(value)).toStrictEqual(value);
  });

  test("a frozen value gives a writable copy", () => {
    expect(Object.isFrozen(clone(Object.freeze({ list: Object.freeze([1]) })).list)).toBe(false);
  });

  test("a list of 100,000 links does not overflow the stack", () => {
    let list = { n: 0 };
    for (let n = 1; n < 100_000; n++) list = { n, next: list };
    let copy = clone(list);
    while (copy.next) [copy, list] = [copy.next, list.next];
    expect(copy).toEqual({ n: 0 });
    expect(copy).not.toBe(list);
  });

  test("data from another realm is plain too", () => {
    expect(JSON.stringify(clone(runInNewContext("({ list: [{ n: 1 }] })")))).toBe('{"list":[{"n":1}]}');
  });

  test("views of one buffer share its copy", () => {
    const buffer = new ArrayBuffer(8);
    const copy = clone({
      words: new Uint16Array(buffer, 2, 2),
      view: new DataView(buffer, 2, 4),
      pattern: /a/gi,
    });
    copy.words[0] = 0xffff;
    expect([copy.words.length, copy.view.byteLength, copy.view.getUint8(0)]).toEqual([2, 4, 0xff]);
    expect(new Uint8Array(buffer)[2]).toBe(0);
    expect(copy.pattern).toEqual(/a/gi);
  });

  test("a built-in keeps its named members, and an array its holes", () => {
    const original = [
      /(?<word>b)/.exec("ab"),
      Object.assign(new Map(), { meta: [1] }),
      Object.assign(new Array(2), { 0: 1, meta: [2] }),
    ];
    const copy = clone(original);
    expect([copy[0].index, copy[0].groups.word, copy[1].meta, Object.keys(copy[2]), copy[2].length]).toEqual([
      1,
      "b",
      [1],
      ["0", "meta"],
      2,
    ]);
    expect(copy[2].meta).not.toBe(original[2].meta);
  });

  test("an error keeps its class, stack, cause and members", () => {
    class IoError extends RangeError {
      details = { code: 5 };
    }
    const original = new IoError("failed", { cause: new DOMException("stop", "AbortError") });
    const copy = clone(original);
    expect(copy).toBeInstanceOf(IoError);
    expect(copy).toMatchObject({
      message: "failed",
      stack: original.stack,
      details: { code: 5 },
      cause: { name: "AbortError", code: 20 },
    });
    expect([Object.keys(copy), copy.details === original.details, copy.cause === original.cause]).toEqual([
      ["details"],
      false,
      false,
    ]);
  });

  test("an Err is data, alone, as a member and as a container's content", () => {
    const failure = err(["no"]);
    for (const copy of [clone(failure), clone([failure])[0], Cow.owned(failure).clone().value]) {
      expect(copy).toStrictEqual(failure);
      expect(copy.error).not.toBe(failure.error);
    }
  });

  test("a Buffer is copied without the rest of its pool", () => {
    const copy = clone(Buffer.from("abc"));
    expect([copy.toString(), copy.buffer.byteLength]).toEqual(["abc", 3]);
  });
});

describe("a value's own method", () => {
  test("is tryClone, else try_clone, else clone", () => {
    const methods = { clone: () => 3 };
    expect(tryClone({ ...methods, try_clone: () => 2, tryClone: () => 1 })).toBe(1);
    expect(clone({ ...methods, try_clone: () => 2 })).toBe(2);
    expect(try_clone([methods])).toEqual([3]);
  });

  test("may be inherited, and runs once for a value reached twice", () => {
    const socket = new (class extends Socket {})("a");
    const [first, second] = tryClone([socket, socket]);
    expect(first.name).toBe("a'");
    expect(second).toBe(first);
  });

  test("that fails drops the clones already made, and no original", () => {
    const immutable = { clone: () => immutable, [Symbol.dispose]: () => dropped.push("immutable") };
    const value = {
      a: new Socket("a"),
      immutable,
      rest: new Set([new Socket("b"), new Socket("bad"), new Socket("c")]),
    };
    expect(tryClone(value)).toStrictEqual(err("refused"));
    expect(dropped).toEqual(["a'", "b'"]);
  });

  test("that throws drops them too, async ones included, and keeps its own error", async () => {
    const making = (made) => ({ clone: () => made });
    const value = [
      making({ [Symbol.dispose]: () => JSON.parse("{") }),
      making({ [Symbol.asyncDispose]: async () => dropped.push("async") }),
      new Socket("a"),
      { clone: () => "".repeat(-1) },
    ];
    expect(() => tryClone(value)).toThrow(RangeError);
    await vi.waitFor(() => expect(dropped).toEqual(["a'", "async"]));
  });

  test("that fails behind the types' back makes clone throw", () => {
    expect(() => clone(new Socket("bad"))).toThrow(/refused/);
  });
});

describe("a class instance with no method", () => {
  class Secret {}
  class Registry extends Map {}
  class Stack extends Array {}
  class Pixels extends Uint8Array {}

  test.each([
    [new Secret(), "value: Secret"],
    [{ users: [1, { key: new Secret() }] }, "value.users[1].key: Secret"],
    [new Map([["a", new Registry()]]), 'value.get("a"): Registry'],
    [new Map([[new Stack(), 1]]), "value.keys()[0]: Stack"],
    [[new Pixels()], "value[0]: Pixels"],
    [{ later: Promise.resolve() }, "value.later: Promise"],
  ])("is refused with its path (%#)", (value, where) => {
    expect(() => tryClone(value)).toThrow(`Cannot clone ${where} has no clone()`);
  });

  test("leaves no clone behind", () => {
    expect(() => clone([new Socket("a"), new Secret()])).toThrow(TypeError);
    expect(dropped).toEqual(["a'"]);
  });
});

describe("a value with a destructor and no method", () => {
  test.each(
    [
      { [Symbol.dispose]() {} },
      { async [Symbol.asyncDispose]() {} },
      Object.assign([], { [Symbol.dispose]() {} }),
      Object.assign(new Error(), { [Symbol.dispose]() {} }),
    ].map((file) => ({ file })),
  )("is refused (%#)", (value) => {
    expect(() => clone(value)).toThrow(/Cannot clone value.file: \w+ has a destructor but no clone/);
  });

  test("stays shared when makeMut refuses it", () => {
    const first = new Rc({ [Symbol.dispose]: () => dropped.push("file") });
    const second = first.clone();
    expect(() => second.makeMut()).toThrow(TypeError);
    drop([first, second]);
    expect(dropped).toEqual(["file"]);
  });
});

describe("containers that clone their content", () => {
  test.each([
    ["Cow", (content) => Cow.owned(content), (cow) => cow.value],
    ["ManuallyDrop", (content) => new ManuallyDrop(content), (slot) => slot.value],
    ["Exclusive", (content) => new Exclusive(content), (wrapper) => wrapper.getMut()],
  ])("a chain of 20,000 of %s does not overflow the stack", (_, wrap, open) => {
    let chain = new Socket("last");
    for (let links = 0; links < 20_000; links++) chain = wrap({ next: chain });
    let copy = clone(chain);
    for (let links = 0; links < 20_000; links++) copy = open(copy).next;
    expect(copy.name).toBe("last'");
  });

  test("a failure drops the clones inside them, and a borrowed Cow stays borrowed", () => {
    const lent = Cow.borrowed(new Socket("lent"));
    expect(tryClone([lent, new ManuallyDrop(new Socket("a")), new Socket("bad")])).toStrictEqual(
      err("refused"),
    );
    expect(dropped).toEqual(["a'"]);
    expect(clone([lent])[0].value).toBe(lent.value);
  });

  test("a subclass keeps its own clone", () => {
    class Counting extends ManuallyDrop {
      clone() {
        return new Counting(this.value + 1);
      }
    }
    expect(clone([new Counting(1)])[0].value).toBe(2);
  });
});

test("a body that was read fails tryClone, and makes clone throw", async () => {
  const [reply, request] = [
    new Response("text"),
    new Request("http://localhost", { method: "POST", body: "text" }),
  ];
  expect(await clone(reply).text()).toBe("text");
  await reply.text();
  request.body.getReader();
  expect([tryClone(reply), tryClone({ request })].map((copy) => isErr(copy) && copy.error.name)).toEqual([
    "TypeError",
    "TypeError",
  ]);
  expect(() => clone(reply)).toThrow(TypeError);
});

test("toOwned uses the method of that name, and otherwise clones", () => {
  expect(toOwned({ toOwned: () => "owned", clone: () => "clone" })).toBe("owned");
  expect(toOwned([new Socket("bad")])).toStrictEqual(err("refused"));
  expect(toOwned(undefined)).toBeUndefined();
});

describe("cloneFrom", () => {
  test.each([
    [{ stale: 1, kept: 1 }, { kept: [2] }],
    [[1, 2, 3], [[4]]],
    [new Map([["stale", 1]]), new Map([["fresh", [2]]])],
    [new Set([1]), new Set([[2]])],
  ])("refills %o in place", (target, source) => {
    expect(cloneFrom(target, source)).toBeUndefined();
    expect(target).toStrictEqual(source);
    expect([...objectsIn(target)].filter((object) => objectsIn(source).has(object))).toEqual([]);
  });

  test("drops what the target held, and closes cycles on the target", () => {
    const target = { socket: new Socket("old") };
    const source = { socket: new Socket("new") };
    target.self = target;
    source.self = source;
    cloneFrom(target, source);
    expect(dropped).toEqual(["old"]);
    expect(target.self).toBe(target);
  });

  test("does not drop a member that is its own clone and stays", () => {
    const immutable = { clone: () => immutable, [Symbol.dispose]: () => dropped.push("immutable") };
    cloneFrom([immutable, new Socket("old")], [immutable]);
    expect(dropped).toEqual(["old"]);
  });

  test("changes nothing when it fails", () => {
    const target = [new Socket("old")];
    expect(cloneFrom(target, [new Socket("bad")])).toStrictEqual(err("refused"));
    expect([target[0].name, dropped]).toEqual(["old", []]);
  });

  test("uses the target's own method, which a class needs", () => {
    expect(cloneFrom({ cloneFrom: (source) => err(source.n) }, { n: 1 })).toStrictEqual(err(1));
    expect(() => cloneFrom(new Socket("a"), new Socket("b"))).toThrow(/Socket.*no cloneFrom/);
  });
});
