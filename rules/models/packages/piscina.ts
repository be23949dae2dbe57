import { SENT_WITH, VIEWED, type Effect, type Path } from "../../contracts/contract.js";
import { closed, ENDED, type Resource, type SpentState } from "../../contracts/states.js";
import {
  acquires,
  gives,
  isOfType,
  later,
  makes,
  not,
  releases,
  spends,
  stores,
  uses,
  when,
  type PackageLibrary,
} from "../model.js";
import { VIEW_TYPES } from "../language/collections.js";
import { clones, transfers } from "../web/transfers.js";

const SHUT_DOWN: SpentState = { ...closed(), harmed: ["run"] };
const POOL: Resource = {
  name: "Piscina",
  releasers: ["close", "destroy"],
  afterRelease: SHUT_DOWN,
  mayLast: true,
};

/** A task needs these, and not the pool: `close` waits for the tasks, and only `destroy` cuts them short. */
const THREADS: Path = ["this", "threads"];
const IS_VIEW = isOfType(0, ...VIEW_TYPES);
const lists = (value: Path): Effect => ({ does: "add", on: ["#list"], value });

export const PISCINA: PackageLibrary = {
  name: "piscina",
  resources: [POOL],
  models: [
    { calls: ["new Piscina"], effects: acquires(POOL) },
    { calls: ["close", "Symbol.asyncDispose"], of: ["Piscina"], ...releases("this", SHUT_DOWN) },
    {
      calls: ["destroy"],
      of: ["Piscina"],
      effects: [spends("this", SHUT_DOWN), spends(THREADS, ENDED)],
      isQuiet: true,
    },
    {
      calls: ["move"],
      effects: [
        makes("#list", { isSealed: true }),
        ...when(IS_VIEW, lists([0, VIEWED])),
        ...when(not(IS_VIEW), lists([0])),
        stores([0, SENT_WITH], ["#list"]),
        gives([0]),
      ],
    },
    {
      calls: ["run"],
      of: ["Piscina"],
      effects: [clones(0), ...transfers([1, "transferList"]), later(uses(THREADS, "read"))],
      defers: "promise",
    },
  ],
};
