/** Functions as values: calling one, and handing one to something that calls it. */
import { contains, wrapped } from "../../../compiler/syntax.js";
import type { FunctionNode } from "../../../compiler/tree.js";
import { owedBy } from "../../../contracts/callbacks.js";
import { UNSEEN, type CallAction, type Effect, type Trail } from "../../../contracts/contract.js";
import { framesIn, MESSAGE } from "../../../contracts/frames.js";
import { memberName } from "../../../graph/places.js";
import { EVENT_SOURCES } from "../../../models/conventions.js";
import { TRUE } from "../../machine/logic.js";
import { sole, type Thing, type Value } from "../../machine/things.js";
import { lendTo } from "../questions/lending.js";
import { acquire } from "../questions/owed.js";
import { use, useAsFunction } from "../questions/spent.js";
import type { Callback } from "../records.js";
import type { Run } from "../run.js";
import { assumeNotPicked, hasEvents, startTurn } from "../timing/repeats.js";
import { abandon, onTheSide, settled, suspend } from "../timing/tasks.js";
import { hasSeveral, someElement } from "../values/collections.js";
import { existing, field, logExact } from "../values/heap.js";
import { keep } from "../values/keeping.js";
import { Application, type Binding } from "./application.js";
import { apply } from "./apply.js";
import { RECEIVER, unbound } from "./bound.js";
import { perform } from "./effects.js";
import { summaryAt } from "./following.js";
import { asClosure } from "./methods.js";

/** A function that is written where it is used, rather than reached by a name. */
function isVisible(run: Run, closure: Thing): boolean {
  const { node } = closure.shape.closure!;
  return (
    closure.environment === run.environment &&
    contains(run.node, node) &&
    wrapped(node).parent.kind !== "Declare"
  );
}

export function bindingFor(run: Run, closure: Thing, binding: Binding): Binding {
  const value = existing(run, closure, RECEIVER);
  const receiver = value.length > 0 ? { value } : binding.receiver;
  return { ...binding, receiver, environment: closure.environment, isVisible: isVisible(run, closure) };
}

export function invoke(run: Run, callee: Value, given: readonly Value[], trail: Trail): Value {
  return forEachCallee(run, callee, (one) => invokeThing(run, one, given, trail));
}

/** Calls each function that a value may be, on the paths where it is that one. */
export function forEachCallee(run: Run, callee: Value, call: (one: Thing) => Value): Value {
  let result: Value | undefined;
  for (const { guard, item } of run.possible(callee)) {
    run.under(guard, () => {
      const value = call(item);
      result = result ? run.select(guard, value, result) : value;
    });
  }
  return result ?? run.unknown().alone;
}

function invokeThing(run: Run, callee: Thing, given: readonly Value[], trail: Trail): Value {
  if (callee.isConstant) return run.constant(undefined);
  if (run.isGlobal(callee) && callee.home!.key === "Boolean" && given[0])
    return run.boolean(run.truth(given[0]));
  const binding = { arguments: given.map((value) => ({ value })), isOpen: true, trail };
  const inner = unbound(run, callee, binding);
  if (inner !== binding) {
    keep(run, inner.receiver?.value ?? [], "handed", trail);
    return invoke(
      run,
      inner.callee!,
      inner.arguments.map(({ value }) => value),
      trail,
    );
  }
  const { closure } = callee.shape;
  const own = closure && bindingFor(run, callee, binding);
  const contract = own && summaryAt(run, closure.node, own);
  if (contract?.isComplete) return run.noteResult(trail.node, apply(run, contract, own!));
  if (closure) keep(run, callee.alone, "doubted", trail);
  if (isCallersFunction(callee)) return callCallers(run, callee, given, trail);
  useAsFunction(run, callee.alone, trail);
  for (const value of given) {
    use(run, value, { access: "read", trail });
    keep(run, value, "handed", trail);
  }
  return apply(run, UNSEEN, binding);
}

/** A function that the caller supplies, and may know more about. */
export function isCallersFunction({ isOutside, root, home }: Thing, depth = 0): boolean {
  if (!isOutside) return false;
  if (root !== undefined)
    return (
      typeof root === "number" ||
      root === "this" ||
      (typeof root === "object" && root.owner.role !== "topLevel")
    );
  return depth < 2 && isCallersFunction(home!.owner, depth + 1);
}

/** Logs the call for the caller to make. Here it is unseen code. */
export function callCallers(
  run: Run,
  callee: Thing,
  given: readonly Value[],
  trail: Trail,
  terms?: Pick<CallAction, "owes" | "lends">,
): Value {
  const [result, fails] = [run.unknown(trail.node.kind === "Call" ? trail.node : undefined), run.unknown()];
  run.works = true;
  for (const value of given) {
    use(run, value, { access: "read", trail, isOwn: true });
    keep(run, value, "handed", trail, TRUE, true);
  }
  if (run.side) {
    const timing = run.side === "unknown" ? undefined : run.side === "often" ? "often" : "later";
    if (timing)
      run.log.push({
        action: { does: "call", timing },
        thing: callee,
        trail,
        isLate: false,
        flag: undefined,
        guard: run.path,
      });
    for (const value of [callee.alone, ...given]) keep(run, value, timing ? "doubted" : "handed", trail);
    run.throwWhen(TRUE, "call", trail.node);
    return result.alone;
  }
  for (const { item } of given.flat()) if (!item.isConstant) run.relayed.add(item);
  result.isCallers = true;
  result.operands = given;
  logExact(run, callee, { does: "call", timing: "now", ...terms }, TRUE, trail, { given, result, fails });
  const failed = run.truth(fails.alone);
  run.throwWhen(failed, "call", trail.node);
  run.assume(run.logic.not(failed));
  return result.alone;
}

export function callBack(run: Run, given: Callback): Value {
  const callback = mayBeOwed(given) ? { ...given, callee: asClosure(run, given.callee) } : given;
  const { timing, trail } = callback;
  const callee = run.possible(callback.callee);
  if (timing === "now") return runOnce(run, callback, undefined);
  const only = sole(callee);
  if (only && isCallersFunction(only) && !only.shape.closure) return passOn(run, only, callback);
  if (timing === "each") return runForEach(run, callback);
  if (callee.some(({ item }) => item.shape.closure)) schedule(run, callback);
  else for (const value of [callee, ...callback.given(undefined)]) keep(run, value, "handed", trail);
  return run.unknown().alone;
}

/** The caller's function is handed on, so the caller hears when it runs. */
function passOn(run: Run, callee: Thing, callback: Callback): Value {
  const { timing, searches, owes, trail, over, event } = callback;
  const action = { does: "call", timing, searches, owes } as const;
  const given = over ? [] : callback.given(undefined);
  for (const value of [...given, ...(over ? [over] : [])]) keep(run, value, "handed", trail, TRUE, !run.side);
  if (run.side) keep(run, callee.alone, "handed", trail);
  else logExact(run, callee, action, TRUE, trail, { given, over, event });
  if (timing === "each") run.throwWhen(TRUE, "call", trail.node);
  return run.unknown().alone;
}

function mayBeOwed({ owes, event }: Callback): boolean {
  return !!owes || (!!event && sole(event)?.constant === MESSAGE);
}

/** Puts what the callback has to release among its arguments. The frames in a message are its listener's. */
function handOver(run: Run, { callee, owes, trail }: Callback, given: Value[]): void {
  const { position = 0, resource: stated = "by type", unless, releasedBy } = owes ?? {};
  const closure = sole(callee);
  const parameter = closure?.shape.closure?.node.parameters[position]?.target;
  if (!parameter || owedBy(run.project, closure.shape.closure!.node)) return;
  const owed =
    stated === "by type" ? framesIn(run.project, parameter, !owes) : [{ keys: [], resource: stated }];
  while (owed.length > 0 && given.length <= position) given.push(run.unknown().alone);
  for (const { keys, resource } of owed) {
    const thing = run.object(keys.length === 0 ? parameter : undefined, { resource });
    thing.name =
      keys.reduce(memberName, parameter.kind === "Name" ? parameter.name : undefined) ?? keys.at(-1);
    while (given.length < (releasedBy ?? 0)) given.push(run.unknown().alone);
    if (keys.length === 0) given[position] = given[releasedBy ?? position] = thing.alone;
    else
      run.fill(
        run.cell(
          sole(keys.slice(0, -1).reduce((outer, key) => field(run, outer, key), given[position]!))!,
          keys.at(-1)!,
        ),
        thing.alone,
      );
    const guard = unless === undefined ? TRUE : run.logic.not(run.truth(given[unless]!));
    acquire(run, thing.alone, resource, isVisible(run, closure) ? { node: parameter } : trail, guard);
  }
}

/** One run, with what the callback is lent or owes. */
function runOnce(
  run: Run,
  callback: Callback,
  element: Value | undefined,
  more: readonly Value[] = [],
): Value {
  const { callee, owes, lends, trail } = callback;
  const given = [...callback.given(element), ...more];
  const only = owes || lends ? sole(run.possible(callee)) : undefined;
  // Only the caller can hold its own function to these terms.
  if (only && isCallersFunction(only) && !only.shape.closure)
    return callCallers(run, only, given, trail, { owes, lends });
  if (mayBeOwed(callback)) handOver(run, callback, given);
  const call = (): Value => invoke(run, callee, given, trail);
  const result = lends ? lendTo(run, only, lends, given, trail, call) : call();
  // What a handler of `then` returns is waited for, but only a promise can reject.
  const mayReject = ({ item }: Value[number]): boolean => item.point === undefined && !item.isPlain;
  const matters = run.spent.length > 0 && callback.timing === "now" && result.some(mayReject);
  const closure = matters ? sole(callee)?.shape.closure : undefined;
  const type = closure && run.project.program.signatureDeclaredBy(closure.node)?.result;
  if (type && !type.mayBePromise) for (const { item } of result) item.isPlain = true;
  return result;
}

function runForEach(run: Run, callback: Callback): Value {
  const { over, searches } = callback;
  const results = run.object(undefined, { isSealed: true });
  run.fill(run.cell(results, "length"), over ? field(run, over, "length") : run.unknown().alone);
  const once = (element: Value): void => {
    const result = runOnce(run, callback, element, over ? [run.counter(), over] : []);
    if (run.isDead) return;
    if (callback.dropsResult) abandon(run, result);
    const cell = run.cell(results, `<item ${run.thingCount++}>`);
    cell.initial = run.constant(undefined);
    run.write(cell, result);
  };

  run.under(over ? run.truth(field(run, over, "length")) : run.choice(), () => {
    const turn = startTurn(run);
    once(over ? someElement(run, over) : run.unknown().alone);
    if (run.isDead || !hasEvents(run, turn)) return;
    run.aside(() => {
      if (over) run.assume(hasSeveral(run, over));
      assumeNotPicked(run, turn, searches ? "any" : "place");
      rerun(run, turn.time, () => run.catching(() => once(run.unknown().alone)));
    });
  });
  return results.alone;
}

function rerun(run: Run, since: number, act: () => unknown): void {
  const outer = run.rerunSince;
  run.rerunSince = Math.min(outer, since);
  if (!run.isDead) act();
  run.rerunSince = outer;
}

/** Leaves a callback to run later. */
function schedule(run: Run, callback: Callback): void {
  const { timing, callee, trail, event, source } = callback;
  const early = timing === "streamed" || callback.owes ? undefined : callback.given(undefined);
  const once = (given: Thing[]): void => {
    const values = early?.length ? early : given.map(({ alone }) => alone);
    const result = runOnce(run, early ? { ...callback, given: () => values } : callback, undefined);
    if (!run.isDead) keep(run, settled(run, result, trail), "handed", trail);
  };
  const perform = (afterOne: () => void, isSecond = false): void => {
    // Its event may well tell it that another has come first.
    const argument = (): Thing => (isSecond ? run.blurred()[0]!.item : run.unknown());
    const [turn, given] = [startTurn(run), [argument(), argument()]];
    run.lower(run.cancelled);
    once(given);
    if (!run.isDead) afterOne();
    if (timing === "later" || run.isDead || !hasEvents(run, turn)) return;
    run.assume(run.logic.not(run.when(run.cancelled)));
    // A stream that has been finished asks for no more.
    for (const { spendings = [] } of timing === "streamed"
      ? callback.given(undefined).flatMap((value) => sole(value) ?? [])
      : [])
      for (const { flag } of spendings) run.assume(run.logic.not(run.when(flag)));
    assumeNotPicked(run, turn, timing === "streamed" ? "any" : "event", given);
    suspend(run);
    rerun(run, turn.time, () => once([run.unknown(), run.unknown()]));
  };
  const waiting = run.flag();
  const closures = callee.map(({ item }) => item).filter(({ shape }) => shape.closure);
  const pass = (): void => closures.forEach((closure) => takeOver(run, closure, trail));
  const isOfStream = timing === "streamed";
  const listens =
    event || isOfStream
      ? { source: source && sole(source), event: event && sole(event)?.constant }
      : undefined;
  run.tasks.push({ waiting, node: trail.node, how: "late", needs: callee, timing, listens, perform, pass });
  run.loose.push(callee);
  if (source && closures.some(({ shape }) => looksAtSource(shape.closure!.node))) run.loose.push(source);
  run.raise(waiting, TRUE, trail);
  for (const value of early ?? []) keep(run, value, "doubted", trail);
  keep(run, callee, "doubted", trail);
}

/** A listener can get at what it listens to without naming it. */
function looksAtSource({ self, nodes }: FunctionNode): boolean {
  return (
    !!self?.references.length ||
    nodes.some(
      (node) => (node.kind === "Member" || node.kind === "PatternMember") && EVENT_SOURCES.includes(node.key),
    )
  );
}

/** A closure that may run at any time may do at any time what it does to shared things. */
function takeOver(run: Run, closure: Thing, trail: Trail): void {
  const binding = bindingFor(run, closure, { arguments: [], isOpen: true, trail });
  const contract = summaryAt(run, closure.shape.closure!.node, binding);
  const app = new Application(run, contract, binding);
  for (const effect of contract.effects) {
    const weakened = typeof effect.on[0] === "object" && weaken(effect);
    if (weakened) perform(app, { ...weakened, on: effect.on } as Effect);
  }
}

function weaken(effect: Effect): Partial<Effect> | undefined {
  if (effect.does === "store" || effect.does === "unlock" || effect.does === "reorder")
    return { does: effect.does };
  const takes =
    (effect.does === "spend" && effect.state.releases) ||
    (effect.does === "keep" && effect.how !== "doubted");
  return takes ? { does: "keep", how: "stored" } : undefined;
}

/** A closure that is handed to unseen code is tried once, here, and then taken to run at any time. */
export function letRun(run: Run, closure: Thing, trail: Trail): void {
  const { node } = closure.shape.closure!;
  if (run.running.has(node) || node.captures.size === 0) return;
  run.running.add(node);
  run.loose.push(closure.alone);
  if (!run.side && run.spent.length + run.locked.length > 0)
    onTheSide(run, "unknown", () => void invoke(run, closure.alone, [], trail), false);
  takeOver(run, closure, trail);
  run.running.delete(node);
}
