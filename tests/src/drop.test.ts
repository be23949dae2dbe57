import { drop, dropAsync, forget } from "borrowck";
import { beforeEach, describe, expect, test } from "vitest";

let log = [];
beforeEach(() => void (log = []));

const resource = (name) => ({ [Symbol.dispose]: () => void log.push(name) });
const slowResource = (name) => ({
  async [Symbol.asyncDispose]() {
    log.push(`${name} starts`);
    await new Promise((resolve) => setTimeout(resolve));
    log.push(`${name} ends`);
  },
});
const failing = (error) => ({
  [Symbol.dispose]() {
    throw error;
  },
});
const chain = (length, link) => Array.from({ length }).reduce((next) => link(next), resource("last"));

describe("drop", () => {
  test("walks plain objects, arrays, maps and sets in order", () => {
    const bare = Object.assign(Object.create(null), { f: resource("f") });
    drop({
      list: [resource("a"), [resource("b")]],
      map: new Map([[resource("c"), resource("d")]]),
      set: new Set([resource("e")]),
      bare,
      other: [1, "two", null, undefined, () => {}],
    });
    expect(log.join("")).toBe("abcdef");
  });

  test("walks an array's named members", () => {
    drop(Object.assign([resource("a")], { extra: resource("b") }));
    expect(log).toEqual(["a", "b"]);
  });

  test("leaves members to a value's own destructor", () => {
    drop({ ...resource("outer"), inner: resource("inner") });
    expect(log).toEqual(["outer"]);
  });

  test("does not look into a class instance or through a getter", () => {
    class Keeper {
      kept = resource("kept");
    }
    drop({
      keeper: new Keeper(),
      get computed() {
        return resource("computed");
      },
    });
    expect(log).toEqual([]);
  });

  test("destroys once what is reached twice or through a cycle", () => {
    const shared = resource("shared");
    const value = { shared, again: [shared] };
    value.again.push(value);
    drop(value);
    expect(log).toEqual(["shared"]);
  });

  test("goes on after a destructor throws, then throws its error", () => {
    const error = new Error("stuck");
    expect(() => drop([failing(error), resource("next")])).toThrow(error);
    expect(log).toEqual(["next"]);
  });

  test("gathers several errors", () => {
    expect(() => drop([failing(1), failing(2)])).toThrow(expect.objectContaining({ errors: [1, 2] }));
  });

  test("refuses an async-only destructor before it destroys anything", () => {
    expect(() => drop({ first: resource("first"), files: [slowResource("file")] })).toThrow(
      /value\.files\[0\].*only has Symbol\.asyncDispose/,
    );
    expect(log).toEqual([]);
  });

  test("survives deep data", () => {
    drop(chain(100_000, (next) => ({ next })));
    expect(log).toEqual(["last"]);
  });

  test("survives a long chain of destructors that drop each other", () => {
    drop(chain(100_000, (next) => ({ [Symbol.dispose]: () => drop(next) })));
    expect(log).toEqual(["last"]);
  });

  test("finishes a nested drop before its destructor goes on", () => {
    drop({
      [Symbol.dispose]() {
        drop(resource("inner"));
        log.push("outer");
      },
    });
    expect(log).toEqual(["inner", "outer"]);
  });
});

describe("dropAsync", () => {
  test("awaits each destructor in turn, and prefers the async one", async () => {
    await dropAsync([{ ...resource("unused"), ...slowResource("a") }, resource("b"), slowResource("c")]);
    expect(log).toEqual(["a starts", "a ends", "b", "c starts", "c ends"]);
  });

  test("goes on after a rejection", async () => {
    const rejecting = { [Symbol.asyncDispose]: () => Promise.reject(new Error("stuck")) };
    await expect(dropAsync([rejecting, resource("next")])).rejects.toThrow("stuck");
    expect(log).toEqual(["next"]);
  });

  test("survives a long chain of destructors that drop each other", async () => {
    await dropAsync(chain(100_000, (next) => ({ [Symbol.asyncDispose]: () => dropAsync(next) })));
    expect(log).toEqual(["last"]);
  });
});

test("forget destroys nothing", () => {
  forget(resource("kept"));
  expect(log).toEqual([]);
});
