/** Results and receivers of the types that a program declares with `using`. `contracts/scoped.ts` says which those are. */
import type { Call } from "../../compiler/tree.js";
import { isLocal, isPath, RESULT, type Contract } from "../../contracts/contract.js";
import { resourceOf } from "../../contracts/resources.js";
import { isScopedType, scopedResultOf } from "../../contracts/scoped.js";
import type { Op } from "../../graph/graph.js";
import { TRUE } from "../machine/logic.js";
import type { Thing, Value } from "../machine/things.js";
import type { Binding } from "./application.js";
import { mayHaveOwnResources } from "./disposal.js";
import { acquire } from "./owed.js";
import type { Run } from "./run.js";

/** For the result of a function of the program, if none that may have run shows that it stays another's. */
export function acquireByHabit(run: Run, call: Call, contracts: readonly Contract[], result: Value): void {
  const resource = mayHaveOwnResources(run.project) && scopedResultOf(run.project, call);
  if (!resource || contracts.some(givesWhatItHas)) return;
  const isOpaque = ({ home, debt, holders, isOutside, point }: Thing): boolean =>
    !home && !debt && !holders && !isOutside && point === undefined;
  const opaque = result.filter(({ item }) => isOpaque(item));
  for (const { item } of opaque) item.shape = { ...item.shape, mayBeAbsent: true };
  acquire(run, opaque, resource, { node: call }, TRUE);
}

/** Calls a method. A value of a scoped type goes on being its holder's, wherever its own methods pass it. */
export function keepingItsOwner(
  run: Run,
  op: Op<"call">,
  { receiver, key = "" }: Binding,
  call: () => Value,
): Value {
  const { project } = run;
  const debts = (receiver?.value ?? []).flatMap(({ item }) =>
    item.debt && !item.debt.resource.releasers.includes(key) ? item.debt : [],
  );
  const isKept =
    debts.length > 0 &&
    isScopedType(project, project.program.typeOf(receiver!.node!)) &&
    (op.isAwaited || !resourceOf(project, project.program.typeOf(op.node).settled));
  if (!isKept) return call();
  const before = debts.map((debt) => ({
    debt,
    owed: run.when(debt.owed),
    isSettled: debt.isSettled,
    spendings: debt.thing.spendings?.length,
  }));
  const result = call();
  for (const { debt, owed, isSettled, spendings } of run.isDead ? [] : before) {
    if (debt.thing.spendings?.length !== spendings || result.some(({ item }) => item === debt.thing))
      continue;
    debt.isSettled = isSettled;
    run.raise(debt.owed, owed, debt.trail);
  }
  return result;
}

function givesWhatItHas({ effects }: Contract): boolean {
  return effects.some(
    (effect) =>
      effect.does === "store" &&
      effect.on.join() === RESULT &&
      effect.value?.some(({ value }) => isPath(value) && !isLocal(value[0])),
  );
}
