// Messages as version 0.1.0 packed them. Users may have stored such, so they have to open for good.
import { Cow, err, unpack } from "borrowck";
import { expect, test } from "vitest";

test("a stored message opens", () => {
  const [root, nodes] = [
    [13],
    [
      ["bigint", "1"],
      ["undefined", "undefined"],
      ["number", "NaN"],
      ["Array", 2, [[0], [1], [2]], ["0", "1", "n"]],
      ["Date", "5"],
      ["RegExp", ["a", "g"]],
      ["Set", 0, [[5]]],
      ["Map", 0, [[4], [6]]],
      [
        "Error",
        ["RangeError", "RangeError", ["code"]],
        ["RangeError", "far", "", "far", 5],
        ["name", "message", "stack", "message", "code"],
      ],
      ["Err", 0, [[8]], ["error"]],
      ["Object", false, ["a"], ["value"]],
      ["Cow", false, [[10]], []],
      ["View", ["Uint8Array", 0, 1, 2]],
      ["Object", false, [[3], [7], [9], [11], [12], [13]], ["list", "map", "failure", "cow", "part", "self"]],
    ],
  ];
  const { self, part, ...data } = unpack<Record<string, never>>({
    borrowck: [root, nodes, [Uint8Array.of(1, 2, 3).buffer]],
  });
  expect(data).toEqual({
    list: Object.assign([1n, undefined], { n: NaN }),
    map: new Map([[new Date(5), new Set([/a/g])]]),
    failure: err(Object.assign(new RangeError("far"), { code: 5 })),
    cow: Cow.owned("a"),
  });
  expect([self["self"] === self, [...part]]).toEqual([true, [2, 3]]);
});

test("a Mutex in that version's shared memory, which cannot have been stored, is refused and not misread", () => {
  const address = ["id", new Int32Array(new SharedArrayBuffer(8)), new SharedArrayBuffer(24)];
  const nodes = [
    ["Lock", address],
    ["Mutex", false, [[0]], []],
  ];
  expect(() => unpack({ borrowck: [[1], nodes, []] })).toThrow("must load the same version");
});
