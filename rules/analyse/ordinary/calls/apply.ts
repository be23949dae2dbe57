/** Applies a contract to a call, whichever source it came from. */
import type { Node } from "../../../compiler/tree.js";
import { THROWN, type Condition, type Contract, type Effect } from "../../../contracts/contract.js";
import { CALLS } from "../../../contracts/states.js";
import { FALSE, TRUE, type Guard } from "../../machine/logic.js";
import type { Exit, Thing, Value } from "../../machine/things.js";
import { settle } from "../questions/owed.js";
import type { Run } from "../run.js";
import { checkLeftRunning } from "../timing/late-uses.js";
import { settled, suspend } from "../timing/tasks.js";
import { setThrown } from "../timing/thrown.js";
import { Application, type Binding } from "./application.js";
import { perform } from "./effects.js";

/** Gives the result or, for a call that is awaited, what the result promises. */
export function apply(run: Run, contract: Contract, binding: Binding, isAwaited = false): Value {
  const app = new Application(run, contract, binding);
  const { effects, defers, isQuiet } = contract;
  const { node } = binding.trail;
  run.works ||= !!contract.works;
  if (!defers) {
    const isThrower = contract.returns === false && !binding.isVisible;
    const result = conclude(app, effects, isThrower ? "throw" : "call", node);
    const isSafe = !!isQuiet || (contract.throws === false && !contract.isComplete);
    for (const { item } of result) {
      if (item.node !== node) continue;
      item.isQuiet = isSafe;
      item.receiver = binding.receiver?.value[0]?.item;
    }
    if (!isAwaited || run.isDead) return result;
    if (!binding.isScoped) suspend(run);
    return settled(run, result, binding.trail, isQuiet);
  }
  // A summary says when a generator's body runs by calling it lazy; a model, by marking what comes later.
  const isLater = (effect: Effect): boolean =>
    !!effect.isLater || (defers === "generator" && !!contract.isComplete);
  const [now, later] = [effects.filter((effect) => !isLater(effect)), effects.filter(isLater)];
  if (!isAwaited || defers === "generator") return deferred(app, now, later);
  for (const effect of now) if (effect.onReturn === undefined && !run.isDead) perform(app, effect);
  if (run.isDead) return app.result;
  if (!binding.isScoped) resumeLater(app);
  return conclude(app, [...now.filter(({ onReturn }) => onReturn !== undefined), ...later], "await", node);
}

/** What comes after a suspension sees what other code may have refilled meanwhile. */
function resumeLater(app: Application): void {
  const { run } = app;
  const { values } = run.state;
  suspend(run);
  if (run.state.values !== values && app.entry.values === values)
    app.entry = { ...app.entry, values: run.state.values };
}

/** Performs effects, and leaves by a throw or a return as the contract says. */
function conclude(app: Application, effects: readonly Effect[], how: Exit, node: Node): Value {
  const { run, contract, binding } = app;
  const owedBefore =
    contract.isComplete && !binding.isVisible ? run.debts.map(({ owed }) => run.when(owed)) : [];
  const heldBefore = owedBefore.map((_, at) => run.debts[at]!.thing.holders?.length ?? 0);
  const performAll = (onReturn: boolean | undefined): void => {
    for (const effect of effects) if (effect.onReturn === onReturn && !run.isDead) perform(app, effect);
  };
  const { state: start } = run;
  performAll(undefined);
  if (run.isDead) return app.result;
  const throws = wayOut(app, contract.throws);
  if (throws !== FALSE) {
    run.aside(() => {
      run.assume(throws);
      // What a helper has got from a callback or a promise of its caller's is not the caller's until it returns.
      if (effects.some(({ trail }) => trail) && !binding.isVisible)
        for (const { owed } of run.debts) if (run.when(owed, start) === FALSE) run.lower(owed);
      performAll(false);
      const thrown = app.locals.get(THROWN);
      if (thrown) setThrown(run, thrown);
      if (!run.isDead)
        run.throwWhen(TRUE, contract.isQuiet ? "release" : how, node, binding.receiver?.value[0]?.item);
    });
  }
  run.assume(wayOut(app, contract.returns));
  performAll(true);
  // A helper that only sometimes takes a resource over may know something that we do not.
  owedBefore.forEach((before, at) => {
    const debt = run.debts[at]!;
    const after = run.when(debt.owed);
    const isSometimesHeld = debt.thing.holders?.slice(heldBefore[at]).some((cell) => {
      const held = run.read(cell).find(({ item }) => item === debt.thing)?.guard ?? FALSE;
      return run.may(run.logic.and(after, held)) && run.may(run.logic.without(after, held));
    });
    if (isSometimesHeld || (before !== after && run.may(run.logic.without(before, after))))
      settle(run, debt.thing, TRUE, debt.isOnlyCarried);
  });
  return app.result;
}

function wayOut(app: Application, condition: Condition | undefined): Guard {
  const { firstTests, subjects } = app.run;
  const { length } = subjects;
  const guard = app.holds(condition);
  for (let level = length; level < subjects.length; level++)
    if (subjects[level]) firstTests[level]!.isOfWayOut = true;
  return guard;
}

/** The promise of a call that is not awaited on the spot, or its generator. */
function deferred(app: Application, now: readonly Effect[], later: readonly Effect[]): Value {
  const { run, contract, binding } = app;
  let returns: Guard | undefined;
  for (const effect of now) {
    if (effect.onReturn !== false && !run.isDead)
      perform(app, effect, effect.onReturn ? (returns ??= app.holds(contract.returns)) : TRUE);
  }
  const isLazy = contract.defers === "generator";
  const promise = run.object(app.callNode, { runsOnce: isLazy && !!contract.isComplete });
  const needs: Value[] = [];
  const mentions = new Map<Thing, Node>();
  for (const effect of later) {
    const [root] = effect.on;
    // What it will assign, it may have assigned already.
    if (effect.does === "store" && !isLazy && (typeof root !== "string" || root === "this"))
      perform(app, { ...effect, value: undefined });
    if (effect.does === "store" || effect.does === "make" || (typeof root === "string" && root[0] === "#"))
      continue;
    needs.push(app.resolve(effect.on));
    for (const { item } of binding.isVisible && effect.trail ? needs.at(-1)! : [])
      if (!mentions.has(item)) mentions.set(item, effect.trail!.node);
    if (effect.does === "await") chain(run, needs.at(-1)!, !!effect.each);
  }
  const pending = run.flag();
  const finish = (node: Node): Value => {
    const again = app.resumed({ ...binding, isScoped: false });
    again.entry = app.entry;
    again.firstThing = app.firstThing;
    return conclude(again, [...now.filter(({ onReturn }) => onReturn === false), ...later], "await", node);
  };
  const acquires =
    later.some(({ does }) => does === "acquire") ||
    needs.some((value) => value.some(({ item }) => item.deferred?.acquires));
  promise.deferred = {
    isLazy,
    acquires,
    callsLater: later.some((effect) => effect.does === "use" && CALLS.includes(effect.access)),
    pending,
    needs,
    mentions,
    finish,
    value: undefined,
    isChained: false,
    isShared: false,
  };
  promise.isQuiet = !!contract.isQuiet || contract.throws === false;
  run.raise(pending, TRUE, binding.trail);
  run.promises.push(promise);
  if (!isLazy && later.length > 0) {
    const waiting = run.flag();
    const perform = (): void => {
      if (run.spent.length > 0) run.under(run.when(pending), () => checkLeftRunning(app, later));
      settled(run, promise.alone, binding.trail);
    };
    run.tasks.push({ waiting, node: binding.trail.node, how: "floating", needs: promise.alone, perform });
    run.raise(waiting, TRUE, binding.trail);
  }
  return promise.alone;
}

/** A promise that another waits for has its turn when that one does. */
function chain(run: Run, value: Value, each: boolean): void {
  const things = value.flatMap(({ item }) =>
    each ? [...(item.cells?.values() ?? [])].flatMap((cell) => run.read(cell)) : item.alone,
  );
  for (const { item } of things) {
    if (!item.deferred) continue;
    item.deferred.isChained = true;
    for (const task of run.tasks) if (task.needs[0]?.item === item) run.lower(task.waiting);
  }
}
