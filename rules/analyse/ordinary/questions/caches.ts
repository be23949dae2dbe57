/**
 * A body that is read out of a cache, which the next call will find read:
 *
 *     this.reply ??= fetch(url);
 *     return (await this.reply).json();      reads what it found there, and what it has put there
 */
import type { Type } from "../../../compiler/type.js";
import { FALSE, type Guard } from "../../machine/logic.js";
import type { Happening, Thing, Value } from "../../machine/things.js";
import type { Run } from "../run.js";
import { existing, nameOfThing } from "../values/heap.js";
import { isReassignable } from "../values/volatility.js";

export function checkCaches(run: Run): void {
  for (const cell of run.spent.length > 0 ? run.written : []) {
    const found = cell.owner.isOutside && cell.written ? cell.initial?.[0]?.item : undefined;
    // An argument is a cache only if it is asked whether anything is there.
    if (!found || (typeof cell.owner.root === "number" && found.level < 0)) continue;
    const sites = readsOf(run, found.alone).map(({ item }) => item.trail.node);
    const kept = run.read(cell).filter(({ item }) => item !== found);
    const read = readsOf(run, kept).find(
      ({ guard, item }) => sites.includes(item.trail.node) && run.may(guard),
    );
    if (!read) continue;
    const { trail } = read.item;
    const name = nameOfThing(found) ?? kept[0]!.item.name;
    run.findings.push({
      kind: "useAfter",
      ...trail,
      name,
      state: "bodyRead",
      cause: { trail, certainty: "recall" },
    });
  }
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

function readsOf(run: Run, value: Value): { guard: Guard; item: Happening }[] {
  const within = (outer: Value, inside: (thing: Thing) => Value): Value =>
    outer.flatMap(({ guard, item }) =>
      inside(item).map((inner) => ({ ...inner, guard: run.logic.and(guard, inner.guard) })),
    );
  const bodies = within(
    within(value, (thing) => thing.deferred?.value ?? thing.alone),
    (thing) => existing(run, thing, "body"),
  );
  return bodies.flatMap(({ guard, item: { spendings = [] } }) =>
    spendings
      .filter(({ state }) => state.kind === "bodyRead")
      .flatMap(({ flag }) => run.happenings(flag))
      .map((read) => ({ ...read, guard: run.logic.and(guard, read.guard) })),
  );
}
