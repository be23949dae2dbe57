import { closed, DISPOSERS, type Resource, type SpentState } from "../../contracts/states.js";
import { acquiresLater, calls, chains, releases, when, not, type PackageLibrary } from "../model.js";

/** A second release does nothing. A query goes to a connection that another may have by now. */
const RELEASED: SpentState = {
  ...closed(),
  harmed: [
    "query",
    "execute",
    "prepare",
    "beginTransaction",
    "commit",
    "rollback",
    "ping",
    "changeUser",
    "getConnection",
  ],
};

const POOLED: Resource = {
  name: "PoolConnection",
  releasers: ["release", "destroy", "end"],
  afterRelease: RELEASED,
};
const CONNECTION: Resource = {
  name: "Connection",
  releasers: ["end", "destroy"],
  afterRelease: RELEASED,
  mayLast: true,
};
const POOLS = ["Pool", "PoolCluster", "PoolNamespace"];

export const MYSQL2: PackageLibrary = {
  name: "mysql2",
  resources: [POOLED, CONNECTION],
  models: [
    { calls: ["getConnection"], of: POOLS, if: { hasCallback: false }, ...acquiresLater(POOLED) },
    {
      calls: ["getConnection"],
      of: POOLS,
      if: { hasCallback: true },
      effects: [0, 1, 2].flatMap((at) =>
        when(not([at + 1]), calls(at, "later", { owes: { position: 1, resource: POOLED, unless: 0 } })),
      ),
    },
    // Only the one in `mysql2/promise` is awaited.
    { calls: ["createConnection"], if: { isAwaited: true }, ...acquiresLater(CONNECTION) },
    {
      calls: ["release", ...DISPOSERS],
      of: ["PoolConnection"],
      ...releases("this", RELEASED),
      throws: false,
    },
    { calls: ["end", "destroy"], of: ["Connection", "Pool"], ...releases("this", RELEASED) },
    { calls: ["releaseConnection"], ...releases(0, RELEASED), throws: false },
    chains(["PoolConnection"], ["promise"]),
  ],
};
