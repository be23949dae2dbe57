/** Does what one effect of a contract says. */
import { isAfterTry } from "../../../compiler/syntax.js";
import type { Type } from "../../../compiler/type.js";
import {
  isLocal,
  isPath,
  RESULT,
  THROWN,
  type Effect,
  type Local,
  type Shape,
  type Term,
  type Trail,
} from "../../../contracts/contract.js";
import { ENDING_NAMES } from "../../../models/conventions.js";
import { TRUE, type Guard } from "../../machine/logic.js";
import { sole, type Environment, type Value } from "../../machine/things.js";
import { lock, noteWait, unlock } from "../questions/locks.js";
import { acquire } from "../questions/owed.js";
import { revive, spend } from "../questions/spending.js";
import { use } from "../questions/spent.js";
import type { Run } from "../run.js";
import { checkUse, useLater } from "../timing/late-uses.js";
import { cancel, finish, settled, settledEach } from "../timing/tasks.js";
import { takeThrown } from "../timing/thrown.js";
import { add, addAll, isElementKey, membersOf, reorder } from "../values/collections.js";
import { capturedBy, logExact, nameOfThing, typeOfThing } from "../values/heap.js";
import { keep, keepContents, leaveUnderWay } from "../values/keeping.js";
import { walked } from "../values/listings.js";
import { assignFields } from "../values/spreads.js";
import { store } from "../values/stores.js";
import { standInFor, type Application, type Binding } from "./application.js";
import { grow } from "./growth.js";

export function perform(app: Application, effect: Effect, where: Guard = TRUE): void {
  const { run, binding } = app;
  run.budget.spend(4);
  if (isIdle(app, effect)) return;
  const guard = effect.when === undefined ? where : run.logic.and(where, app.holds(effect.when));
  if (effect.does === "call" || effect.does === "await") return performCall(app, effect, guard);
  if (guard !== TRUE && !run.may(guard)) return;
  const trail = app.trailOf(effect);
  switch (effect.does) {
    case "make":
      return put(
        app,
        effect,
        made(app, effect.shape, effect.on.length === 1 && effect.on[0] === RESULT),
        TRUE,
        trail,
      );
    case "store":
      return put(app, effect, effect.value && app.choose(effect.value), guard, trail);
    case "cancel":
      return cancel(run, trail, guard);
    case "grow":
      return grow(run, trail, guard);
    case "move":
    case "borrow":
      return;
  }
  const value = app.resolve(effect.on);
  switch (effect.does) {
    case "use": {
      if (effect.isInTurn) return checkUse(app, effect, false);
      const { access, member = effect.trail ? undefined : binding.key } = effect;
      const before = effect.trail && access !== "wait" ? app.entry : undefined;
      use(
        run,
        value,
        {
          access,
          member: effect.trail || effect.on[0] === "this" ? member : undefined,
          trail,
          name: run.spent.length + run.locked.length > 0 ? app.nameOf(effect.on) : undefined,
          before,
          isToldRelease: effect.isToldRelease && !isCleanup(binding),
        },
        guard,
      );
      if (access === "wait") noteWait(run, value, trail);
      if (effect.outlasts && !app.contract.defers) useLater(app, effect, guard);
      return access === "call" ? keepContents(run, value, trail, guard) : undefined;
    }
    case "spend":
      return effect.each
        ? spendEach(run, value, effect, trail, guard)
        : spend(
            run,
            value,
            effect.state,
            trail,
            guard,
            !!binding.isScoped && effect.state.releases && effect.state.kind !== "moved",
          );
    case "revive":
      return revive(run, value, trail, guard);
    case "acquire":
      return acquire(run, value, effect.resource, trail, guard);
    case "keep":
      return effect.lasts
        ? leaveUnderWay(run, value, binding.trail, guard)
        : keep(run, value, effect.how, trail, guard);
    case "lock":
      return lock(run, value, effect, trail, guard);
    case "unlock":
      return unlock(run, value, trail, guard);
    case "add":
      if (isSpread(app, effect.value)) return addAll(run, value, run.unknown().alone, trail, guard);
      if (effect.each) return addAll(run, value, membersAt(app, effect, effect.value), trail, guard);
      return add(
        run,
        value,
        app.evaluate(effect.value),
        effect.key && app.evaluate(effect.key),
        trail,
        guard,
      );
    case "reorder":
      return reorder(run, value, trail, guard);
    case "spread":
      return assignFields(run, value, app.resolve(effect.from), trail);
    default:
      effect satisfies never;
  }
}

/** A release is not expected to fail, whatever it does first. */
function isCleanup({ key = "", trail }: Binding): boolean {
  return ENDING_NAMES.includes(key) || isAfterTry(trail.node);
}

/** An effect on an argument that was not given, or on a constant, is none. */
function isIdle(app: Application, effect: Effect): boolean {
  if (effect.does === "keep" && app.binding.isReceiverLent && effect.on.join() === "this") return true;
  const [root] = effect.does === "add" && Array.isArray(effect.value) ? effect.value : effect.on;
  if (
    typeof root !== "number" ||
    app.binding.isOpen ||
    ((effect.does === "call" || effect.does === "await") && effect.fails)
  )
    return false;
  const given = app.binding.arguments[root];
  return !given || (effect.does !== "add" && !!sole(given.value)?.isConstant);
}

/** A built-in walks its argument, and has the members of its own receiver as they are. */
function membersAt(app: Application, { trail }: Effect, source: Term): Value {
  const value = app.evaluate(source);
  const isArgument = !trail && isPath(source) && typeof source[0] === "number";
  return isArgument ? walked(app.run, value, app.binding.trail) : value;
}

/** It is one of the arguments of a spread, of which there may be any number. */
function isSpread({ binding }: Application, term: Term): boolean {
  return !!binding.spread && isPath(term) && typeof term[0] === "number" && !binding.arguments[term[0]];
}

function made(app: Application, shape: Shape, isResult: boolean): Value {
  const { run, binding } = app;
  if (!shape.closure) {
    const thing = run.object(isResult ? app.callNode : undefined, shape);
    if (shape.mayGrow) run.growable.push(thing);
    if (shape.isSealed && !app.contract.isComplete) run.fill(run.cell(thing, "length"), run.constant(0));
    return thing.alone;
  }
  const environment = shape.closure.scopes.reduceRight((outer: Environment | undefined, [owner, local]) => {
    const holder = app.local(local)[0]!.item;
    return (holder.environment ??= { owner, holder, outer });
  }, binding.environment);
  const closure = run.closure(shape.closure.node, environment);
  // The stores that follow name its variables by their keys alone.
  capturedBy(run, closure);
  return closure.alone;
}

function put(app: Application, { on }: Effect, given: Value | undefined, guard: Guard, trail: Trail): void {
  const { run } = app;
  const [root] = on;
  const value = given ?? run.blurred();
  // What was there may be there still.
  if (!given && run.debts.length > 0) keep(run, app.resolve(on), "doubted", trail, guard, true);
  if (root === RESULT && on.length === 1 && app.contract.isComplete)
    for (const { item } of value) if (!item.isConstant) item.returnedBy ??= app.callNode;
  if (on.length === 1 && typeof root !== "object") return app.assign(root as Local, value, guard);
  if (on.length === 1)
    return store(run, run.variable(root as never, app.binding.environment), value, trail.node, guard);
  const key = on.at(-1) as string;
  for (const { guard: own, item } of run.possible(app.resolve(on, on.length - 1))) {
    if (item.isConstant) continue;
    if (isElementKey(key) && item.shape.isSealed && !item.cells?.has("length"))
      item.shape = { ...item.shape, isSealed: false };
    const cell = run.cell(item, key);
    // An object that the call has made has its fields wherever it exists at all.
    if (
      item.id >= app.firstThing &&
      !item.isOutside &&
      !item.home &&
      isLocal(root) &&
      on.length === 2 &&
      guard === TRUE &&
      !cell.initial &&
      cell.slot < 0
    )
      run.fill(cell, value);
    store(run, cell, value, trail.node, run.logic.and(guard, own));
  }
}

function spendEach(
  run: Run,
  value: Value,
  effect: Effect & { does: "spend" },
  trail: Trail,
  where: Guard,
): void {
  const { logic } = run;
  for (const { guard: own, item: list } of run.possible(value)) {
    const start = logic.and(own, where);
    const members = membersOf(run, list);
    members.forEach(({ guard, item }, at) => {
      const isRepeated = members
        .slice(0, at)
        .some((other) => other.item === item && run.must(logic.and(other.guard, guard)));
      if (isRepeated && run.may(start))
        run.findings.push({ kind: "listedTwice", ...trail, name: nameOfThing(item) });
      // An outside list is passed on whole, so that the caller spends all that it has put there.
      const isUnseen = list.isOutside && item.home?.owner === list;
      if (isUnseen) logExact(run, list, { does: "spend", state: effect.state, each: true }, start, trail);
      if (item.home?.owner !== list || isSurelyList(typeOfThing(run, list)))
        spend(run, item.alone, effect.state, trail, logic.and(start, guard), false, isUnseen);
    });
  }
}

/** Only then has it members that the run has not seen: the same argument may be an origin, or options without a list. */
function isSurelyList(type: Type | undefined): boolean {
  return !!type && type.members.every((member) => !member.isPrimitive && member.numberIndex);
}

/** A call or an await, which may fail. */
function performCall(app: Application, effect: Effect & { does: "call" | "await" }, guard: Guard): void {
  const { run } = app;
  const no = run.constant(false);
  if (effect.fails && !app.locals.has(effect.fails)) app.assign(effect.fails, no, TRUE);
  // One that is waited for only on some paths, as in a race, is not held to have been forgotten on the others.
  for (const { item } of effect.does === "await" ? app.resolve(effect.on) : [])
    if (item.deferred) item.deferred.isChained = true;
  const trail = app.trailOf(effect);
  run.under(guard, () => {
    let result: Value | undefined;
    const act = (): void =>
      void (result = effect.does === "call" ? callBack(app, effect, trail) : awaited(app, effect, trail));
    if (!effect.fails) act();
    else {
      const failed = run.catching(act);
      const done = run.state;
      const selector = run.isDead
        ? TRUE
        : failed.path === run.logic.not(TRUE)
          ? run.logic.not(TRUE)
          : run.selector(failed.path, done.path);
      run.resume(run.join(failed, done, selector));
      app.assign(effect.fails, run.boolean(selector), guard, no);
      // A model passes a failure on as it is.
      const thrown = run.exception.slot < 0 ? undefined : takeThrown(run);
      if (thrown && !effect.trail) app.assign(THROWN, thrown, run.logic.and(guard, selector));
    }
    if (effect.result && result) app.assign(effect.result, result, guard);
    // In a summary, an argument that has been awaited stands for its value.
    const [root, key] = effect.on;
    if (effect.does === "await" && effect.trail && result && typeof root === "number" && key === undefined)
      app.assign(standInFor(root), result, guard, app.resolve(effect.on));
  });
}

function callBack(app: Application, effect: Effect & { does: "call" }, trail: Trail): Value {
  const { timing, searches, owes, lends } = effect;
  return app.run.engine.callBack(app.run, {
    timing,
    searches,
    owes,
    lends,
    trail,
    callee: app.resolve(effect.on),
    over: effect.over && membersAt(app, effect, effect.over),
    // A function of the program that repeats a callback may well do so for some event.
    event: effect.event
      ? app.evaluate(effect.event)
      : effect.trail && timing === "often"
        ? app.run.unknown().alone
        : undefined,
    dropsResult: !effect.result,
    source: app.binding.receiver?.value,
    given(element) {
      if (element) app.assign("#element", element, TRUE);
      app.locals.delete("#chunk");
      return (effect.arguments ?? []).map((term) => app.evaluate(term));
    },
  });
}

function awaited(app: Application, effect: Effect & { does: "await" }, trail: Trail): Value {
  const { run } = app;
  const value = app.resolve(effect.on);
  const generator = effect.drains ? sole(value) : undefined;
  if (generator?.deferred) return finish(run, generator, trail.node);
  // What has been thrown is no promise, and so does not fail again if a handler returns it.
  const thrown = app.locals.get(THROWN);
  if (thrown && run.possible(value).every(({ item }) => thrown.some((each) => each.item === item)))
    return value;

  if (!effect.each) return settled(run, value, trail);
  const list = run.object(undefined, { isSealed: value.every(({ item }) => item.shape.isSealed) });
  run.fill(run.cell(list, "length"), run.unknown().alone);
  settledEach(run, value, trail, (given, guard, key) => {
    const cell = run.cell(list, key && isElementKey(key) ? key : `<item ${run.thingCount++}>`);
    run.fill(cell, run.select(guard, given, run.constant(undefined)));
  });
  list.shape = { isSealed: false };
  return list.alone;
}
