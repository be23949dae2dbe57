/** What `bind` gives is an object that holds a function, its receiver and its first arguments. */
import { BOUND } from "../../../contracts/contract.js";
import { sole, type Thing } from "../../machine/things.js";
import type { Run } from "../run.js";
import { existing } from "../values/heap.js";
import type { Binding, Bound } from "./application.js";

/** The key under which the closure that stands for a method has its object. */
export const RECEIVER = `${BOUND} 0`;

export function isBound({ cells }: Thing): boolean {
  return !!cells?.has(BOUND);
}

/** The call that a call of a bound function makes; any other is itself. */
export function unbound(run: Run, thing: Thing, binding: Binding): Binding {
  if (!isBound(thing)) return binding;
  const { node } = binding.trail;
  const given: Bound[] = [];
  for (let at = 0; thing.cells!.has(`${BOUND} ${at}`); at++) {
    const value = existing(run, thing, `${BOUND} ${at}`);
    given.push({ value, node: node.kind === "Call" ? node.callee : node, name: sole(value)?.name });
  }
  const target = existing(run, thing, BOUND);
  return {
    ...binding,
    callee: target,
    receiver: given[0],
    arguments: [...given.slice(1), ...binding.arguments],
    key: sole(target)?.home?.key ?? binding.key,
  };
}
