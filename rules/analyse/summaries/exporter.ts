/** Turns the things and guards of a run into the terms and conditions of a contract. */
import type { FunctionNode } from "../../compiler/tree.js";
import {
  GLOBAL,
  NEEDS,
  type Choice,
  type Condition,
  type Effect,
  type Local,
  type Path,
  type Split,
  type Term,
} from "../../contracts/contract.js";
import { FALSE, TRUE, type Guard } from "../machine/logic.js";
import { TRUTH_CUTS } from "../machine/points.js";
import type { Cell, Environment, Thing, Value } from "../machine/things.js";
import { needsOfUnseen } from "../ordinary/questions/dangling.js";
import type { Run } from "../ordinary/run.js";
import { isElementKey } from "../ordinary/values/collections.js";
import { capturedBy } from "../ordinary/values/heap.js";
import { wordsSoughtIn } from "../ordinary/values/searches.js";

/** A path of more keys than this is not told. Linked structures and recursion would spell them without end. */
const LONGEST_PATH = 5;
const DEEPEST_TERM = 4;
/** Past this many new objects, what the others hold counts as handed to unseen code. */
const MOST_OBJECTS = 40;

export class Exporter {
  /** What makes the new objects that have been named, and finds the elements. */
  readonly makes: Effect[] = [];
  /** The new objects that the caller gets to see. Their fields are told from this list as it grows. */
  readonly exposed: Set<Thing> = new Set();
  /** What was left out, although the caller may reach it. */
  readonly omitted: Thing[] = [];
  private readonly locals = new Map<Thing | number, Local>();
  private readonly conditions = new Map<Guard, Condition>();

  constructor(private readonly run: Run) {}

  localFor(subject: Thing | number): Local {
    let local = this.locals.get(subject);
    if (!local) this.locals.set(subject, (local = `#${this.locals.size}`));
    return local;
  }

  /** The way to a thing from an operand, a variable or a local; none if that is too long, or has a key that only this run knows. */
  pathOf(thing: Thing): Path | undefined {
    const keys: string[] = [];
    let root = thing;
    for (; root.root === undefined && root.home; root = root.home.owner) {
      if (!isToldKey(root.home)) {
        const element = this.elementLocal(root);
        return element && [element, ...keys];
      }
      if (keys.unshift(root.home.key) > LONGEST_PATH) return undefined;
    }
    if (root.root !== undefined) return [root.root, ...keys];
    return root.isOutside ? undefined : [this.localFor(root), ...keys];
  }

  /** The key of an element, if the caller has given it. */
  keyOf({ index }: Cell): Path | undefined {
    return index && typeof rootOf(index.key).root === "number" ? this.pathOf(index.key) : undefined;
  }

  /** An element at such a key is looked up first, and goes by a local. */
  private elementLocal(element: Thing): Local | undefined {
    const cell = element.home!;
    const key = cell.owner.isOutside ? this.keyOf(cell) : undefined;
    const list = key && this.pathOf(cell.owner);
    if (!list) return undefined;
    const isNew = !this.locals.has(element);
    const local = this.localFor(element);
    const value = { operator: cell.index!.isEntry ? "at" : "member", operands: [list, key] };
    if (isNew) this.makes.push({ does: "store", on: [local], value: [{ when: true, value }] });
    return local;
  }

  /** The path of a thing or, failing that, of the nearest thing that it was found in. */
  nearestPathOf(thing: Thing): Path | undefined {
    return this.pathOf(thing) ?? (thing.home && this.nearestPathOf(thing.home.owner));
  }

  termOf(thing: Thing, depth = 0): Term {
    if (thing.isConstant) return { constant: thing.constant };
    if (
      thing.point !== undefined &&
      !thing.shape.closure &&
      !thing.cells &&
      !thing.shape.resource &&
      thing.point < this.objectPoint
    )
      return { operator: "err", operands: [] };
    const { operator = "", operands = [] } = (thing.twin ?? thing).term ?? {};
    const isTold =
      depth < DEEPEST_TERM &&
      operands.length > 0 &&
      !thing.twin &&
      operator !== "pick" &&
      !operator.startsWith("text");
    const words = operator === "word" ? wordsSoughtIn(this.run, operands[0]!) : [];
    if (isTold)
      return {
        operator,
        operands: [...operands, ...words].map((operand) => this.termOf(operand, depth + 1)),
      };
    // `instanceof Response` asks the same in every function.
    if (depth > 0 && this.run.isGlobal(thing))
      return { operator: GLOBAL, operands: [{ constant: thing.home!.key }] };
    return this.pathOf(thing) ?? [this.blurredLocal(thing)];
  }

  /** The caller has the thing too, and may know what it is, but there is no telling which is meant. */
  private blurredLocal(thing: Thing): Local {
    if (!this.locals.has(thing)) this.makes.push({ does: "store", on: [this.localFor(thing)] });
    return this.localFor(thing);
  }

  private get objectPoint(): number {
    return this.run.environment.holder.point!;
  }

  conditionOf(guard: Guard): Condition {
    if (guard === TRUE || guard === FALSE) return guard === TRUE;
    let condition = this.conditions.get(guard);
    if (!condition) {
      const { logic, subjects } = this.run;
      const level = logic.levelOf(guard);
      const subject = subjects[level];
      const branches = logic.branchesOf(guard).map((branch) => this.conditionOf(branch));
      if (subject?.shape.isYield) this.expose(rootOf(subject));
      const term: Term = subject ? this.termOf(subject) : [this.localFor(level)];
      condition = asEquality({ subject: term, cuts: logic.cutsOf(guard), branches });
      this.conditions.set(guard, condition);
    }
    return condition;
  }

  /** A value on the paths where `given` holds, with its new objects exposed. */
  choiceOf(value: Value, given: Guard): Choice {
    const { logic } = this.run;
    const possible = value
      .flatMap((each) => this.ifSettled(each, given))
      .filter(({ guard }) => logic.meets(guard, given));
    return possible.map(({ guard, item }, at) => {
      if (!item.isConstant && !item.term) this.expose(rootOf(item));
      const isLast = at === possible.length - 1;
      return { when: isLast || this.conditionOf(logic.restrict(guard, given)), value: this.termOf(item) };
    });
  }

  /** A promise that has been waited for stands for its value. */
  private ifSettled({ guard, item }: Value[number], given: Guard): Value {
    const { run } = this;
    const { value, isLazy, pending } = item.deferred ?? {};
    if (!value || isLazy || run.logic.meets(run.logic.and(guard, given), run.when(pending!)))
      return [{ guard, item }];
    return value.map((each) => ({ guard: run.logic.and(guard, each.guard), item: each.item }));
  }

  expose(thing: Thing): void {
    if (thing.isOutside || thing.isConstant || this.exposed.has(thing)) return;
    if (this.exposed.size >= MOST_OBJECTS) return void this.omitted.push(thing);
    this.exposed.add(thing);
    const { shape, point } = thing;
    if (point === undefined && !shape.resource && !shape.isYield && !shape.runsOnce && !shape.isCopy) return;
    const closure = shape.closure && { node: shape.closure.node, scopes: this.scopesOf(thing.environment) };
    const mayBeAbsent = point === undefined;
    this.makes.push({ does: "make", on: [this.localFor(thing)], shape: { ...shape, closure, mayBeAbsent } });
  }

  private scopesOf(environment: Environment | undefined): (readonly [FunctionNode, Local])[] {
    if (!environment || environment.holder.isOutside) return [];
    return [[environment.owner, this.localFor(environment.holder)], ...this.scopesOf(environment.outer)];
  }

  /** The cells of a new object that are worth telling, each with its path. */
  fieldsOf(thing: Thing): [Path, Value][] {
    const { run } = this;
    const isFilled = (cell: Cell): boolean =>
      cell.slot >= 0 || (!!cell.initial && cell.initial[0]!.item.home !== cell);
    const own = [...(thing.cells?.values() ?? [])].filter(isFilled);
    const captured = capturedBy(run, thing).filter(
      (cell) => !cell.owner.isOutside && cell.variable?.value?.kind !== "Function" && isFilled(cell),
    );
    const needs = [
      ...(thing.deferred?.needs ?? []),
      ...(this.mayNeedCallers(thing) ? (needsOfUnseen(run, thing)?.needs ?? []) : []),
    ];
    return [
      ...[...own, ...captured].map((cell, at): [Path, Value] => [
        [this.localFor(cell.owner), isToldKey(cell) ? cell.key : `<item ${at}>`],
        run.read(cell),
      ]),
      ...needs.map((need, at): [Path, Value] => [[this.localFor(thing), `${NEEDS} ${at}>`], need]),
    ];
  }

  private mayNeedCallers({ operands = [] }: Thing): boolean {
    return operands.some((value) =>
      value.some(
        ({ item }) => (item.root !== undefined && typeof item.root !== "object") || item.shape.closure,
      ),
    );
  }
}

/** A run compares two unknowns by their difference. A caller may have texts or objects for them, which have none. */
function asEquality(split: Split): Split {
  const {
    subject,
    cuts,
    branches: [below, equal, above],
  } = split;
  if (!("operator" in subject) || subject.operator !== "-" || subject.operands.length !== 2) return split;
  if (cuts.join() !== "0,1" || below !== above) return split;
  return {
    subject: { ...subject, operator: "===" },
    cuts: TRUTH_CUTS,
    branches: [below!, equal!, below!, equal!],
  };
}

function isToldKey({ key }: Cell): boolean {
  return !isElementKey(key) || /^[\d=]/.test(key);
}

/** The thing in whose fields this one was found. */
export function rootOf(thing: Thing): Thing {
  let root = thing;
  while (root.root === undefined && root.home) root = root.home.owner;
  return root;
}
