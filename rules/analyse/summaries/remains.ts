/** What a run leaves behind: its result, its assignments, and the new objects that those lead to. */
import { isLocal, RESULT, THROWN, type Effect, type Path } from "../../contracts/contract.js";
import { FALSE, TRUE } from "../machine/logic.js";
import { soFar } from "../machine/state.js";
import { sole, type Cell, type Thing, type Value } from "../machine/things.js";
import { isLost } from "../ordinary/questions/owed.js";
import { reach } from "../ordinary/values/heap.js";
import { rootOf } from "./exporter.js";
import { LARGEST_CONDITION, Summary, withinLimit } from "./summary.js";

/** The result, and what is assigned to the caller's fields and variables. */
export function outcome(summary: Summary): Effect[] {
  const { run, exporter } = summary;
  const isLater = summary.isLater(true);
  const stores: Effect[] = [];
  const result = run.read(run.result);
  const isVague =
    summary.isTooFine(result) && !result.some(({ item }) => summary.stakes.has(item) || item.shape.closure);
  if (isVague) exporter.omitted.push(...result.map(({ item }) => item));
  const choice = isVague ? undefined : exporter.choiceOf(result, run.path);
  for (const cell of run.written) {
    if (!cell.owner.isOutside || !cell.written) continue;
    const value = run.possible(run.read(cell));
    if (value === cell.initial) continue;
    const { node, isLate } = cell.written;
    const details = { trail: { node }, isLater: summary.isLater(isLate) };
    const owner =
      cell.variable && !cell.owner.home && cell.owner.root === undefined
        ? undefined
        : exporter.pathOf(cell.owner);
    const on: Path | undefined = owner ? [...owner, cell.key] : cell.variable && [cell.variable];
    if (!on || /^[<[]/.test(cell.key) || summary.isTooFine(value)) {
      for (const { item } of value) if (item.home !== cell) exporter.omitted.push(item);
      const isMember = !on || /^[<[]/.test(cell.key);
      const nearest = isMember ? exporter.nearestPathOf(cell.owner) : on;
      const key = cell.index?.isEntry ? exporter.keyOf(cell) : undefined;
      const added =
        owner && (key || cell.key.startsWith("<item")) ? additions(summary, owner, value, key) : [];
      if (added.length > 0) stores.push(...added.map((effect) => ({ ...effect, ...details })));
      else if (nearest) stores.push({ does: isMember ? "reorder" : "store", on: nearest, ...details });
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
        stores.push(
          ...onEitherWayOut(summary, cell, { ...store, value: exporter.choiceOf(value, run.path) }),
        );
    }
  }
  return [
    { does: "store", on: [RESULT], value: choice, onReturn: true, isLater },
    ...withinLimit(stores, (effect) => forgo(summary, effect)),
  ];
}

/** What the caller has given, and is put at the end of its list or under its key. There may be more, so the length is lost. */
function additions(summary: Summary, list: Path, value: Value, key: Path | undefined): Effect[] {
  const { run, exporter } = summary;
  const members = value.filter(({ item }) => !item.isConstant);
  if (members.length === 0 || !members.every(({ item }) => item.isOutside && exporter.pathOf(item)))
    return [];
  return [
    { does: "store", on: [...list, "length"], onReturn: true },
    ...members.map(({ guard, item }): Effect => ({
      does: "add",
      on: list,
      value: exporter.pathOf(item)!,
      key,
      when: summary.when(run.logic.restrict(guard, run.path), "every"),
      onReturn: true,
    })),
  ];
}

/** What it throws, and the fields that that has by then. */
export function thrownBy(summary: Summary): Effect[] {
  const { run, exporter } = summary;
  const { thrown, exception } = run;
  const value = run.read(exception, thrown);
  if (value === exception.initial || value.some(({ guard }) => run.logic.isLarger(guard, LARGEST_CONDITION)))
    return [];
  const effects: Effect[] = [];
  run.aside(() => {
    run.resume(thrown);
    const choice = exporter.choiceOf(value, thrown.path);
    effects.push(
      { does: "store", on: [THROWN], value: choice, onReturn: false, isLater: summary.isLater(true) },
      ...fields(summary, false),
    );
  });
  return effects;
}

/** A function that throws may have made the assignment by then, or not, or either. */
function onEitherWayOut(summary: Summary, cell: Cell, store: Effect & { does: "store" }): Effect[] {
  const { run } = summary;
  const left = run.leftByThrow.has(cell) ? soFar(run.leftByThrow.get(cell)) : cell.initial;
  const isOfCaller = run.read(cell).every(({ item }) => item.isOutside || item.isConstant || item.term);
  if (left === run.read(cell) && isOfCaller) return [store];
  const onReturn = { ...store, onReturn: true };
  if (!run.leftByThrow.has(cell) || (left && left === cell.initial)) return [onReturn];
  const doubts = forgo(summary, store).filter(({ on: [root] }) => !isLocal(root));
  return [
    onReturn,
    ...[{ ...store, value: undefined }, ...doubts].map((effect) => ({ ...effect, onReturn: false })),
  ];
}

/** What a store that is left out would have put there is handed over instead. */
function forgo(summary: Summary, effect: Effect): Effect[] {
  const values = effect.does === "store" ? (effect.value ?? []) : [];
  return values.flatMap(({ value }): Effect[] =>
    Array.isArray(value)
      ? [{ does: "keep", how: "stored", on: value as Path, onReturn: true, isLater: summary.isLater(true) }]
      : [],
  );
}

/** The fields of the new objects that have been exposed so far and, at the end, what is owed for them. */
export function fields(summary: Summary, isEnd: boolean): Effect[] {
  const { run, exporter } = summary;
  const effects: Effect[] = [];
  const timing = isEnd ? { onReturn: true, isLater: summary.isLater(run.state.isLate) } : {};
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
        when: summary.when(owed, "every"),
        ...timing,
      });
    if (summary.told.has(thing)) continue;
    summary.told.add(thing);
    for (const [on, value] of exporter.fieldsOf(thing)) {
      if (summary.toldCells.has(on.join())) continue;
      summary.toldCells.add(on.join());
      const isTooFine = summary.isTooFine(value);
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
export function omissions(summary: Summary): Effect[] {
  const { run, exporter } = summary;
  const paths = new Map<Thing, Path | undefined>();
  for (const thing of [...exporter.omitted, ...run.lost.filter((each) => summary.stakes.has(each))]) {
    reach(run, thing.alone, TRUE, (found, _, through, from) => {
      if (
        found.isOutside
          ? !(from && found.home === through) &&
            (summary.stakes.has(found) || typeof rootOf(found).root === "number")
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
            ...(!isOutside && { onReturn: true, isLater: summary.isLater(run.state.isLate) }),
          },
        ]
      : [],
  );
  return withinLimit(effects);
}

/** Whether a value is another plus a constant, as after `runs++`. */
function isCounted(value: Value): boolean {
  const { operator, operands = [] } = sole(value)?.term ?? {};
  return operator === "+" && !!operands[0]?.isOutside && !!operands[1]?.isConstant;
}
