import { CALLS, closed, type Resource, type SpentState } from "../../contracts/states.js";
import { acquiresLater, gives, lendsUntilSettled, releases, uses, type PackageLibrary } from "../model.js";

const IS_COMPLETED = "<completed>";
/** A rollback after a commit, or after another rollback, does nothing. */
const COMPLETED: SpentState = {
  ...closed("isCompleted", "rollback", "commit", "on", "off", "removeListener"),
  forbids: CALLS,
  tells: { [IS_COMPLETED]: true },
};

const TRANSACTION: Resource = {
  name: "Transaction",
  releasers: ["commit", "rollback"],
  afterRelease: COMPLETED,
  advice: "Call `rollback()` on every path that does not commit",
};

export const KNEX: PackageLibrary = {
  name: "knex",
  resources: [TRANSACTION],
  models: [
    { calls: ["transaction"], of: ["Knex"], if: { callbackAt: -1 }, ...acquiresLater(TRANSACTION) },
    // A callback that gives no promise ends the transaction itself, whenever it likes.
    {
      calls: ["transaction", "savepoint"],
      of: ["Knex", "Transaction"],
      if: { callbackAt: 0, hasAsyncCallback: true },
      ...lendsUntilSettled(0, COMPLETED),
    },
    { calls: ["commit", "rollback"], of: ["Transaction"], ...releases("this", COMPLETED) },
    { calls: ["isCompleted"], of: ["Transaction"], effects: [gives(["this", IS_COMPLETED])], throws: false },
    { calls: ["transacting"], effects: [uses(0, "run")], throws: false },
  ],
};
