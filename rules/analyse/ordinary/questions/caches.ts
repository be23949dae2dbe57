/**
 * A body that is read out of a cache, or a buffer that is transferred, which the next call will find gone:
 *
 *     this.reply ??= fetch(url);
 *     return (await this.reply).json();      reads what it found there, and what it has put there
 */
import { isAwaited } from "../../../compiler/syntax.js";
import type { Type } from "../../../compiler/type.js";
import { VIEWED, type Trail } from "../../../contracts/contract.js";
import type { SpentKind } from "../../../contracts/states.js";
import { FALSE, type Guard } from "../../machine/logic.js";
import type { Cell, Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { existing, nameOfThing } from "../values/heap.js";
import { isReassignable } from "../values/volatility.js";

export function checkCaches(run: Run): void {
  for (const cell of run.spent.length > 0 ? run.written : []) {
    const found = cell.owner.isOutside && cell.written ? cell.initial?.[0]?.item : undefined;
    // An argument is a cache only if it is asked whether anything is there.
    if (!found || (typeof cell.owner.root === "number" && found.level < 0)) continue;
    const sites = lossesOf(run, cell, found.alone).map(({ trail }) => trail.node);
    const kept = sites.length > 0 ? keptIn(run, cell).filter(({ item }) => item !== found) : [];
    const loss = lossesOf(run, cell, kept).find(
      ({ guard, trail }) => sites.includes(trail.node) && run.may(guard),
    );
    if (!loss) continue;
    const { trail, state } = loss;
    const name = nameOfThing(found) ?? kept[0]!.item.name;
    run.findings.push({ kind: "useAfter", ...trail, name, state, cause: { trail, certainty: "recall" } });
  }
}

/** A promise is put there for the calls that come while it is awaited, whatever becomes of the place afterwards. */
function keptIn(run: Run, cell: Cell): Value {
  const { value, path } = cell.written!;
  const isPromise = ({ item }: Value[number]): boolean =>
    !!item.deferred || (item.node?.kind === "Call" && !isAwaited(item.node));
  const promises = value
    .filter(isPromise)
    .map(({ guard, item }) => ({ guard: run.logic.and(guard, path), item }));
  return [...run.read(cell), ...promises];
}

/** A constant that a function uses up whenever it returns, although it works on what each call gives it. */
export function checkConstants(run: Run): void {
  const { returned, logic, node } = run;
  for (const thing of node.parameters.length > 0 && returned.path !== FALSE ? run.spent : []) {
    const holder = thing.home?.key === "body" ? thing.home.owner : thing;
    for (const { state, flag } of thing.spendings!) {
      if (!state.isPerCall || !logic.implies(returned.path, run.when(flag, returned))) continue;
      // An object that keeps a body is mostly made to read it once.
      if (!isModuleConstant(run, holder) && (state.kind !== "moved" || !isFixedField(run, holder))) continue;
      const { trail } = run.happenings(flag, returned)[0]!.item;
      // A callee that names the constant itself has been reported already.
      if (!trail.inner)
        run.findings.push({
          kind: "useAfter",
          ...trail,
          name: nameOfThing(holder),
          state: state.kind,
          cause: { trail, certainty: "recall" },
        });
    }
  }
}

function isModuleConstant({ node }: Run, { root }: Thing): boolean {
  return (
    node.outer?.role === "topLevel" &&
    typeof root === "object" &&
    root.how === "const" &&
    root.owner.role === "topLevel"
  );
}

function isFixedField({ project, node }: Run, { home }: Thing): boolean {
  const made = node.parent.parent;
  if (node.role !== "method" || made.kind !== "Class" || home?.owner.root !== "this") return false;
  const type = (): Type | undefined => project.program.declarationOf(made).symbol?.declaredType;
  return !isReassignable(project, { key: home.key, type }, node);
}

interface Loss {
  readonly guard: Guard;
  readonly trail: Trail;
  readonly state: SpentKind;
}

/** Where what a cache holds has its body read, or is transferred. */
function lossesOf(run: Run, { index, variable }: Cell, value: Value): Loss[] {
  const within = (outer: Value, inside: (thing: Thing) => Value): Value =>
    outer.flatMap(({ guard, item }) =>
      inside(item).map((inner) => ({ ...inner, guard: run.logic.and(guard, inner.guard) })),
    );
  const held = within(value, (thing) => thing.deferred?.value ?? thing.alone);
  const parts = within(held, (thing) => [
    ...thing.alone,
    ...existing(run, thing, "body"),
    ...existing(run, thing, VIEWED),
  ]);
  // A buffer often comes back, and other code then puts it in its place again.
  const mayComeBack = (): boolean =>
    variable ? isReassignable(run.project, variable, run.node) : !index?.isEntry;
  return parts.flatMap(({ guard, item: { spendings = [] } }) =>
    spendings
      .filter(({ state: { kind } }) => kind === "bodyRead" || (kind === "transferred" && !mayComeBack()))
      .flatMap(({ flag, state }) =>
        run.happenings(flag).map((each) => ({
          guard: run.logic.and(guard, each.guard),
          trail: each.item.trail,
          state: state.kind,
        })),
      ),
  );
}
