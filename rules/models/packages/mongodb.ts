import { OWNER, type Effect, type Path } from "../../contracts/contract.js";
import { CALLS, closed, DISPOSED, type Resource, type SpentState } from "../../contracts/states.js";
import { releasersOf } from "../language/disposal.js";
import {
  acquires,
  acquiresLater,
  awaitsCallback,
  chains,
  gives,
  later,
  leftUnderWay,
  lendsUntilSettled,
  needs,
  onReturn,
  partOf,
  spends,
  uses,
  worksLater,
  type PackageLibrary,
} from "../model.js";

const LISTENING = ["on", "once", "off", "removeListener", "removeAllListeners"];
const ENDED_SESSION: SpentState = {
  ...closed("endSession", "inTransaction", "equals", ...LISTENING),
  forbids: CALLS,
  tells: { hasEnded: true },
};
/** `connect` opens it again. */
const DISCONNECTED: SpentState = { ...DISPOSED, harmless: ["connect", "db", "collection", ...LISTENING] };
/** So does `rewind` for a cursor. */
const DRAINED: SpentState = {
  ...DISPOSED,
  harmed: ["toArray", "next", "forEach", "Symbol.asyncIterator"],
  releases: false,
};
const REVIVES: Effect = { does: "revive", on: ["this"] };

const SESSION: Resource = { name: "ClientSession", releasers: ["endSession"], afterRelease: ENDED_SESSION };
const CLIENT: Resource = {
  name: "MongoClient",
  releasers: ["close"],
  afterRelease: DISCONNECTED,
  mayLast: true,
};

/** The options come after one or two other arguments. They only borrow a session. */
const SESSIONS = [1, 2].map((at): Path => [at, "session"]);
const WRITES = [
  ...[
    "insertOne",
    "insertMany",
    "updateOne",
    "updateMany",
    "replaceOne",
    "deleteOne",
    "deleteMany",
    "bulkWrite",
  ],
  ...["findOneAndUpdate", "findOneAndReplace", "findOneAndDelete"],
];
const READS = ["findOne", "countDocuments", "distinct"];

export const MONGODB: PackageLibrary = {
  name: "mongodb",
  resources: [SESSION, CLIENT],
  models: [
    { calls: ["new MongoClient"], effects: acquires(CLIENT) },
    { calls: ["connect"], of: ["MongoClient"], if: { isStatic: true }, ...acquiresLater(CLIENT) },
    // A client that fails to connect holds nothing.
    {
      calls: ["connect"],
      of: ["MongoClient"],
      if: { isStatic: false },
      effects: [REVIVES, later(gives(["this"]))],
      defers: "promise",
      isQuiet: true,
    },
    releasersOf(CLIENT),
    { calls: ["db", "collection"], of: ["MongoClient", "Db"], effects: partOf("this"), throws: false },

    { calls: ["startSession"], of: ["MongoClient"], effects: acquires(SESSION) },
    releasersOf(SESSION),
    ...[0, 1].map((at) => ({
      calls: ["withSession"],
      if: { callbackAt: at },
      ...lendsUntilSettled(at, ENDED_SESSION),
    })),
    { calls: ["withTransaction"], ...awaitsCallback(0, { arguments: [["this"]] }, uses("this", "ask")) },
    { calls: ["abortTransaction"], effects: [], isQuiet: true },
    worksLater(["Collection"], [...WRITES, ...READS], ...SESSIONS.map((session) => uses(session, "run"))),
    leftUnderWay(["Collection"], WRITES, "this", ...SESSIONS),

    // A cursor closes itself once it is read to its end, or left by `for await`.
    {
      calls: ["find", "aggregate"],
      of: ["Collection"],
      effects: [...partOf("this"), uses([1, "session"], "run"), needs([1, "session"])],
    },
    chains(
      ["FindCursor", "AggregationCursor", "AbstractCursor"],
      ["sort", "limit", "skip", "project", "filter", "map", "batchSize"],
    ),
    { calls: ["clone"], of: ["FindCursor", "AggregationCursor"], effects: partOf(["this", OWNER]) },
    worksLater(["AbstractCursor"], ["toArray"], onReturn(spends("this", DRAINED))),
    { calls: ["Symbol.asyncIterator"], of: ["AbstractCursor"], effects: [uses("this", "run")] },
    { calls: ["rewind"], of: ["AbstractCursor"], effects: [REVIVES] },
  ],
};
