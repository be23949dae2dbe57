/**
 * Which calls a run follows. Most functions start nothing and are given nothing at stake, so most calls are
 * skipped; `summaries/stakes.ts` then says which of those mattered after all, and the function is run again.
 */
import { contains } from "../../../compiler/syntax.js";
import type { FunctionNode } from "../../../compiler/tree.js";
import { UNSEEN, type Contract } from "../../../contracts/contract.js";
import { widened } from "../../summaries/recursion.js";
import type { Inquiry, Visit } from "../inquiry.js";
import type { Run } from "../run.js";
import { isWalkedAtOnce } from "../values/iterables.js";
import { forgetFields, keep } from "../values/keeping.js";
import type { Binding } from "./application.js";
import { overridesIn, selfAt } from "./overrides.js";

const SKIPPED: Contract = { effects: [], isComplete: true, works: true };

/** The contract of each function that a call may run. */
export function summariesAt(run: Run, callees: readonly FunctionNode[], binding: Binding): Contract[] {
  const { engine, inquiry } = run;
  if (run.patience === 0) {
    skip(run, binding);
    return callees.map(() => UNSEEN);
  }

  const contracts = callees.map((callee) => {
    const self = selfAt(run, callee, binding);
    const contract = contractAt(run, inquiry, { callee, self, binding });
    run.visits.push({ callee, self, binding, contract, path: run.path });
    return contract;
  });
  const isSkipped = contracts.every((contract) => contract === SKIPPED || contract === UNSEEN);
  if (!isSkipped) run.budget.patience = run.patience;
  if (isSkipped) skip(run, binding);
  // The object's class, which its maker may tell, picks one of them.
  else if (callees.length > 1 && binding.receiver && callees.some(engine.isLoud))
    for (const { item } of binding.receiver.value) run.dispatchers.add(item);
  return contracts;
}

/** What a run is told of one function at one site. */
export function contractAt(
  { project, engine }: Run,
  inquiry: Inquiry,
  { callee, self, binding }: Omit<Visit, "contract" | "path">,
): Contract {
  const site = binding.trail.node;
  const { node, followed } = inquiry;
  const wanted = followed.get(site)?.get(callee) ?? [];
  const isInner = node.role !== "topLevel" && callee !== node && contains(node, callee);
  const depth = isInner ? inquiry.depth : inquiry.depth - 1;
  const matters =
    depth >= 0 ||
    wanted.length > 0 ||
    (callee.isGenerator && !isWalkedAtOnce(site)) ||
    engine.isLoud(callee) ||
    (!!self && overridesIn(project, callee, self).some(engine.isLoud));
  if (!matters) return SKIPPED;
  const contract = engine.summaryOf(callee, Math.max(depth, 0), wanted, self);
  // The answer to another question about this function may be finished, and has unrolled it only so far.
  return callee === node && contract !== UNSEEN ? widened(contract) : contract;
}

export function summaryAt(run: Run, callee: FunctionNode, binding: Binding): Contract {
  return summariesAt(run, [callee], binding)[0]!;
}

function skip(run: Run, { receiver, arguments: given, trail, isReceiverLent }: Binding): void {
  for (const { value } of receiver && !isReceiverLent ? [receiver, ...given] : given) {
    keep(run, value, "doubted", trail);
    for (const { guard, item } of value)
      if (item.cells || item.shape.isSealed) forgetFields(run, item, guard);
  }
}
