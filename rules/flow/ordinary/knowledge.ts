import type { Condition } from "../graph.js";

/** The outcomes of some conditions. Never changed in place; an unchanged result is the same object. */
export type Knowledge = ReadonlyMap<Condition, boolean>;

export const NOTHING: Knowledge = new Map();

export function learn(known: Knowledge, condition: Condition, holds: boolean): Knowledge {
  return known.get(condition) === holds ? known : new Map(known).set(condition, holds);
}

export function retain(
  known: Knowledge,
  keeps: (condition: Condition, holds: boolean) => boolean,
): Knowledge {
  let kept: Map<Condition, boolean> | undefined;
  known.forEach((holds, condition) => keeps(condition, holds) || (kept ??= new Map(known)).delete(condition));
  return kept ?? known;
}

export function common(known: Knowledge, other: Knowledge): Knowledge {
  return known === other ? known : retain(known, (condition, holds) => other.get(condition) === holds);
}

export function combine(known: Knowledge, more: Knowledge): Knowledge {
  return more.size === 0 ? known : new Map([...known, ...more]);
}

/** Whether `other` rules out this outcome: `kind === "a"` excludes both `kind === "b"` and `!kind`. */
export function excludes(other: Condition, outcome: boolean, condition: Condition, holds: boolean): boolean {
  if (other === condition) return outcome !== holds;
  if (!condition.subject || other.subject !== condition.subject) return false;
  if (other.equals !== undefined && condition.equals !== undefined) return outcome && holds;
  const [equal, isEqual, isTrue] =
    other.equals === undefined ? [condition, holds, outcome] : [other, outcome, holds];
  // An enum's member may be zero.
  return isEqual && !isTrue && !!equal.equals?.startsWith('"');
}

export function contradicts(known: Knowledge, condition: Condition, holds: boolean): boolean {
  for (const [other, outcome] of known) if (excludes(other, outcome, condition, holds)) return true;
  return false;
}
