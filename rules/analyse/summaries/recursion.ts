/** What makes a cycle of calls settle. */
import { isPath, type Contract, type Effect, type Split } from "../../contracts/contract.js";
import { isWhole } from "../machine/points.js";

/** Only what can start or end a finding makes a cycle go round again. */
export function fingerprintOf(effect: Effect): string {
  const [root, ...keys] = effect.on;
  const isTelling =
    effect.does === "use"
      ? typeof root === "number" && keys.length <= 1
      : effect.does !== "store" &&
        effect.does !== "make" &&
        (typeof root === "number" || effect.does !== "keep");
  const name =
    typeof root === "object" ? root.name : typeof root === "string" && root[0] === "#" ? "#" : root;
  return isTelling && keys.length <= 2
    ? `${effect.does} ${effect.does === "use" ? effect.access : ""} ${name} ${keys.join(".")}`
    : "";
}

const widenings = new WeakMap<Contract, Contract>();

/** A recursive call's conditions on its counters would differ in every round, so they become one choice. */
export function widened(contract: Contract): Contract {
  if (!widenings.has(contract)) {
    const known = new Map<Split, boolean>();
    const isOnCounter = (condition: Effect["when"]): boolean => {
      if (typeof condition !== "object" || !("cuts" in condition)) return false;
      const { subject, cuts, branches } = condition;
      const isCounter =
        isPath(subject) && subject.length === 1 && typeof subject[0] === "number" && cuts.every(isWhole);
      if (!known.has(condition)) known.set(condition, isCounter || branches.some(isOnCounter));
      return known.get(condition)!;
    };
    const effects = contract.effects.map((effect): Effect =>
      isOnCounter(effect.when) ? { ...effect, when: ["#recursion"] } : effect,
    );
    widenings.set(contract, { ...contract, effects, returns: true, throws: contract.throws !== false });
  }
  return widenings.get(contract)!;
}
