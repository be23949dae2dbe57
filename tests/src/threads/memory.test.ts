import { execFileSync } from "node:child_process";
import { Mutex } from "borrowck";
import fc from "fast-check";
import { expect, test } from "vitest";
import { allocate } from "../../../src/threads/arena.js";
import { bundleForNode } from "./support/bundle.js";
import { trip } from "./support/trip.js";

test.runIf(process.platform === "linux")("100,000 shared mutexes fit in 16 GB of address space", () => {
  using program = bundleForNode(new URL("support/crowded-program.ts", import.meta.url));
  const limited = ["-c", 'ulimit -v 16000000 && exec "$0" "$1"', process.execPath, program.path];
  expect(execFileSync("sh", limited, { encoding: "utf8" })).toBe("10000000 99999\n");
});

test("neighbours in an arena grow and shrink without touching each other", () => {
  const write = fc.tuple(fc.nat(2), fc.oneof(fc.nat(100), fc.nat(20_000)), fc.boolean());
  const property = fc.property(fc.array(write, { maxLength: 20 }), (writes) => {
    const expected: unknown[] = [0, 0, 0];
    const mutexes = expected.map((value) => trip(new Mutex(value)));
    writes.forEach(([at, length, asBytes], round) => {
      using guard = mutexes[at].lockSync();
      guard.value = expected[at] = asBytes ? new Uint8Array(length).fill(round) : `${round}`.repeat(length);
    });
    for (const mutex of mutexes) {
      // A refused unlock makes the next lock decode what is stored.
      const guard = mutex.lockSync();
      guard.value = Symbol();
      expect(() => guard[Symbol.dispose]()).toThrow("Cannot store");
    }
    expect(mutexes.map((mutex) => String(mutex.intoInner()))).toEqual(expected.map(String));
  });
  fc.assert(property, { seed: 7, numRuns: 50 });
});

test("a full arena refuses a block, and still has room for a smaller one", () => {
  const arena = new SharedArrayBuffer(8, { maxByteLength: 64 });
  expect([allocate(arena, 40), allocate(arena, 24), allocate(arena, 16), arena.byteLength]).toEqual([
    8,
    undefined,
    48,
    64,
  ]);
});
