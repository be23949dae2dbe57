/** Results and receivers of the types that a program declares with `using`. `contracts/scoped.ts` says which those are. */
import type { Call } from "../../../compiler/tree.js";
import { isLocal, isPath, RESULT, type Contract } from "../../../contracts/contract.js";
import { resourceOf } from "../../../contracts/resources.js";
import { scopedKeysOf, scopedResourceOf, scopedResultOf } from "../../../contracts/scoped.js";
import type { Op } from "../../../graph/graph.js";
import { TRUE } from "../../machine/logic.js";
import type { Thing, Value } from "../../machine/things.js";
import { acquire } from "../questions/owed.js";
import type { Run } from "../run.js";
import type { Binding } from "./application.js";
import { mayHaveOwnResources } from "./disposal.js";

/** For the result of a function of the program, if none that may have run shows that it stays another's. */
export function acquireByHabit(run: Run, call: Call, contracts: readonly Contract[], result: Value): void {
  const resource = mayHaveOwnResources(run.project) && scopedResultOf(run.project, call);
  if (!resource || contracts.some(givesWhatItHas)) return;
  const isOpaque = ({ home, debt, holders, isOutside, point }: Thing): boolean =>
    !home && !debt && !holders && !isOutside && point === undefined;
  acquire(
    run,
    result.filter(({ item }) => isOpaque(item)),
    resource,
    { node: call },
    TRUE,
  );
}

/** A value of a scoped type goes on being its holder's, wherever its own methods pass it, unless one gives it back. */
export function onlyLendsReceiver(
  { project }: Run,
  op: Op<"call">,
  { receiver, key = "" }: Binding,
): boolean {
  const mayBeOwed = receiver?.value.some(
    ({ item }) => item.debt || item.home || typeof item.root === "number",
  );
  if (!mayBeOwed || !mayHaveOwnResources(project) || !scopedKeysOf(project).has(key)) return false;
  const type = project.program.typeOf(receiver!.node!);
  return (
    scopedResourceOf(project, type)?.releasers.includes(key) === false &&
    (!!op.isAwaited || !resourceOf(project, project.program.typeOf(op.node).settled))
  );
}

function givesWhatItHas({ effects }: Contract): boolean {
  return effects.some(
    (effect) =>
      effect.does === "store" &&
      effect.on.join() === RESULT &&
      effect.value?.some(({ value }) => isPath(value) && !isLocal(value[0])),
  );
}
