import {
  Arc,
  drop,
  Exclusive,
  isErr,
  Mutex,
  pack,
  packs,
  Rc,
  registerPackable,
  send,
  UniqueArc,
  unpack,
} from "borrowck";
import { afterEach, describe, expect, test, vi } from "vitest";
import { packAnything, trip } from "./support/trip.js";

afterEach(() => void vi.unstubAllGlobals());

class Greeter {
  greet() {}
}
class Unregistered {
  [packs]() {}
}
class Loop {
  [packs]() {
    return [this];
  }
}
registerPackable("tests.Loop", Loop, () => new Loop());

const spent = new Arc(1);
drop(spent);
const detached = new ArrayBuffer(1);
structuredClone(detached, { transfer: [detached] });
const locked = new ReadableStream();
locked.getReader();

test.each(
  [
    [{ jobs: [{ run() {} }] }, ".jobs[0].run: a function cannot"],
    [new Map([["key", new Set([1, Symbol()])]]), '.get("key")[1]: a symbol cannot'],
    [{ [Symbol("tag")]: 1 }, ": a member under a symbol"],
    [Promise.resolve(), ": Promise cannot leave"],
    [new URL("http://localhost"), ": URL cannot leave"],
    [new Greeter(), ": Greeter cannot leave its thread: a class with methods needs [packs]()"],
    [
      new (class Registry extends Map {
        find() {}
      })(),
      ": Registry cannot leave",
    ],
    [new Unregistered(), ": Unregistered needs registerPackable()"],
    [new Loop(), "[packs]()[0]: a cycle cannot pass"],
    [new Rc(1), ": an Rc cannot leave"],
    [new Rc(1).downgrade(), ": an Rc cannot leave"],
    [new Mutex(1).lockSync(), ": a MutexGuard cannot"],
    [Exclusive.fromMut([]), ": its content is borrowed"],
    [spent, ": This Arc was already consumed by dispose()"],
    [detached, ": Cannot perform Construct on a detached ArrayBuffer"],
    [locked, ": the stream is locked"],
    [new Arc({ stream: new ReadableStream() }).clone(), ".value.stream: two threads cannot hold it"],
    [new Arc(new Mutex({ run() {} })), ".value: Cannot store value.run: a function"],
    [new Mutex([new Arc(1)]), ": Cannot store value[0]: it does not fit the shared memory"],
    [new Mutex(new SharedArrayBuffer(1)), ": Cannot store value: it does not fit the shared memory"],
  ].map(([culprit, message]) => ({ culprit, message })),
)("a failed pack names the path and loses nothing: $message", ({ culprit, message }) => {
  using counter = new Arc(new Mutex(1));
  const before = { counter: counter.clone(), alone: new Arc(2), bytes: new Uint8Array(4) };
  expect(() => packAnything({ before, culprit })).toThrow(`Cannot pack value.culprit${message}`);
  const after = trip(before);
  expect([after.counter.strongCount, after.alone.value, after.bytes.length]).toEqual([2, 2, 4]);
});

test("pack and send consume their handles, but not if the port throws", () => {
  const [packed, sent] = [new Arc(1), new Arc(2)];
  expect(() => send({ postMessage: () => expect.unreachable("closed") }, sent)).toThrow("closed");
  pack(packed);
  send({ postMessage() {} }, sent);
  expect(() => packed.value).toThrow("consumed by pack()");
  expect(() => sent.value).toThrow("consumed by send()");
});

test("a value that cannot be stored leaves the previous one, and frees the lock", async () => {
  using mutex = trip(new Mutex<unknown[]>([1]));
  const guard = await mutex.lock();
  const next = mutex.getCloned();
  guard.value.push(() => {});
  expect(() => drop(guard)).toThrow("Cannot store value[1]: a function");
  expect(await next).toEqual([1]);
  await expect(mutex.set([Symbol()])).rejects.toThrow("Cannot store value[0]");
  expect(mutex.intoInner()).toEqual([1]);
});

describe("memory that somebody else holds is not detached", () => {
  test("the Buffer pool stays, and does not travel", () => {
    const [neighbour, small] = [Buffer.from("neighbour"), Buffer.from("small")];
    const back = trip(small);
    expect([back.toString(), back.buffer.byteLength, neighbour.toString()]).toEqual([
      "small",
      5,
      "neighbour",
    ]);
    trip(small.buffer);
    expect(neighbour.toString()).toBe("neighbour");
  });

  test("the rest of a buffer under a partial view stays", () => {
    const whole = Uint8Array.of(1, 2, 3);
    expect([[...trip(whole.subarray(1))], whole.length]).toEqual([[2, 3], 3]);
  });

  test("an Arc's content is transferred only by its only handle", () => {
    const bytes = new Uint8Array(4);
    const shared = new Arc({ bytes });
    drop(trip({ bytes, shared: shared.clone() }));
    const weak = shared.downgrade();
    const back = trip(shared);
    expect(bytes.length).toBe(4);
    drop(weak);
    expect([trip(back).value.bytes.length, bytes.length]).toEqual([4, 0]);
  });

  test("a sealed port stays with the thread that shares it", () => {
    const { port1 } = new MessageChannel();
    const shared = new Arc(new Exclusive(port1));
    const { message, transfer } = pack(shared.clone());
    expect(transfer).toEqual([]);
    drop(unpack(structuredClone(message)));
    expect(pack(shared).transfer).toEqual([port1]);
    port1.close();
  });
});

describe("unpack", () => {
  test("refuses a second time, through any copy of the message", () => {
    using shared = new Arc(1);
    const { message } = pack(shared.clone());
    drop(unpack(structuredClone(message)));
    expect(() => unpack(message)).toThrow("already unpacked");
    expect(shared.strongCount).toBe(1);
  });

  test("reads plain data as often as asked", () => {
    const { message } = pack({ n: 1 });
    expect([unpack(message), unpack(message)]).toEqual([{ n: 1 }, { n: 1 }]);
  });

  test.each([undefined, null, "text", { n: 1 }, pack(1)])("refuses %j", (message) => {
    expect(() => unpack(message)).toThrow("needs the message from pack() or send()");
  });

  test("can be repeated after a class failed to rebuild", () => {
    class Fragile {
      [packs]() {}
    }
    registerPackable("tests.Fragile", Fragile, () => expect.unreachable("not ready"));
    const { message } = pack({ shared: new Arc(1), fragile: new Fragile() });
    expect(() => unpack(message)).toThrow("not ready");
    registerPackable("tests.Fragile", Fragile, () => new Fragile());
    expect(unpack(message).shared.intoInner()).toBe(1);
  });
});

test("only packing an Arc or a Mutex needs SharedArrayBuffer, and says how to get it", () => {
  vi.stubGlobal("SharedArrayBuffer", undefined);
  using counter = new Arc(new Mutex(0));
  expect(trip({ bytes: Uint8Array.of(1), sealed: new Exclusive(1) }).bytes[0]).toBe(1);
  for (const value of [counter, new Arc(1), new UniqueArc(1), new Mutex(1)]) {
    expect(() => packAnything(value)).toThrow(
      /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
    );
  }
  expect(isErr(counter.value.tryLock())).toBe(false);
});
