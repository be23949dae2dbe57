import {
  EVERY,
  isLocal,
  isPath,
  RESULT,
  type Contract,
  type Root,
  type Term,
} from "../../contracts/contract.js";
import { isElementKey } from "../ordinary/values/collections.js";

export interface GivenBack {
  readonly keys: readonly string[];
  /** The result is a new object with this part in it. */
  readonly isHeld: boolean;
}

/** The parts of an operand that a contract puts in its result, and leaves in the operand too. */
export function givenBackIn({ effects }: Contract, operand: "this" | number, isNew: boolean): GivenBack[] {
  const isOperand = (root: Root): boolean =>
    (typeof root === "object" && root.how === "this" ? "this" : root) === operand;
  const changed = effects.flatMap(({ does, on: [root, ...keys] }) =>
    isOperand(root) && (does === "store" || does === "reorder") ? [keys] : [],
  );
  const found = new Map<string, GivenBack>();
  const locals = new Map<Root, boolean>([[isNew ? "this" : RESULT, false]]);
  const note = (value: Term, isHeld: boolean, more: readonly string[] = []): void => {
    if (!isPath(value)) return;
    const [root, ...steps] = value;
    if (isLocal(root) && steps.length === 0 && !locals.has(root)) locals.set(root, isHeld);
    const isTakenOut = changed.some((keys) => keys.every((key, at) => key === steps[at]));
    const keys = [...steps.map((key) => (isElementKey(key) ? EVERY : key)), ...more];
    if (isOperand(root) && !isTakenOut && !keys.some((key) => key !== EVERY && key.startsWith("<")))
      found.set(keys.join(), { keys, isHeld });
  };
  for (const [local, isHeld] of locals) {
    for (const effect of effects) {
      if (effect.on[0] !== local) continue;
      if (effect.does === "add") note(effect.value, true, effect.each ? [EVERY] : []);
      else if (effect.does === "store")
        for (const { value } of effect.value ?? []) note(value, isHeld || effect.on.length > 1);
    }
  }
  return [...found.values()];
}
