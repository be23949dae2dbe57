/** What each operation of the graph does to a run. */
import { isInTry } from "../../compiler/syntax.js";
import type { Node, Try } from "../../compiler/tree.js";
import { owedBy, type Owed } from "../../contracts/callbacks.js";
import { VIEWED } from "../../contracts/contract.js";
import { DISPOSERS } from "../../contracts/states.js";
import { opsOf, type Graph, type Op, type Operand } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { TRUE } from "../machine/logic.js";
import { sole, type Cell, type Value } from "../machine/things.js";
import type { Bound } from "./calls/application.js";
import { performCall } from "./calls/calls.js";
import { acquireIfClosed, acquireIfResource } from "./calls/disposal.js";
import { parcelsAmong, send } from "./calls/parcels.js";
import { acquire, noteCaught } from "./questions/owed.js";
import { use, type Use } from "./questions/spent.js";
import type { Run } from "./run.js";
import { exitByReturn, exitByThrow } from "./timing/exits.js";
import { settled, suspend } from "./timing/tasks.js";
import { setThrown, takeThrown } from "./timing/thrown.js";
import {
  add,
  addAll,
  elementAt,
  elementInPlace,
  isElementKey,
  keyFor,
  reorder,
  sweptElement,
} from "./values/collections.js";
import { field, isOnlyShown } from "./values/heap.js";
import { keep } from "./values/keeping.js";
import { compute } from "./values/operators.js";
import { FOLLOWED_REST, positioned, spreadInto } from "./values/spreads.js";
import { store } from "./values/stores.js";
import { isSweeping } from "./values/sweeps.js";
import { delegate, finishWalk, mayRunOut, nextOf, startWalk, type Walk } from "./values/walks.js";

export class Operations {
  /** Some path returns a promise. */
  givesPromise = false;
  private readonly temporaries = new Map<Place, Value>();
  private readonly given: Value[] = [];
  private readonly cells = new Map<Place, Cell>();
  private readonly walks = new Map<Place, Walk>();
  /** A constant with a default gets its value in either of two branches. */
  private readonly assignedTwice = new Set<Place>();

  constructor(
    private readonly run: Run,
    graph: Graph,
  ) {
    this.cells.set(graph.result, run.result);
    const assigned = new Set<Place>();
    for (const { target } of opsOf(graph, "assign"))
      (assigned.has(target) ? this.assignedTwice : assigned).add(target);
  }

  private cellOf(root: Place): Cell {
    let cell = this.cells.get(root);
    const { variable, name, isJoin } = root.about;
    if (!cell)
      this.cells.set(root, (cell = isJoin ? this.run.scratch() : this.run.variable(variable ?? name!)));
    return cell;
  }

  valueOf(place: Place, node: Node): Value {
    const { run } = this;
    const { parent, about } = place;
    if (parent) return this.step(this.valueOf(parent, node), place, node);
    if (about.storage === "constant") return run.constant(about.constant);
    if (about.storage === "temporary" && !about.isJoin)
      return this.temporaries.get(place) ?? run.unknown().alone;
    return run.read(this.cellOf(place));
  }

  private step(owner: Value, { key, index }: Place, node: Node): Value {
    const { run } = this;
    if (index) {
      const position = this.valueOf(index, node);
      const only = isSweeping(index.about.variable) ? sole(position) : undefined;
      return only && !only.isConstant
        ? sweptElement(run, owner, only)
        : elementAt(run, owner, position, false, { node });
    }
    if (!isElementKey(key!)) return field(run, owner, key!);
    return run.map(owner, (list) => elementInPlace(run, list, key!, { node }));
  }

  set(target: Place, value: Value, node: Node, isWritten = false): void {
    const { run } = this;
    const { parent, about } = target;
    if (parent) return this.setMember(parent, target, value, node, isWritten);
    if (about.storage === "temporary" && !about.isJoin) return void this.temporaries.set(target, value);
    const cell = this.cellOf(target);
    for (const { item } of about.isJoin ? [] : value)
      if (!item.isConstant && !item.isOutside) item.name ??= about.name;
    if (about.variable && isWritten) acquireIfClosed(run, about.variable, node, value);
    if (cell.owner.isOutside) store(run, cell, value, node);
    else if (
      about.variable &&
      !about.variable.isReassigned &&
      about.variable.how !== "var" &&
      !this.assignedTwice.has(target)
    )
      run.fill(cell, value);
    else run.write(cell, value);
  }

  private setMember(
    parent: Place,
    { key, index }: Place,
    value: Value,
    node: Node,
    isWritten: boolean,
  ): void {
    const { run } = this;
    const owners = run.possible(
      isWritten
        ? this.use(parent, { access: "write", member: key, trail: { node } })
        : this.valueOf(parent, node),
    );
    const position = index && sole(run.possible(this.valueOf(index, node)));
    for (const { guard, item: owner } of owners) {
      if (owner.isConstant) continue;
      const name = index ? position && keyFor(position, false) : key;
      // An assignment at an unknown position, or to the length, may replace any element.
      const isVague = name === undefined || (name.startsWith("[") && !owner.cells?.has(name));
      if (isWritten && (isVague || name === "length")) reorder(run, owner.alone, { node }, guard);
      else if (isVague) owner.shape = { ...owner.shape, isSealed: false };
      const cell = run.cell(owner, name ?? `<item ${run.thingCount++}>`);
      // A global, or an object that unseen code gave, may last for good.
      if (isWritten && !owner.isOutside && owner.point === undefined)
        keep(
          run,
          value.filter(({ item }) => item.debt && !isOnlyShown(item, cell)),
          "stored",
          { node },
          guard,
        );
      if (isWritten) store(run, cell, value, node, guard);
      // No other path can see a literal before it is whole.
      else if (cell.slot < 0 && guard === TRUE && owner.node?.kind === "Object") run.fill(cell, value);
      else run.write(cell, value, guard);
      if (DISPOSERS.includes(cell.key) && owner.node?.kind === "Object" && !owner.debt)
        acquireIfResource(run, owner, { node: owner.node });
    }
  }

  /** Uses each object on the way to a place for its member, and then what is there. */
  private use(place: Place, how: Use, isLast = true): Value {
    const { run } = this;
    const { parent, key, index } = place;
    const { node } = how.trail;
    const access = how.access === "test" && isLast ? "test" : "read";
    const owner =
      parent && this.use(parent, { access, member: index ? undefined : key, trail: how.trail }, false);
    const value = owner ? this.step(owner, place, node) : this.valueOf(place, node);
    if (how.member === VIEWED) return value;
    const name = run.spent.length + run.locked.length > 0 ? place.name : undefined;
    use(run, value, { access: how.access, member: how.member, trail: how.trail, name });
    return value;
  }

  private bound({ node, place }: Operand): Bound {
    const value = this.valueOf(place, node);
    if (node.kind !== "Spread" && node.kind !== "Function")
      for (const { item } of value) if (item.home) item.node ??= node;
    return { value, node, name: place.name };
  }

  perform(op: Op): void {
    const { run } = this;
    const { node } = op;
    switch (op.op) {
      case "assign":
        return this.set(
          op.target,
          op.source ? this.valueOf(op.source, node) : run.unknown().alone,
          node,
          op.written,
        );
      case "parameter":
        return this.set(op.target, this.parameter(op), node);
      case "compute":
        return this.set(
          op.target,
          compute(
            run,
            op.operator,
            op.operands.map((operand) => this.valueOf(operand, node)),
          ),
          node,
        );
      case "create":
        return this.set(op.target, this.created(op), node);
      case "use":
      case "move":
      case "borrow":
        if (op.op !== "borrow" || !(op.activates || op.alias))
          this.use(op.place, {
            access:
              op.op === "use" ? op.access : op.op === "move" || op.kind !== "mutable" ? "read" : "write",
            trail: { node },
          });
        return;
      case "call":
        return this.call(op);
      case "assume":
        return this.assume(op);
      case "append":
        return this.append(op);
      case "spread":
        return spreadInto(
          run,
          sole(this.valueOf(op.target, node))!,
          this.valueOf(op.place, node),
          op.except,
          node,
        );
      case "escape":
        return node.parent.kind === "Yield" && node.parent.delegates
          ? delegate(run, this.valueOf(op.place, node), node)
          : keep(run, this.valueOf(op.place, node), op.how, { node });
      case "await": {
        const promise = this.valueOf(op.place, node);
        for (const { waiting, needs } of run.tasks)
          if (promise.some(({ item }) => item === needs[0]?.item)) run.lower(waiting);
        suspend(run);
        return this.set(op.target, settled(run, promise, { node }), node);
      }
      case "walk":
        return void this.walks.set(
          op.target,
          startWalk(run, this.valueOf(op.place, node), node, op.place.name, op.isAsync),
        );
      case "next": {
        const [element, more] = nextOf(run, this.walks.get(op.walk)!, node, op.isAsync);
        this.set(op.more, more, node);
        return this.set(op.target, element, node);
      }
      case "finish":
        return finishWalk(run, this.walks.get(op.walk)!, op.isComplete);
      case "yield":
        suspend(run);
        return run.throwWhen(TRUE, "call", node);
      case "leave":
        run.works ||= op.how === "throw";
        run.mayFail ||= op.how === "throw";
        if (op.thrown) setThrown(run, this.valueOf(op.thrown, node));
        if (op.how === "throw" && !isInTry(node)) run.failures.push(run.state);
        return run.leave(op.how, node);
      case "catch":
        this.set(op.target, takeThrown(run), node);
        return noteCaught(run, (node.parent as Try).body);
      case "exit":
        if (op.threw) exitByThrow(run);
        else this.givesPromise = exitByReturn(run) || this.givesPromise;
        return run.stop();
      case "hold":
      case "outlive":
      case "release":
      case "duplicate":
      case "vacate":
      case "overstay":
      case "run":
        return;
      default:
        op satisfies never;
    }
  }

  private parameter({ position, isRest, node, target }: Op<"parameter">): Value {
    const { run } = this;
    const owed = isRest ? undefined : owedBy(run.project, run.node);
    if (owed) return this.owedParameter(owed, position, node, target.name);
    if (!isRest) return run.operand(position, node.kind === "Function" ? undefined : node, target.name).alone;
    // The first few of the rest are followed. A caller's others are handed over unseen.
    const list = run.object(node, {});
    for (let at = 0; at < FOLLOWED_REST; at++)
      run.fill(run.cell(list, String(at)), run.operand(position + at, undefined, undefined).alone);
    return list.alone;
  }

  /** The function's own resource is no operand of its caller's. Its parameters are met in their order. */
  private owedParameter(owed: Owed, position: number, node: Node, name: string | undefined): Value {
    const { run, given } = this;
    if (position === owed.releasedBy) return given[owed.position]!;
    if (position !== owed.position) return (given[position] = run.operand(position, node, name).alone);
    const { resource, unless } = owed;
    const thing = run.object(node, { resource });
    acquire(
      run,
      thing.alone,
      resource,
      { node },
      unless === undefined ? TRUE : run.logic.not(run.truth(given[unless]!)),
    );
    return (given[position] = thing.alone);
  }

  private created({ of, node }: Op<"create">): Value {
    const { run } = this;
    if (node.kind === "Function") return run.closure(node, run.environment).alone;
    const thing = run.object(node.kind === "PatternMember" ? undefined : node, {
      isSealed: of !== "function",
    });
    if (of === "list") run.fill(run.cell(thing, "length"), run.constant(0));
    // The methods of a class may run at any time, and release what they capture.
    const methods = node.kind === "Class" ? [node.construct, ...node.members.map(({ value }) => value)] : [];
    for (const method of run.node.role === "topLevel" ? [] : methods)
      if (method?.kind === "Function")
        keep(run, run.closure(method, run.environment).alone, "doubted", { node });
    return thing.alone;
  }

  private call(op: Op<"call">): void {
    const { node, callee, receiver, spreadFrom, key, isScoped } = op;
    const values = op.arguments.map((operand) => this.bound(operand));
    const { given, rest } = positioned(this.run, values, spreadFrom);
    const binding = {
      receiver: receiver && this.bound(receiver),
      callee: callee && this.valueOf(callee, node),
      arguments: given,
      isOpen: !!rest,
      spread: rest,
      trail: { node },
      isScoped,
      key,
      // A copy that only replaces members is far cheaper than one that adds some.
      result: undefined,
      environment: undefined,
      isVisible: false,
      isReceiverLent: false,
    };
    for (const { value, node: spread, name } of values)
      if (spread?.kind === "Spread" && mayRunOut(this.run.project, spread.expression))
        finishWalk(this.run, startWalk(this.run, value, spread.expression, name, false), true);
    const parcels = parcelsAmong(this.run, node, values);
    const { visits } = this.run;
    const { length } = visits;
    const result = performCall(this.run, op, binding);
    if (visits.length > length) this.run.noteResult(node, result);
    this.set(op.result, result, node);
    for (const parcel of parcels) send(this.run, parcel, binding.trail);
  }

  private assume({ place, holds, isTrusted, node }: Op<"assume">): void {
    const { run } = this;
    const value = this.valueOf(place, node);
    if (isTrusted && !run.may(run.truth(value))) return;
    const only = sole(value);
    // Nothing can ask again about a value that nothing holds, so the test teaches nothing.
    const isFleeting =
      only &&
      only.level < 0 &&
      only.point === undefined &&
      !only.holders &&
      !only.home &&
      !only.term &&
      !only.twin &&
      !only.isOutside &&
      !only.isCallers &&
      !only.isPlain &&
      !only.shape.isYield &&
      !(only.receiver && run.inquiry.depth > 0) &&
      node.parent.kind !== "Logical";
    if (!isFleeting) run.assume(holds ? run.truth(value) : run.logic.not(run.truth(value)));
  }

  private append({ list, place, each, node }: Op<"append">): void {
    const { run } = this;
    const [target, value] = [this.valueOf(list, node), this.valueOf(place, node)];
    if (!each) return add(run, target, value, undefined, { node }, TRUE);
    const walk = startWalk(run, value, node, place.name, false);
    finishWalk(run, walk, true);
    addAll(run, target, walk.members, { node }, TRUE);
  }
}
