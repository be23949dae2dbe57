// Values made by another realm, as under Jest, and by a second copy of the package.
import { runInNewContext } from "node:vm";
import * as ours from "borrowck";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { Probe } from "./containers/probe.js";
import { bundleOptions } from "./threads/support/bundle.js";
import { trip } from "./threads/support/trip.js";

const { all, attempt, clone, cloneFrom, drop, err, isErr, Rc, step, tryBlock, tryClone, unwrap } = ours;

describe("another realm's", () => {
  test("promises are awaited", async () => {
    expect(await attempt(() => runInNewContext("Promise.reject('late')"))).toStrictEqual(err("late"));
    const block = tryBlock(function* () {
      return (yield* step(runInNewContext("Promise.resolve(1)"))) + 1;
    });
    expect(await block).toBe(2);
  });

  test.each([
    ["new Date(5)", new Date(5)],
    ["new Map([[1, { n: [2] }]])", new Map([[1, { n: [2] }]])],
    ["new Set([1])", new Set([1])],
    ["Uint8Array.of(1)", Uint8Array.of(1)],
  ])("%s is cloned, and equals ours", (source, expected) => {
    const foreign = runInNewContext(source);
    const copy = clone(foreign);
    expect([copy === foreign, Object.getPrototypeOf(copy) === Object.getPrototypeOf(foreign)]).toEqual([
      false,
      true,
    ]);
    expect(new Rc(copy).equals(new Rc(expected))).toBe(true);
  });

  test("errors are cloned, packed and thrown as themselves", () => {
    const error = runInNewContext("new RangeError('too far')");
    expect([clone(error).message, trip(error) instanceof RangeError]).toEqual(["too far", true]);
    expect(attempt(() => unwrap(err(error))).error).toBe(error);
  });

  test("collections are dropped and refilled", () => {
    const probe = new Probe("a");
    const map = runInNewContext("new Map([[1, new Set([probe])]])", { probe });
    cloneFrom(map, new Map([[2, 3]]));
    expect([probe.log, [...map]]).toEqual([["drop a"], [[2, 3]]]);
  });
});

describe("a second copy's", () => {
  const { outputFiles } = buildSync({
    ...bundleOptions,
    entryPoints: ["src/index.ts"],
    format: "iife",
    globalName: "copy",
    write: false,
  });
  const theirs: typeof ours = new Function(`${outputFiles[0].text}; return copy`)();

  test("Err is a failure to every helper", () => {
    const failure = theirs.err("no");
    expect([isErr(failure), theirs.isErr(err("no")), isErr(trip(failure))]).toEqual([true, true, true]);
    const block = tryBlock(function* () {
      return yield* theirs.step(failure);
    });
    for (const result of [
      block,
      all([1, failure]),
      ours.map(failure, String),
      tryClone([{ clone: () => failure }]),
    ]) {
      expect(result).toBe(failure);
    }
  });

  test("Err is destroyed once, whichever copy is asked", () => {
    const probe = new Probe("a");
    const failure = theirs.err(probe);
    drop(failure);
    theirs.drop(failure);
    expect(probe.log).toEqual(["drop a"]);
  });
});
