import { CALLS, closed, type Resource, type SpentState } from "../../contracts/states.js";
import { releasersOf } from "../language/disposal.js";
import {
  acquires,
  chains,
  leftUnderWay,
  lendsUntilSettled,
  partOf,
  worksLater,
  type PackageLibrary,
} from "../model.js";

/** What only builds an entity or looks at one needs no connection. */
const RELEASED: SpentState = {
  ...closed(
    "release",
    "create",
    "merge",
    "hasId",
    "getId",
    "getRepository",
    "getSql",
    "getQuery",
    "getParameters",
  ),
  forbids: [...CALLS, "return"],
  tells: { isReleased: true },
};

// A commit does not release it.
const RUNNER: Resource = { name: "QueryRunner", releasers: ["release"], afterRelease: RELEASED };

const MANAGERS = ["EntityManager", "Repository"];
const WRITES = [
  "save",
  "remove",
  "softRemove",
  "recover",
  "insert",
  "update",
  "upsert",
  "delete",
  "softDelete",
  "restore",
  "increment",
  "decrement",
];
const BUILDERS = [
  "QueryBuilder",
  "SelectQueryBuilder",
  "InsertQueryBuilder",
  "UpdateQueryBuilder",
  "DeleteQueryBuilder",
];
const CLAUSES = [
  ...[
    "select",
    "addSelect",
    "from",
    "where",
    "andWhere",
    "orWhere",
    "orderBy",
    "addOrderBy",
    "groupBy",
    "having",
  ],
  ...["innerJoin", "leftJoin", "innerJoinAndSelect", "leftJoinAndSelect", "limit", "offset", "skip", "take"],
  ...[
    "setLock",
    "setParameter",
    "setParameters",
    "insert",
    "into",
    "values",
    "update",
    "set",
    "delete",
    "returning",
  ],
];

export const TYPEORM: PackageLibrary = {
  name: "typeorm",
  resources: [RUNNER],
  models: [
    { calls: ["createQueryRunner"], of: ["DataSource"], effects: acquires(RUNNER), throws: false },
    releasersOf(RUNNER),
    // A runner that fails to connect holds nothing, and a rollback is part of the release.
    { calls: ["connect", "rollbackTransaction"], of: ["QueryRunner"], effects: [], isQuiet: true },
    { calls: ["get manager"], of: ["QueryRunner"], effects: partOf("this"), throws: false },
    {
      calls: ["getRepository", "getTreeRepository", "withRepository"],
      of: ["EntityManager"],
      effects: partOf("this"),
      throws: false,
    },
    {
      calls: ["createQueryBuilder"],
      of: MANAGERS,
      if: { atMost: 2 },
      effects: partOf("this"),
      throws: false,
    },
    chains(BUILDERS, CLAUSES),
    {
      calls: ["createQueryBuilder"],
      of: ["DataSource"],
      if: { atLeast: 1, atMost: 1 },
      effects: partOf(0),
      throws: false,
    },
    worksLater(MANAGERS, WRITES),
    leftUnderWay(MANAGERS, WRITES, "this"),
    ...[0, 1].map((at) => ({
      calls: ["transaction"],
      of: ["DataSource", "EntityManager"],
      if: { callbackAt: at },
      ...lendsUntilSettled(at, RELEASED),
    })),
  ],
};
