/** Other ways to spell a call. What is given as `this` is not followed into the function. */
import { RESULT, type Term, type Effect } from "../../contracts/contract.js";
import { calls, keeps, uses, type Model } from "../model.js";

const POSITIONS = [0, 1, 2, 3];

function relay(name: string, given: readonly Term[], ...more: Effect[]): Model {
  return {
    calls: [name],
    of: ["Function", "CallableFunction"],
    effects: [uses(0, "read"), keeps(0), calls("this", "now", { arguments: given, result: RESULT }), ...more],
    throws: false,
  };
}

export const FUNCTION_MODELS: readonly Model[] = [
  relay(
    "call",
    POSITIONS.map((at) => [at + 1]),
  ),
  relay(
    "apply",
    POSITIONS.map((at) => [1, String(at)]),
    keeps(1, "doubted"),
  ),
];
