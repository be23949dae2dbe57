/** Calls whose bodies are not in the program. What no contract speaks for is read, and may be taken over. */
import { calleeName } from "../../../compiler/syntax.js";
import type { Call, Node } from "../../../compiler/tree.js";
import { isPath, RESULT, type Condition, type Contract } from "../../../contracts/contract.js";
import type { Op } from "../../../graph/graph.js";
import { TRUE } from "../../machine/logic.js";
import { sole, type Thing, type Value } from "../../machine/things.js";
import { use, useAsFunction } from "../questions/spent.js";
import type { Run } from "../run.js";
import { field } from "../values/heap.js";
import { keep, keepContents } from "../values/keeping.js";
import { termOf } from "../values/terms.js";
import type { Binding } from "./application.js";
import { apply } from "./apply.js";
import { entersModule, grow } from "./growth.js";

interface Plan {
  readonly contract: Contract;
  /** The operands that it speaks for, and those of them whose use it describes itself. */
  readonly mentioned: ReadonlySet<unknown>;
  readonly described: ReadonlySet<unknown>;
  /** Those of which it says more than that they are used. */
  readonly kept: ReadonlySet<unknown>;
  readonly givesResult: boolean;
}

const plans = new WeakMap<Contract, Plan>();

function planOf(contract: Contract): Plan {
  let plan = plans.get(contract);
  if (plan) return plan;
  const [mentioned, described] = [new Set<unknown>(), new Set<unknown>()];
  const note = (term: Condition | undefined): void => {
    if (typeof term !== "object" || "cuts" in term) return;
    if (isPath(term)) mentioned.add(term[0]);
    else if ("operands" in term) term.operands.forEach(note);
  };
  for (const effect of contract.effects) {
    const { on } = effect;
    [on, effect.when].forEach(note);
    if (effect.does === "store") effect.value?.forEach(({ value }) => note(value));
    if (effect.does === "spread") note(effect.from);
    if (effect.does === "add") [effect.value, effect.key].forEach(note);
    if (effect.does === "call") [effect.over, effect.event, ...(effect.arguments ?? [])].forEach(note);
    const isRelease = effect.does === "spend" && effect.state.kind === "closed";
    if (on.length === 1 && (effect.does === "use" || isRelease)) described.add(on[0]);
  }
  const kept = new Set(
    [...mentioned].filter(
      (root) =>
        !described.has(root) || contract.effects.some(({ does, on }) => does !== "use" && on[0] === root),
    ),
  );
  const givesResult = contract.effects.some(
    ({ does, on }) => (does === "make" || does === "store") && on[0] === RESULT && on.length === 1,
  );
  plans.set(contract, (plan = { contract, mentioned, described, kept, givesResult }));
  return plan;
}

export function callUnseen(
  run: Run,
  op: Op<"call">,
  binding: Binding,
  stated: Contract,
  isDeclared: boolean,
): Value {
  const { contract, mentioned, described, kept, givesResult } = planOf(stated);
  const { receiver, key, trail } = binding;
  const needs: Value[] = [];
  if (op.isDiscarded && contract.throws !== false) run.works = true;
  if (receiver && op.form === "call") {
    const at = { node: receiver.node! };
    if (isDeclared && contract.throws !== false && sole(receiver.value)?.isOutside) run.works = true;
    use(run, receiver.value, {
      access: isDeclared ? "run" : "call",
      member: key,
      trail: at,
      name: receiver.name,
    });
    if (!isDeclared) keepContents(run, receiver.value, at);
    if (!mentioned.has("this")) needs.push(receiver.value);
    if (op.marked?.some(({ on }) => on[0] === "this") && !mentioned.has("this"))
      keep(run, receiver.value, "stored", at);
  } else if (binding.callee && !isDeclared && op.form === "call") useAsFunction(run, binding.callee, trail);
  binding.arguments.forEach(({ value, node, name }, position) => {
    if (sole(value)?.isConstant) return;
    const at = { node: node! };
    if (!described.has(position)) {
      use(run, value, { access: "read", trail: at, name });
      readLiteral(run, value, node);
    }
    if (!kept.has(position)) needs.push(value);
    if (mentioned.has(position)) return;
    const marked = op.marked?.find(({ on }) => on[0] === position);
    if (marked?.does !== "borrow") keep(run, value, marked ? "given" : "handed", at);
  });
  for (const value of binding.spread ?? []) keep(run, value, "handed", trail);
  if (!isDeclared && op.node.kind === "Call" && entersModule(run.project, op.node)) grow(run, trail, TRUE);
  return apply(
    run,
    contract,
    givesResult || contract.defers ? binding : { ...binding, result: unknownResult(run, op, binding, needs) },
    op.isAwaited,
  );
}

/** What is written into a literal for the call is given to it as much as an argument is. */
function readLiteral(run: Run, value: Value, node: Node | undefined): void {
  const read = (key: string, given: Node | undefined): void => {
    if (given?.kind === "Name" || given?.kind === "Member")
      use(run, field(run, value, key), { access: "read", trail: { node: given } });
    else if (given?.kind === "Object" || given?.kind === "Array")
      readLiteral(run, field(run, value, key), given);
  };
  for (const member of node?.kind === "Object" ? node.members : [])
    if (member.kind === "Property" && member.key !== undefined) read(member.key, member.value);
  for (const [at, element] of node?.kind === "Array" ? node.elements.entries() : []) {
    if (element?.kind === "Spread") return;
    read(String(at), element);
  }
}

function unknownResult(
  run: Run,
  op: Op<"call">,
  { callee, arguments: values }: Binding,
  needs: readonly Value[],
): Value {
  const result = op.form === "new" ? run.object(op.node, {}) : run.unknown(op.node);
  result.operands = needs;
  // If it is a promise, nothing waits for it. Its type is asked only if a scope ends what it was given.
  if (run.hasScopes && !op.isAwaited && needs.some((value) => value.some(({ item }) => !item.isOutside))) {
    const waiting = run.flag();
    run.tasks.push({ waiting, node: op.node, how: "floating", needs: result.alone });
    run.raise(waiting, TRUE, { node: op.node });
  }
  if (needs.some((value) => value.some(({ item }) => item.shape.isYield)) && op.form !== "new")
    result.shape = { isYield: true, mayBeAbsent: true };
  else if (op.key === "clone" && values.length === 0) result.shape = { isCopy: true, mayBeAbsent: true };
  // A test that we cannot see into gives the same answer when it is made again on the same values.
  if (
    op.isDiscarded ||
    op.isAwaited ||
    op.form === "new" ||
    values.length === 0 ||
    !callee ||
    calleeName(op.node as Call) === undefined
  )
    return result.alone;
  const things = [callee, ...values.map(({ value }) => value)].map((value) => sole(run.possible(value)));
  if (!things.includes(undefined)) result.twin = termOf(run, "call", things as Thing[]);
  return result.alone;
}
