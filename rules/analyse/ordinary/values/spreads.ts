/** `{ ...options }` and `call(...list)`. */
import type { Node } from "../../../compiler/tree.js";
import type { Trail } from "../../../contracts/contract.js";
import { sole, type Thing, type Value } from "../../machine/things.js";
import type { Bound } from "../calls/application.js";
import type { Run } from "../run.js";
import { field } from "./heap.js";
import { keep } from "./keeping.js";
import { store } from "./stores.js";

/** The first few arguments of a rest parameter are followed. A caller's others are handed over unseen. */
export const FOLLOWED_REST = 4;

/** The fields that the run knows of are copied now, and any other when it is first read. */
export function spreadInto(run: Run, copy: Thing, given: Value, except: readonly string[], node: Node): void {
  const source = run.possible(given);
  const isCopied = (key: string): boolean => !key.startsWith("<") && !except.includes(key);
  const isKnown = source.every(({ item }) => item.isConstant || item.shape.isSealed);
  const keys = new Set(isKnown ? [] : copy.cells?.keys());
  for (const { item } of source)
    for (const key of (!item.shape.resource && item.cells?.keys()) || []) keys.add(key);
  for (const key of [...keys].filter(isCopied)) {
    const cell = run.cell(copy, key);
    const before = run.read(cell);
    const isWanted = isKnown || !before.some(({ item }) => item.debt);
    if (isWanted) run.write(cell, run.overriding(before, source, key, run.state));
  }
  if (isKnown) return;
  copy.spreads = [...(copy.spreads ?? []), { source, except, state: run.state }];
  copy.shape = { isSealed: false };
  keep(run, source, "doubted", { node });
}

/** `Object.assign` is followed into a literal that is written for it. Any other object may have setters. */
export function assignFields(run: Run, target: Value, source: Value, trail: Trail): void {
  const copy = sole(target);
  if (copy?.node?.kind === "Object" && !copy.holders) return spreadInto(run, copy, source, [], trail.node);
  const literal = sole(source)?.node?.kind === "Object" ? sole(source) : undefined;
  const fields = [...(literal?.cells?.values() ?? [])].map((cell) => [cell.key, run.read(cell)] as const);
  for (const value of [target, source]) keep(run, value, "handed", trail);
  // Whatever a setter does besides, a flag or a method that is given is what is read afterwards.
  for (const [key, value] of copy && !copy.isConstant ? fields : [])
    if (value.every(({ item }) => item.isConstant || item.shape.closure))
      store(run, run.cell(copy!, key), value, trail.node);
}

/** The arguments whose positions are known, and the values from the first list of unknown length on. */
export function positioned(
  run: Run,
  values: readonly Bound[],
  spreadFrom: number | undefined,
): { given: readonly Bound[]; rest: readonly Value[] | undefined } {
  if (spreadFrom === undefined) return { given: values, rest: undefined };
  const given = values.slice(0, spreadFrom);
  for (const [at, bound] of values.slice(spreadFrom).entries()) {
    const { value, node } = bound;
    if (node?.kind !== "Spread") {
      given.push(bound);
      continue;
    }
    const list = sole(run.possible(value));
    const length = list?.shape.isSealed ? sole(field(run, value, "length"))?.constant : undefined;
    const known = typeof length === "number" ? length : list && isUntouchedRest(list) ? FOLLOWED_REST : 0;
    for (let next = 0; next < known; next++) given.push({ value: field(run, value, String(next)), node });
    if (typeof length !== "number")
      return { given, rest: values.slice(spreadFrom + at + (known > 0 ? 1 : 0)).map((each) => each.value) };
  }
  return { given, rest: undefined };
}

function isUntouchedRest({ node, cells, home }: Thing): boolean {
  const isRest = !home && !!cells && node?.parent.kind === "Parameter" && node.parent.isRest;
  return (
    isRest &&
    [...cells.values()].every(
      ({ slot, written, initial }) => slot < 0 && !written && !initial?.[0]!.item.isBlurred,
    )
  );
}
