/** Finds the contract of a call, and applies it. */
import type { Declaration } from "../../../compiler/declaration.js";
import { contains, receiverOf } from "../../../compiler/syntax.js";
import type { Call, Class, FunctionNode, Member } from "../../../compiler/tree.js";
import { accessorOf } from "../../../contracts/accessors.js";
import { isSaidToAcquire } from "../../../contracts/acquisitions.js";
import { isPath, UNSEEN, type Contract } from "../../../contracts/contract.js";
import { declaredContractOf } from "../../../contracts/declared.js";
import { conventionsOf } from "../../../contracts/modelled.js";
import { resourceOf } from "../../../contracts/resources.js";
import { statedContractOf } from "../../../contracts/stated.js";
import { baseOf, classNamedBy, methodOf, targetsOf } from "../../../contracts/targets.js";
import { mayBeDeclared } from "../../../contracts/vocabulary.js";
import type { Op } from "../../../graph/graph.js";
import { LISTENS } from "../../../models/conventions.js";
import { TRUE } from "../../machine/logic.js";
import { FALSE_POINT, UNDEFINED_POINT } from "../../machine/points.js";
import { sole, type Environment, type Thing, type Value } from "../../machine/things.js";
import { agreed } from "../../summaries/agreement.js";
import { use } from "../questions/spent.js";
import { keyOf, scopeKeyOf, type Run } from "../run.js";
import { cancel, onTheSide, settled, suspend } from "../timing/tasks.js";
import { field, typeOfThing } from "../values/heap.js";
import { keep } from "../values/keeping.js";
import { isReassignable } from "../values/volatility.js";
import type { Binding } from "./application.js";
import { apply } from "./apply.js";
import { isBound, unbound } from "./bound.js";
import { bindingFor, callCallers, forEachCallee, invoke, isCallersFunction } from "./callbacks.js";
import { acquireIfResource, dispose, endByName, reviveIfReopened } from "./disposal.js";
import { summariesAt, summaryAt } from "./following.js";
import { entersModule } from "./growth.js";
import { acquireByHabit, onlyLendsReceiver } from "./habits.js";
import { callUnseen } from "./unseen.js";
import { unwrappedCallee } from "./wrappers.js";

export function performCall(run: Run, op: Op<"call">, binding: Binding): Value {
  const { callee } = binding;
  return callee?.some(({ item }) => isBound(item))
    ? forEachCallee(run, callee, (one) =>
        performPlainCall(run, op, unbound(run, one, { ...binding, callee: one.alone })),
      )
    : performPlainCall(run, op, binding);
}

function performPlainCall(run: Run, op: Op<"call">, binding: Binding): Value {
  const { project } = run;
  const { node, form } = op;
  if (form === "dispose") return dispose(run, binding);
  if (form === "get" || form === "set") {
    const accessor = accessorOf(project, node as Member, form) as FunctionNode | Contract;
    return apply(run, "effects" in accessor ? accessor : summaryAt(run, accessor, binding), binding);
  }
  if (form === "listen") {
    if (sole(binding.arguments[1]!.value)?.isConstant || isHandlerFor(run.node, op.key))
      cancel(run, binding.trail, TRUE);
    return apply(run, LISTENS, binding);
  }
  if (form === "new" && binding.receiver) return constructBase(run, op, binding);
  if (!binding.callee) return apply(run, UNSEEN, binding);

  const call = node as Call;
  const isKnown = mayBeDeclared(project, call);
  // The program may have put a function of its own in the place of a platform's method.
  const patch =
    binding.receiver && sole(binding.receiver.value)?.isWritten
      ? sole(run.possible(binding.callee))
      : undefined;
  if (patch?.shape.closure && isKnown && declaredContractOf(project, call))
    return callClosure(run, op, patch, { ...binding, receiver: undefined });
  if (isKnown && (declaredContractOf(project, call) || isSaidToAcquire(project, call)))
    return callUnseen(run, op, binding, statedContractOf(project, call), !!declaredContractOf(project, call));
  if (form === "new") {
    const made = isKnown ? classNamedBy(project, call.callee) : undefined;
    return made
      ? construct(run, made, binding)
      : callUnseen(run, op, binding, statedContractOf(project, call), false);
  }
  const callees = unwrappedCallee(run, run.possible(binding.callee));
  if (!callees.some(({ item }) => item.shape.closure))
    return callByDeclaration(
      run,
      op,
      onlyLendsReceiver(run, op, binding) ? { ...binding, isReceiverLent: true } : binding,
      isKnown,
    );
  return forEachCallee(run, callees, (one) => {
    const own = { ...binding, callee: one.alone };
    return one.shape.closure ? callClosure(run, op, one, own) : callByDeclaration(run, op, own, isKnown);
  });
}

/** Whether a function is itself assigned to such a member as `onmessage`, and so takes itself back by assigning another. */
function isHandlerFor({ parent }: FunctionNode, key: string | undefined): boolean {
  return parent.kind === "Assign" && parent.target.kind === "Member" && parent.target.key === key;
}

function callClosure(run: Run, op: Op<"call">, closure: Thing, binding: Binding): Value {
  const contract = summaryAt(run, closure.shape.closure!.node, binding);
  const result = callFunction(run, op, contract, bindingFor(run, closure, binding));
  if (op.isAwaited && !run.isDead) acquireByHabit(run, op.node as Call, [contract], result);
  return result;
}

function callByDeclaration(run: Run, op: Op<"call">, binding: Binding, isKnown: boolean): Value {
  const { project } = run;
  const call = op.node as Call;
  const targets = isKnown ? targetsFor(run, call, binding) : [];
  const environment = targets.length === 1 ? environmentFor(run, targets[0]!, binding) : undefined;
  const contracts = targets.length > 0 ? summariesAt(run, targets, binding) : [];
  // A method that only throws is waiting to be overridden.
  const real = binding.receiver
    ? contracts.filter(
        ({ returns }, at) => returns !== false || targets[at]!.role !== "method" || isStatic(targets[at]!),
      )
    : contracts;
  if (real.length > 0) {
    const result = callFunction(run, op, agreed(real), {
      ...binding,
      environment: environment ?? run.environment,
    });
    if (op.isAwaited && !run.isDead) acquireByHabit(run, call, real, result);
    return result;
  }
  const stated = statedContractOf(project, call);
  const callee = sole(run.possible(binding.callee!));
  if (
    stated === UNSEEN &&
    callee &&
    isCallersFunction(callee) &&
    isKnown &&
    mayBeGiven(run, call) &&
    !entersModule(project, call)
  ) {
    if (binding.receiver)
      use(run, binding.receiver.value, {
        access: "run",
        member: op.key,
        trail: { node: binding.receiver.node! },
      });
    for (const value of binding.spread ?? []) keep(run, value, "handed", binding.trail);
    const result = callCallers(
      run,
      callee,
      binding.arguments.map(({ value }) => value),
      binding.trail,
    );
    if (op.isAwaited && !run.isDead) suspend(run);
    return op.isAwaited && !run.isDead ? settled(run, result, binding.trail) : result;
  }
  return endByName(run, op, binding, () => callUnseen(run, op, binding, stated, false));
}

function isStatic({ parent }: FunctionNode): boolean {
  return parent.kind === "Property" && parent.isStatic;
}

/** Whether the callee is a parameter, a variable, or a field of the project's that holds a function. */
function mayBeGiven({ project }: Run, call: Call): boolean {
  if (!receiverOf(call)) return true;
  const declarations = project.program.symbolOf(call.callee)?.declarations ?? [];
  const isOption = ({ kind, owner }: Declaration): boolean =>
    kind === "methodSignature" && owner?.kind === "typeLiteral" && call.arguments.length > 0;
  return declarations.some(
    (each) =>
      each.origin === "project" && (each.kind === "property" || each.kind === "parameter" || isOption(each)),
  );
}

function targetsFor(run: Run, call: Call, { receiver, key }: Binding): readonly FunctionNode[] {
  const object = receiver && sole(run.possible(receiver.value));
  const isSuper = receiver?.node?.kind === "This" && receiver.node.isSuper;
  const exact =
    object?.shape.instanceOf && key !== undefined && !isSuper
      ? methodOf(run.project, object.shape.instanceOf, key)
      : undefined;
  if (exact) return [exact];
  const targets = targetsOf(run.project, call);
  const isField = targets.some(({ parent }) => parent.kind === "Property" && parent.form === "value");
  const isReplaced =
    isField &&
    key !== undefined &&
    isReassignable(run.project, { key, type: () => object && typeOfThing(run, object) }, run.node);
  return isReplaced ? [] : targets;
}

/** A method that is a closure finds its variables in its object, unless they are those of the function in hand. */
function environmentFor(
  run: Run,
  target: FunctionNode,
  { receiver, callee }: Binding,
): Environment | undefined {
  const owners: FunctionNode[] = [];
  for (
    let owner = target.outer;
    owner && owner.role !== "topLevel" && !contains(owner, run.node);
    owner = owner.outer
  )
    owners.push(owner);
  const isOwnField =
    target.role === "arrow" && target.parent.kind === "Property" && target.parent.parent.kind === "Class";
  if (isOwnField && !owners.includes(target.outer!)) owners.unshift(target.outer!);
  const object = sole(run.possible(receiver?.value ?? callee!));
  return owners.reduceRight(
    (outer: Environment | undefined, owner) => {
      const holder = (object && sole(field(run, object.alone, scopeKeyOf(owner)))) ?? run.unknown();
      const scope = holder.isConstant ? run.unknown() : holder;
      if (isOwnField && owner === target.outer && receiver)
        run.fill(run.cell(scope, keyOf(owner.self!), owner.self), receiver.value);
      return { owner, holder: scope, outer };
    },
    owners.length > 0 ? run.environment : undefined,
  );
}

/** Calls a function of the program. */
function callFunction(run: Run, op: Op<"call">, contract: Contract, binding: Binding): Value {
  const { receiver, key, trail } = binding;
  const call = op.node as Call;
  for (const value of binding.spread ?? []) keep(run, value, "handed", trail);
  if (!contract.isComplete) return callUnseen(run, op, binding, contract, false);
  assumePresent(run, contract, binding);
  if (receiver && !reviveIfReopened(run, contract, binding))
    use(run, receiver.value, {
      access: contract.works ? "run" : "ask",
      member: key,
      trail: { node: receiver.node! },
      name: receiver.name,
    });
  // An emitter of the project's own runs its listeners from somewhere that its `on` does not show.
  for (const convention of conventionsOf(run.project, call)) {
    const effects = convention.effects.filter(
      ({ does, on }) =>
        does === "cancel" ||
        (does === "call" && !contract.effects.some((own) => own.does === does && own.on[0] === on[0])),
    );
    if (effects.length > 0 && key !== undefined) apply(run, { effects, throws: false }, binding);
  }
  const result = endByName(run, op, binding, (isRelease) =>
    apply(run, isRelease ? { ...contract, isQuiet: true } : contract, binding, op.isAwaited),
  );
  const only = sole(result);
  if (only?.shape.closure && !run.isDead) tryWrapped(run, only, binding);
  if (only?.shape.isCopy && !only.debt && !only.holders && !run.isDead) acquireIfResource(run, only, trail);
  // What is made only to be asked for another of its kind lives on in that one.
  if (
    receiver?.node?.kind === "Call" &&
    receiver.node.isNew &&
    receiver.value.some(({ item }) => item.debt) &&
    resourceOf(run.project, run.project.program.typeOf(call))
  )
    keep(run, receiver.value, "doubted", trail);
  return result;
}

/** A function that is made of another may be wrong as a whole, and be called only by code that we cannot see. */
function tryWrapped(run: Run, made: Thing, { arguments: given, trail }: Binding): void {
  const wraps = given.some(({ value }) => value !== made.alone && sole(value)?.shape.closure);
  const { node } = made.shape.closure!;
  if (!wraps || run.side || made.environment === run.environment || !run.engine.isLoud(node)) return;
  // One that only sometimes uses its argument up may know when the other does not need it.
  if (
    run.engine.summaryOf(node, 0, []).effects.some(({ does, when }) => does === "spend" && when === undefined)
  )
    onTheSide(run, "unknown", () => void invoke(run, made.alone, [], trail), false);
}

/** Where leaving an argument out makes the callee release something, the argument's type says whether it is there. */
function assumePresent(run: Run, { effects }: Contract, binding: Binding): void {
  for (const effect of effects) {
    const subject =
      effect.does === "spend" &&
      typeof effect.when === "object" &&
      "cuts" in effect.when &&
      effect.when.subject;
    const given =
      subject && isPath(subject) && subject.length === 1 && binding.arguments[subject[0] as number];
    const thing = given && given.node && sole(given.value);
    if (!thing || thing.point !== undefined) continue;
    if (
      run.project.program
        .typeOf(given.node!)
        .members.every(({ kind }) => /^(?:number|string|object)$/.test(kind))
    )
      run.assume(run.logic.not(run.within(thing, [UNDEFINED_POINT, FALSE_POINT])));
  }
}

function construct(run: Run, made: Class, binding: Binding): Value {
  const instance = run.object(binding.trail.node, { instanceOf: made });
  const own = { ...binding, receiver: { value: instance.alone }, environment: run.environment };
  const contract = summaryAt(run, made.construct, own);
  for (const value of [
    ...(binding.spread ?? []),
    ...(contract.isComplete ? [] : binding.arguments.map(({ value }) => value)),
  ])
    keep(run, value, "handed", binding.trail);
  apply(run, contract, own);
  // A constructor that passes `this` on may have registered it with an owner.
  const isShared = contract.effects.some(
    (effect) =>
      (effect.does === "keep" && effect.on.join() === "this" && effect.how !== "doubted") ||
      (effect.does === "store" && isStoreOfThis(effect)),
  );
  if (!isShared && !run.isDead) acquireIfResource(run, instance, binding.trail);
  return instance.alone;
}

function isStoreOfThis({
  on: [root],
  value = [],
}: Extract<Contract["effects"][number], { does: "store" }>): boolean {
  return (
    root !== "this" &&
    typeof root !== "string" &&
    value.some((each) => Array.isArray(each.value) && each.value.join() === "this")
  );
}

/** `super(…)`, written or not. */
function constructBase(run: Run, op: Op<"call">, binding: Binding): Value {
  let owner = run.node;
  while (owner.role === "arrow") owner = owner.outer!;
  const base = owner.parent.kind === "Class" ? baseOf(run.project, owner.parent) : undefined;
  const contract = base && summaryAt(run, base.construct, binding);
  if (contract?.isComplete) return apply(run, contract, { ...binding, environment: run.environment });
  const declared = op.node.kind === "Call" ? declaredContractOf(run.project, op.node) : undefined;
  const effects = declared?.effects.filter(({ on: [root] }) => typeof root === "number") ?? [];
  return callUnseen(run, op, binding, effects.length > 0 ? { effects } : UNSEEN, false);
}
