import { CALLS, closed, type Resource, type SpentState } from "../../contracts/states.js";
import {
  acquiresLater,
  lendsUntilSettled,
  partOf,
  releases,
  worksLater,
  type PackageLibrary,
} from "../model.js";

const BUILDERS = ["SelectQueryBuilder", "InsertQueryBuilder", "UpdateQueryBuilder", "DeleteQueryBuilder"];
const STATEMENTS = [
  ...["selectFrom", "selectNoFrom", "insertInto", "replaceInto", "updateTable", "deleteFrom", "mergeInto"],
  ...["with", "withRecursive", "withSchema", "withPlugin"],
];
const CLAUSES = [
  ...[
    "select",
    "selectAll",
    "distinct",
    "distinctOn",
    "from",
    "using",
    "where",
    "whereRef",
    "groupBy",
    "having",
  ],
  ...[
    "innerJoin",
    "leftJoin",
    "rightJoin",
    "fullJoin",
    "orderBy",
    "limit",
    "offset",
    "forUpdate",
    "forShare",
  ],
  ...[
    "skipLocked",
    "noWait",
    "union",
    "unionAll",
    "values",
    "columns",
    "set",
    "onConflict",
    "returning",
    "returningAll",
  ],
  ...["$if", "$castTo", "$narrowType"],
];

/** A query may still be compiled, and a commit that fails leaves the transaction to be rolled back. */
const FINISHED: SpentState = {
  ...closed("compile", "toOperationNode", "rollback", ...STATEMENTS, ...CLAUSES),
  forbids: CALLS,
};

const CONTROLLED: Resource = {
  name: "ControlledTransaction",
  releasers: ["commit", "rollback"],
  afterRelease: FINISHED,
  advice: "Call `rollback().execute()` on every path that does not commit",
};

export const KYSELY: PackageLibrary = {
  name: "kysely",
  resources: [CONTROLLED],
  models: [
    {
      calls: ["execute"],
      of: ["TransactionBuilder", "ConnectionBuilder"],
      ...lendsUntilSettled(0, FINISHED),
    },
    { calls: ["execute"], of: ["ControlledTransactionBuilder"], ...acquiresLater(CONTROLLED) },
    { calls: ["commit", "rollback"], of: ["ControlledTransaction"], ...releases("this", FINISHED) },
    { calls: [...STATEMENTS, ...CLAUSES, "stream"], effects: partOf("this"), throws: false },
    worksLater(BUILDERS, ["execute", "executeTakeFirst", "executeTakeFirstOrThrow"]),
  ],
};
