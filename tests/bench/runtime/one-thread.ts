import AwaitLock from "await-lock";
import { andThen, clone, err, map, mapErr, type MaybeTry, Mutex, unwrapOr } from "borrowck";
import * as neverthrow from "neverthrow";
import rfdc from "rfdc";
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

function cloning(name: string, data: object, operations: number): Race {
  const repeat = (copy: (value: object) => object) => () => {
    for (let left = operations; left--;) copy(data);
  };
  return {
    name,
    peer: "rfdc (circles)",
    operations,
    ours: repeat(clone),
    theirs: repeat(rfdc({ circles: true })),
  };
}

const user = (id: number) => ({
  id,
  name: `user ${id}`,
  active: id % 2 === 0,
  tags: ["a", "b", "c"],
  address: { city: "Oslo", location: { latitude: 59.9, longitude: 10.7 } },
});

/** The least that keeping shared references costs: one entry in a `Map` for each object, with nothing copied. */
function remembering(count: number): Race {
  const records = Array.from({ length: count }, (_, id) => user(id));
  const objects = records.flatMap((record) => [record, record.tags, record.address, record.address.location]);
  return {
    ...cloning(`only a Map of ${count.toLocaleString("en")} records' objects`, records, 1),
    ours() {
      const seen = new Map<object, boolean>();
      for (const object of objects) seen.set(object, true);
      return seen;
    },
  };
}

function chaining(): Race {
  const operations = 1_000_000;
  const ourCheck = (n: number): MaybeTry<number, string> => (n % 10 ? n : err("round"));
  const theirCheck = (n: number) => (n % 10 ? neverthrow.ok(n) : neverthrow.err("round"));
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

await run(locking(1));
await run(locking(100));
await run(cloning("clone, one record", user(1), 20_000));
for (const count of [1000, 10_000]) {
  const records = Array.from({ length: count }, (_, id) => user(id));
  await run(cloning(`clone, ${count.toLocaleString("en")} records`, records, 20_000 / count));
}
await run(remembering(10_000));
await run(chaining());
