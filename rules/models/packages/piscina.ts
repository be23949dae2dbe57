import { VIEWED, type Path } from "../../contracts/contract.js";
import { closed, ENDED, type Resource, type SpentState } from "../../contracts/states.js";
import { acquires, constant, gives, later, releases, spends, stores, term, uses, when, type PackageLibrary } from "../model.js";
import { clones, detaches, transfers } from "../web/transfers.js";

const SHUT_DOWN: SpentState = { ...closed(), harmed: ["run"] };
const POOL: Resource = { name: "Piscina", releasers: ["close", "destroy"], afterRelease: SHUT_DOWN, mayLast: true };

/** A task needs these, and not the pool: `close` waits for the tasks, and only `destroy` cuts them short. */
const THREADS: Path = ["this", "threads"];
const IS_MOVED: Path = [0, "<is moved>"];

export const PISCINA: PackageLibrary = {
  name: "piscina",
  resources: [POOL],
  models: [
    { calls: ["new Piscina"], effects: acquires(POOL) },
    { calls: ["close", "Symbol.asyncDispose"], of: ["Piscina"], ...releases("this", SHUT_DOWN) },
    { calls: ["destroy"], of: ["Piscina"], effects: [spends("this", SHUT_DOWN), spends(THREADS, ENDED)], isQuiet: true },
    { calls: ["move"], effects: [stores(IS_MOVED, constant(true)), gives([0])] },
    {
      calls: ["run"],
      of: ["Piscina"],
      effects: [
        clones(0),
        ...transfers([1, "transferList"]),
        ...when(term("surely", IS_MOVED), detaches(0), detaches([0, VIEWED])),
        later(uses(THREADS, "read")),
      ],
      defers: "promise",
    },
  ],
};
