/**
 * What a finished run has to tell its callers:
 *
 *     async function describe(reply, verbose) {       reads reply, for `status`
 *       if (!verbose) return String(reply.status);    needs reply.body unread, if verbose
 *       return reply.text();                          spends reply.body, if verbose
 *     }
 */
import type { Condition, Contract, Effect } from "../../contracts/contract.js";
import { FALSE, type Guard } from "../machine/logic.js";
import type { Run } from "../ordinary/run.js";
import { cancellation, exact, growth, possible } from "./events.js";
import { rootOf } from "./exporter.js";
import { fields, omissions, outcome, thrownBy } from "./remains.js";
import type { Stakes } from "./stakes.js";
import { LARGEST_CONDITION, LARGEST_WAY_OUT, Summary } from "./summary.js";

export function summarise(run: Run, givesPromise: boolean, stakes: Stakes): Contract {
  const summary = new Summary(run, givesPromise, stakes);
  const { exporter } = summary;
  const { returned, thrown, logic } = run;
  const calls = run.log.filter(({ action }) => action.does === "call" || action.does === "await");
  // What a callback does must come in its turn, so then the two ways out are told as one list.
  const selector =
    calls.length > 0 && returned.path !== FALSE && thrown.path !== FALSE
      ? run.selector(returned.path, thrown.path)
      : undefined;
  const merged =
    calls.length > 0
      ? run.join(
          returned,
          { ...thrown, values: returned.path === FALSE ? thrown.values : returned.values },
          selector,
        )
      : undefined;
  run.resume(returned.path === FALSE ? thrown : returned);

  const failure = thrownBy(summary);
  for (const value of calls.flatMap(({ given = [] }) => given))
    for (const { item } of value) if (!item.term) exporter.expose(rootOf(item));
  const early = fields(summary, false);
  const last = returned.path === FALSE ? [] : outcome(summary);
  const anyOrder = possible(summary);
  const inOrder = run.log.flatMap((entry) => exact(summary, entry, merged));
  const awaited = new Set(
    inOrder.flatMap(({ does, on }) => (does === "await" && on.length === 1 ? [on[0]] : [])),
  );
  const isOnAwaited = ({ on, isLater }: Effect): boolean => !!isLater && awaited.has(on[0]);
  const condition = (path: Guard, side: Guard | undefined): Condition =>
    exporter.conditionOf(
      logic.bounded(
        side && merged ? logic.and(path, side) : path,
        "some",
        merged ? LARGEST_CONDITION : LARGEST_WAY_OUT,
      ),
    );
  const [returns, throws] = [
    condition(returned.path, selector),
    condition(thrown.path, selector && logic.not(selector)),
  ];
  const grows = growth(summary);
  const rest = [...cancellation(summary), ...fields(summary, true), ...omissions(summary)];
  return {
    effects: [
      ...grows,
      ...exporter.makes,
      ...failure,
      ...early,
      ...anyOrder.filter((effect) => !isOnAwaited(effect)),
      ...inOrder,
      ...anyOrder.filter(isOnAwaited),
      ...last,
      ...rest,
    ],
    returns,
    throws,
    defers: summary.defers,
    isComplete: true,
    works: run.works,
    isQuiet: !run.mayFail && throws !== false,
  };
}
