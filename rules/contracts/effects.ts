/** Questions about the effects in a contract. */
import { isPath, type Contract, type Effect, type Path, type Term } from "./contract.js";

export const isLocal = ([root]: Path): boolean => typeof root === "string" && root.startsWith("#");
export const isSame = (one: Term, other: Path): boolean =>
  isPath(one) && one.length === other.length && one.every((step, at) => step === other[at]);

/** The values that an effect puts somewhere, or hands to a function. */
export function valuesOf(effect: Effect): readonly Term[] {
  if (effect.does === "store") return effect.value?.map(({ value }) => value) ?? [];
  if (effect.does === "add") return [effect.value];
  return effect.does === "call" ? (effect.arguments ?? []) : [];
}

/**
 * The effect by which a call surely puts an operand in a place that outlives it. A summary tells what goes into
 * a collection in two: that it is kept, and where the collection changes.
 */
export function keepingOf({ effects }: Contract, root: number | "this"): Effect | undefined {
  const keeping = effects.filter((each) => keeps(each, root));
  const filling =
    keeping.length > 0 ? effects.filter(({ does, on }) => does === "reorder" && on[0] !== root) : [];
  return [...keeping, ...filling].find(({ does, trail }) => trail || does !== "keep");
}

function keeps(effect: Effect, root: number | "this"): boolean {
  if (effect.does === "keep")
    return (effect.how === "given" || effect.how === "stored") && isSame(effect.on, [root]);
  const isStored =
    (effect.does === "store" || effect.does === "add") && !isLocal(effect.on) && effect.on[0] !== root;
  return isStored && valuesOf(effect).some((value) => isSame(value, [root]));
}
