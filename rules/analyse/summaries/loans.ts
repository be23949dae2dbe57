/**
 * A function that releases what it has passed to its caller's callback has only lent it:
 *
 *     const client = await pool.connect();
 *     try { return await work(client); }       lends {client} to `work`, until that has settled
 *     finally { client.release(); }
 */
import type { Loan } from "../../contracts/contract.js";
import { FALSE } from "../machine/logic.js";
import { sole, type Thing } from "../machine/things.js";
import type { Entry } from "../ordinary/records.js";
import type { Run } from "../ordinary/run.js";

export function loanAt(run: Run, entry: Entry): Loan | undefined {
  const { logic, returned, log } = run;
  const { action, given = [], flag, result } = entry;
  if (action.does !== "call" || action.timing !== "now" || action.lends || flag === undefined)
    return undefined;
  const called = logic.and(returned.path, run.when(flag, returned));
  const isPassedOn = (thing: Thing): boolean =>
    log.some((other) => other !== entry && other.given?.some((value) => sole(value) === thing));
  for (const [position, value] of called === FALSE ? [] : given.entries()) {
    const thing = sole(value);
    if (!thing?.debt || thing.debt.resource.isGuessed || isPassedOn(thing)) continue;
    const release = thing.spendings?.find(
      ({ state, flag }) => state.kind === "closed" && logic.implies(called, run.when(flag, returned)),
    );
    const isAwaited = log.some((other) => other.action.does === "await" && other.thing === result);
    if (release) return { position, state: release.state, isAwaited, isReleasedLater: true };
  }
  return undefined;
}
