/**
 * What a finished run has to tell its callers:
 *
 *     async function describe(reply, verbose) {       reads reply, for `status`
 *       if (!verbose) return String(reply.status);    needs reply.body unread, if verbose
 *       return reply.text();                          spends reply.body, if verbose
 *     }
 */
import {
  isLocal,
  RESULT,
  type Condition,
  type Contract,
  type Effect,
  type Path,
  type Term,
  type Action,
} from "../../contracts/contract.js";
import { GROWS } from "../../models/web/memory.js";
import { FALSE, TRUE, type Guard } from "../machine/logic.js";
import type { State } from "../machine/state.js";
import { sole, type Cell, type Thing, type Value } from "../machine/things.js";
import { reach } from "../ordinary/heap.js";
import type { Entry, Run } from "../ordinary/run.js";
import { Exporter, rootOf } from "./exporter.js";
import { loanAt } from "./loans.js";
import type { Stakes } from "./stakes.js";
import { isLost } from "../ordinary/owed.js";

/** A condition of more nodes than this is told in part, in the way that holds less against the caller. */
const LARGEST_CONDITION = 24;
/** The same for when it returns or throws, which every path of every caller has to carry. */
const LARGEST_WAY_OUT = 8;
/** Past this many uses or assignments, those furthest from the operands are left out. */
const MOST_EFFECTS = 96;

export function summarise(run: Run, givesPromise: boolean, stakes: Stakes): Contract {
  return new Summary(run, givesPromise, stakes).contract();
}

class Summary {
  private readonly exporter: Exporter;
  private readonly defers: Contract["defers"];
  private readonly told = new Set<Thing>();
  private readonly toldCells = new Set<string>();

  constructor(
    private readonly run: Run,
    givesPromise: boolean,
    private readonly stakes: Stakes,
  ) {
    this.exporter = new Exporter(run);
    this.defers = run.node.isGenerator
      ? "generator"
      : givesPromise || run.node.isAsync
        ? "promise"
        : undefined;
  }

  contract(): Contract {
    const { run, exporter } = this;
    const { returned, thrown, logic } = run;
    const calls = run.log.filter(({ action }) => action.does === "call" || action.does === "await");
    // What a callback does must come in its turn, so then the two ways out are told as one list.
    const selector =
      calls.length > 0 && returned.path !== FALSE && thrown.path !== FALSE
        ? run.selector(returned, thrown)
        : undefined;
    const merged =
      calls.length > 0
        ? run.join(
            returned,
            { ...thrown, values: returned.path === FALSE ? thrown.values : returned.values },
            selector,
          )
        : undefined;
    run.resume(returned.path === FALSE ? thrown : returned);

    for (const value of calls.flatMap(({ given = [] }) => given))
      for (const { item } of value) if (!item.term) exporter.expose(rootOf(item));
    const early = this.fields(false);
    const last = returned.path === FALSE ? [] : this.outcome();
    const possible = this.possible();
    const exact = run.log.flatMap((entry) => this.exact(entry, merged));
    const condition = (path: Guard, side: Guard | undefined): Condition =>
      exporter.conditionOf(
        logic.bounded(
          side && merged ? logic.and(path, side) : path,
          "some",
          merged ? LARGEST_CONDITION : LARGEST_WAY_OUT,
        ),
      );
    const [returns, throws] = [
      condition(returned.path, selector),
      condition(thrown.path, selector && logic.not(selector)),
    ];
    const rest = [...this.cancellation(), ...this.fields(true), ...this.omissions()];
    return {
      effects: [
        ...(run.growth ? [{ ...GROWS, trail: run.growth }] : []),
        ...exporter.makes,
        ...early,
        ...possible,
        ...exact,
        ...last,
        ...rest,
      ],
      returns,
      throws,
      defers: this.defers,
      isComplete: true,
      works: run.works,
      isQuiet: !run.mayFail && throws !== false,
    };
  }

  private when(guard: Guard, how: "some" | "every"): Condition | undefined {
    return guard === TRUE
      ? undefined
      : this.exporter.conditionOf(this.run.logic.bounded(guard, how, LARGEST_CONDITION));
  }

  private isTooFine(value: Value): boolean {
    const { logic, path } = this.run;
    const most = value.some(({ item }) => this.stakes.has(item)) ? LARGEST_CONDITION : LARGEST_WAY_OUT;
    return value.some(
      ({ guard }) => logic.isLarger(guard, most) && logic.isLarger(logic.restrict(guard, path), most),
    );
  }

  private isLater(isLate: boolean): boolean | undefined {
    return (isLate && !!this.defers) || undefined;
  }

  private cancellation(): Effect[] {
    const { logic, returned, cancelled } = this.run;
    const guard = logic.restrict(this.run.when(cancelled, returned), returned.path);
    return guard === FALSE ? [] : [{ does: "cancel", on: ["callee"], when: this.when(guard, "some") }];
  }

  /** The uses and hand-overs, which do not depend on their order. */
  private possible(): Effect[] {
    const { run, exporter } = this;
    const [uses, others]: [Effect[], Effect[]] = [[], []];
    for (const { action, thing, trail, isLate, flag, guard } of run.log) {
      const isAtStake = this.stakes.has(thing);
      // Passing a value along does no harm. Whoever gets it may.
      if (action.does === "use" && (action.access === "return" || action.access === "keep")) continue;
      if (flag !== undefined || !(isAtStake || isTelling(action, thing))) continue;
      const inputs = isAtStake
        ? run.logic.project(guard, "some", (level) => !this.isInput(run.subjects[level]))
        : TRUE;
      const on = exporter.pathOf(thing);
      const isLater = action.does === "keep" && action.how === "late" ? undefined : this.isLater(isLate);
      if (action.does === "use") {
        if (on) uses.push({ ...action, on, trail, isLater, when: this.when(inputs, "every") });
        continue;
      }
      const nearest = on ?? exporter.nearestPathOf(thing);
      const effect = on ? action : ({ does: "keep", how: "doubted" } as const);
      if (nearest) others.push({ ...effect, on: nearest, trail, isLater, when: this.when(inputs, "some") });
    }
    return [...nearestOf(uses).kept, ...withinLimit(others)];
  }

  /** Whether a caller can have anything to say about an unknown. */
  private isInput(subject: Thing | undefined): boolean {
    if (!subject) return false;
    return subject.term
      ? subject.term.operator !== "call" && subject.term.operands.some((operand) => this.isInput(operand))
      : subject.isOutside;
  }

  /** Where nothing that the function leaves behind tells which way it went, its own choices are as good as one. */
  private inTermsOfInputs(guard: Guard): Guard {
    const { run } = this;
    const { logic } = run;
    const tells = (cell: Cell): boolean => {
      const value = run.read(cell, run.returned);
      return value.length > 1 && value.some(({ item }) => item.point !== undefined || item.isOutside);
    };
    if (!logic.isLarger(guard, LARGEST_WAY_OUT) || tells(run.result)) return guard;
    if (run.written.some((cell) => cell.owner.isOutside && tells(cell))) return guard;
    const isOwn = (level: number): boolean => !this.isInput(run.subjects[level]);
    return logic.choose(
      run.choice(),
      logic.project(guard, "some", isOwn),
      logic.project(guard, "every", isOwn),
    );
  }

  /** An effect that happens on just the paths that its flag is up on. */
  private exact(entry: Entry, merged: State | undefined): Effect[] {
    const { run, exporter } = this;
    const { action, thing, trail, isLate, flag } = entry;
    const root = rootOf(thing);
    if (action.does === "lock" && action.isMutex && thing.lock?.isReleasedLater) return [];
    if (flag === undefined || (!root.isOutside && !exporter.exposed.has(root) && !root.isCallers)) return [];
    const guardIn = (state: State): Guard =>
      state.path === FALSE ? FALSE : run.logic.restrict(run.when(flag, state), state.path);
    const mayBlur = action.does === "spend" && !merged;
    const told = (guard: Guard): Guard => (mayBlur ? this.inTermsOfInputs(guard) : guard);
    const [returns, throws] = [
      told(guardIn(merged ?? run.returned)),
      merged ? FALSE : told(guardIn(run.thrown)),
    ];
    if (returns === FALSE && throws === FALSE) return [];
    const on = exporter.pathOf(thing);
    const isLater = this.isLater(isLate);
    // That a method may end its own object is no reason to doubt the next call.
    const isUnsure = action.does === "spend" && action.state.kind === "disposed" && returns !== TRUE;
    const isTooFine =
      run.logic.isLarger(returns, LARGEST_CONDITION) || run.logic.isLarger(throws, LARGEST_CONDITION);
    const doubts: Effect[] = [];
    if (!on || isUnsure || isTooFine) {
      const how = action.does === "call" ? "handed" : "doubted";
      const nearest = root.isOutside ? exporter.nearestPathOf(thing) : undefined;
      if (nearest) doubts.push({ does: "keep", how, on: nearest, trail });
      for (const { item } of entry.given?.flat() ?? []) if (item.isOutside) exporter.omitted.push(item);
      if (!on || isUnsure || action.does === "call") return doubts;
    }
    const lends = loanAt(run, entry);
    const effect = {
      ...action,
      ...this.callDetails(entry),
      ...(lends && { lends }),
      on,
      trail,
      isLater,
    } as Effect;
    const how = action.does === "unlock" || action.does === "revive" ? "some" : "every";
    if (merged || returns === throws || (run.thrown.path === FALSE && !isLater))
      return [...doubts, { ...effect, when: this.when(returns, how) }];
    const sides = [
      [returns, true],
      [throws, false],
    ] as const;
    return [
      ...doubts,
      ...sides.flatMap(([guard, onReturn]) =>
        guard === FALSE ? [] : [{ ...effect, onReturn, when: this.when(guard, how) }],
      ),
    ];
  }

  private callDetails({ given, over, event, result, fails }: Entry): Partial<Effect> {
    const { exporter } = this;
    const termOf = (value: Value): Term =>
      value.length === 1 ? exporter.termOf(value[0]!.item) : this.lost(value);
    const list = over && termOf(over);
    return {
      ...(given && { arguments: over ? [["#element"]] : given.map(termOf) }),
      ...(Array.isArray(list) && { over: list as Path }),
      ...(event && { event: termOf(event) }),
      ...(result && { result: exporter.localFor(result) }),
      ...(fails && { fails: exporter.localFor(fails) }),
    };
  }

  private lost(value: Value): Term {
    this.exporter.omitted.push(...value.map(({ item }) => item));
    return [this.exporter.localFor(this.run.unknown())];
  }

  /** The result, and what is assigned to the caller's fields and variables. */
  private outcome(): Effect[] {
    const { run, exporter } = this;
    const isLater = this.isLater(true);
    const stores: Effect[] = [];
    const result = run.read(run.result);
    const isVague =
      this.isTooFine(result) && !result.some(({ item }) => this.stakes.has(item) || item.shape.closure);
    if (isVague) exporter.omitted.push(...result.map(({ item }) => item));
    const choice = isVague ? undefined : exporter.choiceOf(result, run.path);
    for (const cell of run.written) {
      if (!cell.owner.isOutside || !cell.written) continue;
      const value = run.possible(run.read(cell));
      if (value === cell.initial) continue;
      const { node, isLate } = cell.written;
      const details = { trail: { node }, isLater: this.isLater(isLate) };
      const owner =
        cell.variable && !cell.owner.home && cell.owner.root === undefined
          ? undefined
          : exporter.pathOf(cell.owner);
      const on: Path | undefined = owner ? [...owner, cell.key] : cell.variable && [cell.variable];
      if (!on || /^[<[]/.test(cell.key) || this.isTooFine(value)) {
        for (const { item } of value) if (item.home !== cell) exporter.omitted.push(item);
        const isMember = !on || /^[<[]/.test(cell.key);
        const nearest = isMember ? exporter.nearestPathOf(cell.owner) : on;
        if (nearest) stores.push({ does: isMember ? "reorder" : "store", on: nearest, ...details });
      } else {
        const isTelling = value.some(
          ({ item }) =>
            item.home !== cell &&
            !item.term &&
            (item.isOutside ||
              item.point !== undefined ||
              item.cells ||
              item.shape.resource ||
              item.shape.isYield),
        );
        const store = { does: "store", on, ...details } as const;
        if (!isTelling && !isCounted(value)) stores.push(store);
        else
          stores.push(...this.onEitherWayOut(cell, { ...store, value: exporter.choiceOf(value, run.path) }));
      }
    }
    return [
      { does: "store", on: [RESULT], value: choice, onReturn: true, isLater },
      ...withinLimit(stores, (effect) => this.forgo(effect)),
    ];
  }

  /** A function that throws may have made the assignment by then, or not, or either. */
  private onEitherWayOut(cell: Cell, store: Effect & { does: "store" }): Effect[] {
    const { run } = this;
    const left = run.leftByThrow.has(cell) ? run.leftByThrow.get(cell) : cell.initial;
    const isOfCaller = run.read(cell).every(({ item }) => item.isOutside || item.isConstant || item.term);
    if (left === run.read(cell) && isOfCaller) return [store];
    const onReturn = { ...store, onReturn: true };
    if (!run.leftByThrow.has(cell) || (left && left === cell.initial)) return [onReturn];
    const doubts = this.forgo(store).filter(({ on: [root] }) => !isLocal(root));
    return [
      onReturn,
      ...[{ ...store, value: undefined }, ...doubts].map((effect) => ({ ...effect, onReturn: false })),
    ];
  }

  /** What a store that is left out would have put there is handed over instead. */
  private forgo(effect: Effect): Effect[] {
    const values = effect.does === "store" ? (effect.value ?? []) : [];
    return values.flatMap(({ value }): Effect[] =>
      Array.isArray(value)
        ? [{ does: "keep", how: "stored", on: value as Path, onReturn: true, isLater: this.isLater(true) }]
        : [],
    );
  }

  /** The fields of the new objects that have been exposed so far and, at the end, what is owed for them. */
  private fields(isEnd: boolean): Effect[] {
    const { run, exporter } = this;
    const effects: Effect[] = [];
    const timing = isEnd ? { onReturn: true, isLater: this.isLater(run.state.isLate) } : {};
    for (const thing of exporter.exposed) {
      const { debt } = thing;
      const owed =
        isEnd && debt && !debt.resource.optional && !debt.isListed && !isLost(thing)
          ? run.logic.restrict(run.when(debt.owed), run.path)
          : FALSE;
      if (owed !== FALSE)
        effects.unshift({
          does: "acquire",
          on: [exporter.localFor(thing)],
          resource: debt!.resource,
          trail: debt!.trail,
          when: this.when(owed, "every"),
          ...timing,
        });
      if (this.told.has(thing)) continue;
      this.told.add(thing);
      for (const [on, value] of exporter.fieldsOf(thing)) {
        if (this.toldCells.has(on.join())) continue;
        this.toldCells.add(on.join());
        const isTooFine = this.isTooFine(value);
        if (isTooFine) exporter.omitted.push(...value.map(({ item }) => item));
        effects.push({
          does: "store",
          on,
          value: isTooFine ? undefined : exporter.choiceOf(value, run.path),
          ...timing,
          isLater: isEnd && run.state.isLate ? timing.isLater : undefined,
        });
      }
    }
    return effects;
  }

  /** What the caller gave, or is given, and is now somewhere that the contract does not tell. */
  private omissions(): Effect[] {
    const { run, exporter } = this;
    const paths = new Map<Thing, Path | undefined>();
    for (const thing of exporter.omitted) {
      reach(run, thing.alone, TRUE, (found, _, through, from) => {
        if (
          found.isOutside
            ? !(from && found.home === through) &&
              (this.stakes.has(found) || typeof rootOf(found).root === "number")
            : exporter.exposed.has(found)
        )
          paths.set(found, exporter.nearestPathOf(found));
      });
    }
    const effects = [...paths].flatMap(([{ isOutside }, on]): Effect[] =>
      on
        ? [
            {
              does: "keep",
              how: "stored",
              on,
              ...(!isOutside && { onReturn: true, isLater: this.isLater(run.state.isLate) }),
            },
          ]
        : [],
    );
    return withinLimit(effects);
  }
}

/** What a caller needs to hear even of a thing that it does not have at stake. */
function isTelling(action: Action, { root }: Thing): boolean {
  if (action.does === "use")
    return action.access === "wait" || action.access === "call" || action.access === "walk";
  return action.does !== "keep" || typeof root === "number" || root === "this";
}

/** Whether a value is another plus a constant, as after `runs++`. */
function isCounted(value: Value): boolean {
  const { operator, operands = [] } = sole(value)?.term ?? {};
  return operator === "+" && !!operands[0]?.isOutside && !!operands[1]?.isConstant;
}

function nearestOf(effects: readonly Effect[]): { kept: readonly Effect[]; left: readonly Effect[] } {
  if (effects.length <= MOST_EFFECTS) return { kept: effects, left: [] };
  const distanceOf = ({ on }: Effect): number =>
    on.length + (typeof on[0] === "number" ? 0 : typeof on[0] === "object" ? 2 : 1);
  const kept = new Set(effects.toSorted((a, b) => distanceOf(a) - distanceOf(b)).slice(0, MOST_EFFECTS));
  return {
    kept: effects.filter((effect) => kept.has(effect)),
    left: effects.filter((effect) => !kept.has(effect)),
  };
}

/** In place of the effects that are left out, their operands go to unseen code. */
function withinLimit(effects: readonly Effect[], forgo?: (effect: Effect) => Effect[]): Effect[] {
  const { kept, left } = nearestOf(effects);
  const roots = new Set(left.map(({ on: [root] }) => root));
  const handed = [...roots].flatMap((root): Effect[] =>
    typeof root === "object" && root.owner.role === "topLevel"
      ? []
      : [{ does: "keep", how: "handed", on: [root] }],
  );
  return [...kept, ...handed, ...(forgo ? left.flatMap(forgo) : [])];
}
