import { setImmediate } from "node:timers/promises";
import { clone, Cow, err, isErr, Mutex, Rc, step, tryBlock, tryClone, tryCloneAsync } from "borrowck";
import { beforeEach, describe, expect, test, vi } from "vitest";

let log = [];
beforeEach(() => void (log = []));

class Remote {
  constructor(readonly name) {}
  async tryClone() {
    await setImmediate();
    if (this.name === "rejects") throw new Error("unreachable host");
    return this.name === "bad" ? err("gone") : new Remote(`${this.name}'`);
  }
  async [Symbol.asyncDispose]() {
    await setImmediate();
    log.push(`close ${this.name}`);
  }
}

describe("tryCloneAsync", () => {
  test("awaits at any depth, and keeps cycles and shared references", async () => {
    const file = new Remote("a");
    const job = { files: new Map([[file, new Set([file])]]), cow: Cow.owned([new Remote("b")]) };
    job.self = job;
    const copy = await tryCloneAsync(job);
    const [[key, set]] = copy.files;
    expect([key.name, set.has(key), copy.cow.value[0].name, copy.self === copy]).toEqual([
      "a'",
      true,
      "b'",
      true,
    ]);
  });

  test("reads the data when it is called", async () => {
    const job = { file: new Remote("a"), sizes: [1] };
    const copy = tryCloneAsync(job);
    job.sizes.push(2);
    expect((await copy).sizes).toEqual([1]);
  });

  test("has destroyed the copies that it made by the time it fails or rejects", async () => {
    const files = (...names) => names.map((name) => new Remote(name));
    expect(await tryCloneAsync(files("a", "bad", "never"))).toStrictEqual(err("gone"));
    await expect(tryCloneAsync(files("b", "rejects"))).rejects.toThrow("unreachable host");
    expect(log).toEqual(["close a'", "close b'"]);
  });

  test("is how getCloned copies, under the lock", async () => {
    const mutex = new Mutex([new Remote("a")]);
    const copy = mutex.getCloned();
    await setImmediate();
    expect([mutex.isLocked, (await copy)[0].name, mutex.isLocked]).toEqual([true, "a'", false]);
  });
});

describe("a clone that does not wait", () => {
  test("is a promise if the value's own method is asynchronous", async () => {
    expect([(await clone(new Remote("a"))).name, await tryClone(new Remote("bad"))]).toEqual([
      "a'",
      err("gone"),
    ]);
    await expect(clone(new Remote("bad"))).rejects.toThrow("gone");
  });

  test.each([
    ["a member", (file) => tryClone({ file }), "value.file without waiting: use tryCloneAsync()"],
    ["an Rc's content", (file) => new Rc(file).clone().makeMut(), "without waiting"],
    ["a Cow's content", (file) => Cow.borrowed(file).toMut(), "without waiting"],
    ["the answer to isErr", (file) => isErr(tryClone(file)), "This clone is asynchronous"],
  ])("refuses a promise as %s, and destroys the copy when it comes", async (_, use, message) => {
    expect(() => use(new Remote("a"))).toThrow(message);
    await vi.waitFor(() => expect(log).toEqual(["close a'"]));
  });

  test("does not run a query builder, whose copy is a thenable too", () => {
    const query = () => ({ then: () => log.push("ran"), clone: query });
    expect([typeof clone([query()])[0].clone, typeof tryClone(query()).clone, log]).toEqual([
      "function",
      "function",
      [],
    ]);
  });
});

test("one wrapper is plain, fallible or asynchronous, as its content is", async () => {
  class Buffered {
    constructor(readonly reader) {}
    tryClone() {
      const { reader } = this;
      return tryBlock(function* () {
        return new Buffered(yield* step(tryClone(reader)));
      });
    }
  }
  expect(tryClone(new Buffered("text")).reader).toBe("text");
  expect(tryClone(new Buffered({ clone: () => err("busy") }))).toStrictEqual(err("busy"));
  expect((await tryClone(new Buffered(new Buffered(new Remote("a"))))).reader.reader.name).toBe("a'");
});
