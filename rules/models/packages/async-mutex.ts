import { ISSUED, LOCKED, RESULT, type Contract, type Effect, type Path } from "../../contracts/contract.js";
import { ENDED, type Resource } from "../../contracts/states.js";
import {
  acquires,
  awaitsCallback,
  constant,
  later,
  makes,
  onReturn,
  spends,
  stores,
  unlocks,
  uses,
  type PackageLibrary,
} from "../model.js";

const MUTEXES = ["Mutex", "MutexInterface"];
const SEMAPHORES = ["Semaphore", "SemaphoreInterface"];

// A second call does nothing.
const RELEASER: Resource = {
  name: "Releaser",
  releasers: [],
  afterRelease: ENDED,
  callable: true,
  isEndedByCall: true,
};
/** Code that drops the releaser unlocks by `release()`, perhaps in another method. */
const LOCK: Resource = {
  ...RELEASER,
  name: "held lock",
  optional: true,
  advice: "Call `release()` in a `finally` block",
};

const WAITS = later(uses("this", "wait"));
const LOCKS: Effect = later({ does: "lock", on: ["this"], isMutex: true });

function locks(resource: Resource): Contract {
  const granted = [LOCKS, stores([RESULT, LOCKED], ["this"]), stores(["this", ISSUED], [RESULT])];
  return {
    effects: [WAITS, ...acquires(resource), ...granted.map(onReturn)].map(later),
    defers: "promise",
    isQuiet: true,
  };
}

const SECOND: Path = [RESULT, "1"];
const exclusive = awaitsCallback(0, {}, unlocks("this"));

export const ASYNC_MUTEX: PackageLibrary = {
  name: "async-mutex",
  models: [
    { calls: ["acquire"], of: MUTEXES, if: { isDiscarded: false }, ...locks(RELEASER) },
    { calls: ["acquire"], of: MUTEXES, if: { isDiscarded: true }, ...locks(LOCK) },
    {
      calls: ["acquire"],
      of: SEMAPHORES,
      if: { isDiscarded: false },
      effects: [makes(RESULT), ...acquires(RELEASER, SECOND), onReturn(stores(["this", ISSUED], SECOND))].map(
        later,
      ),
      defers: "promise",
      isQuiet: true,
    },
    {
      calls: ["release"],
      of: [...MUTEXES, ...SEMAPHORES],
      effects: [
        spends(["this", ISSUED], ENDED),
        unlocks("this"),
        stores(["this", ISSUED], constant(undefined)),
      ],
      throws: false,
    },
    { calls: ["runExclusive"], of: MUTEXES, ...exclusive, effects: [WAITS, LOCKS, ...exclusive.effects] },
    { calls: ["runExclusive"], of: SEMAPHORES, ...awaitsCallback(0) },
    { calls: ["waitForUnlock"], of: MUTEXES, effects: [WAITS], defers: "promise", isQuiet: true },
  ],
};
