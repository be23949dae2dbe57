/** Other ways to spell a call. What `call` or `apply` is given as `this` is not followed into the function. */
import { BOUND, RESULT, type Effect, type Term } from "../../contracts/contract.js";
import { calls, keeps, makes, stores, uses, type Model } from "../model.js";

const FUNCTIONS = ["Function", "CallableFunction"];
const POSITIONS = [0, 1, 2, 3];

function relay(name: string, given: readonly Term[], ...more: Effect[]): Model {
  return {
    calls: [name],
    of: FUNCTIONS,
    effects: [uses(0, "read"), keeps(0), calls("this", "now", { arguments: given, result: RESULT }), ...more],
    throws: false,
  };
}

function binding(count: number): Model {
  const given = POSITIONS.slice(0, count).map((at) => stores([RESULT, `${BOUND} ${at}`], [at]));
  return {
    calls: ["bind"],
    of: FUNCTIONS,
    if: { atLeast: count, atMost: count },
    effects: [makes(RESULT), stores([RESULT, BOUND], ["this"]), ...given],
    throws: false,
  };
}

export const FUNCTION_MODELS: readonly Model[] = [
  ...POSITIONS.map((at) => binding(at + 1)),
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
