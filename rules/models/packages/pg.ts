import { closed, type Resource, type SpentState } from "../../contracts/states.js";
import { acquires, acquiresLater, calls, releases, type PackageLibrary } from "../model.js";

/** Listeners may still be removed. A query goes to a connection that another may have by now. */
const RELEASED: SpentState = { ...closed(), harmed: ["query", "release", "copyFrom", "copyTo", ""] };
const DISCONNECTED: SpentState = { ...closed(), harmed: ["query", "connect"] };

const POOL_CLIENT: Resource = { name: "PoolClient", releasers: ["release"], afterRelease: RELEASED };
const CLIENT: Resource = { name: "Client", releasers: ["end"], afterRelease: DISCONNECTED, mayLast: true };
/** The callback's `done` is the client's `release`. */
const WITH_DONE: Resource = {
  ...POOL_CLIENT,
  callable: true,
  isEndedByCall: true,
  advice: "Call `done()` on every path",
};

export const PG: PackageLibrary = {
  name: "pg",
  resources: [POOL_CLIENT, CLIENT],
  models: [
    { calls: ["connect"], of: ["Pool"], if: { hasCallback: false }, ...acquiresLater(POOL_CLIENT) },
    {
      calls: ["connect"],
      of: ["Pool"],
      if: { hasCallback: true },
      effects: [calls(0, "later", { owes: { position: 1, resource: WITH_DONE, unless: 0, releasedBy: 2 } })],
    },
    { calls: ["release"], of: ["PoolClient"], ...releases("this", RELEASED), throws: false },
    { calls: ["new Client"], effects: acquires(CLIENT) },
    // A client that fails to connect holds nothing.
    { calls: ["connect"], of: ["Client"], if: { hasCallback: false }, effects: [], isQuiet: true },
    { calls: ["end"], of: ["Client", "Pool"], ...releases("this", DISCONNECTED) },
  ],
};
