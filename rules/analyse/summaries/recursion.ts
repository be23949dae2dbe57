/** What makes a cycle of calls settle. */
import { isPath, type Contract, type Effect } from "../../contracts/contract.js";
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
    const isOnCounter = (condition: Effect["when"]): boolean =>
      typeof condition === "object" &&
      "cuts" in condition &&
      ((isPath(condition.subject) &&
        condition.subject.length === 1 &&
        typeof condition.subject[0] === "number" &&
        condition.cuts.every(isWhole)) ||
        condition.branches.some(isOnCounter));
    const effects = contract.effects.map((effect): Effect =>
      isOnCounter(effect.when) ? { ...effect, when: ["#recursion"] } : effect,
    );
    widenings.set(contract, { ...contract, effects, returns: true, throws: contract.throws !== false });
  }
  return widenings.get(contract)!;
}
