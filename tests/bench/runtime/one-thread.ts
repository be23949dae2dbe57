import AwaitLock from "await-lock";
import { andThen, clone, err, map, mapErr, type MaybeTry, Mutex, step, tryBlock, unwrapOr } from "borrowck";
import { copy as fastCopy } from "fast-copy";
import * as neverthrow from "neverthrow";
import { type Race, run } from "./race.js";

const LOCKS = 100_000;

function locking(tasks: number): Race {
  const together = (task: () => Promise<void>) => Promise.all(Array.from({ length: tasks }, task));
  const mutex = new Mutex(0);
  const lock = new AwaitLock();
  const counter = { value: 0 };
  return {
    name: `lock and release, ${tasks === 1 ? "alone" : `${tasks} tasks`}`,
    peer: "await-lock",
    operations: LOCKS,
    ours: () =>
      together(async () => {
        for (let left = LOCKS / tasks; left--;) {
          const guard = await mutex.lock();
          guard.value++;
          guard[Symbol.dispose]();
        }
      }),
    theirs: () =>
      together(async () => {
        for (let left = LOCKS / tasks; left--;) {
          await lock.acquireAsync();
          counter.value++;
          lock.release();
        }
      }),
  };
}

/** Both keep shared references, as `clone` does. */
const COPIERS: Record<string, (value: object) => object> = { structuredClone, "fast-copy": fastCopy };

function cloning(name: string, data: object, operations: number): Race[] {
  const repeat = (copy: (value: object) => object) => () => {
    for (let left = operations; left--;) copy(data);
  };
  return Object.entries(COPIERS).map(([peer, copy]) => ({
    name,
    peer,
    operations,
    ours: repeat(clone),
    theirs: repeat(copy),
  }));
}

const user = (id: number) => ({
  id,
  name: `user ${id}`,
  active: id % 2 === 0,
  tags: ["a", "b", "c"],
  address: { city: "Oslo", location: { latitude: 59.9, longitude: 10.7 } },
});

const ourCheck = (n: number): MaybeTry<number, string> => (n % 10 ? n : err("round"));
const theirCheck = (n: number) => (n % 10 ? neverthrow.ok(n) : neverthrow.err("round"));

function chaining(): Race {
  const operations = 1_000_000;
  const double = (n: number) => n * 2;
  const lengthOf = (text: string) => text.length;
  return {
    name: "MaybeTry chain",
    peer: "neverthrow",
    operations,
    ours() {
      let sum = 0;
      for (let n = 0; n < operations; n++)
        sum += unwrapOr(mapErr(andThen(map(ourCheck(n), double), ourCheck), lengthOf), 0);
      return sum;
    },
    theirs() {
      let sum = 0;
      for (let n = 0; n < operations; n++)
        sum += theirCheck(n).map(double).andThen(theirCheck).mapErr(lengthOf).unwrapOr(0);
      return sum;
    },
  };
}

/** Three steps, of which one fails in three blocks of ten. */
function returningEarly(): Race {
  const operations = 50_000;
  const ourBlock = (n: number) =>
    tryBlock(function* () {
      return (yield* step(ourCheck(n))) + (yield* step(ourCheck(n + 1))) + (yield* step(ourCheck(n + 2)));
    });
  const theirBlock = (n: number) =>
    neverthrow.safeTry(function* () {
      return neverthrow.ok((yield* theirCheck(n)) + (yield* theirCheck(n + 1)) + (yield* theirCheck(n + 2)));
    });
  return {
    name: "tryBlock",
    peer: "neverthrow's safeTry",
    operations,
    ours() {
      let sum = 0;
      for (let n = 0; n < operations; n++) sum += unwrapOr(ourBlock(n), 0);
      return sum;
    },
    theirs() {
      let sum = 0;
      for (let n = 0; n < operations; n++) sum += theirBlock(n).unwrapOr(0);
      return sum;
    },
  };
}

const records = Array.from({ length: 10_000 }, (_, id) => user(id));
for (const race of [
  locking(1),
  locking(100),
  ...cloning("clone, one record", user(1), 20_000),
  ...cloning("clone, 10,000 records", records, 2),
  chaining(),
  returningEarly(),
]) {
  await run(race);
}
