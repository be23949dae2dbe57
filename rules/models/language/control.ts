/** Promises, timers, and the built-ins whose answer a branch may depend on. */
import { EVERY, RESULT, THROWN, type Effect, type Local, type Term } from "../../contracts/contract.js";
import {
  all,
  any,
  calls,
  CANCELS,
  constant,
  gives,
  keeps,
  later,
  looksAt,
  makes,
  not,
  stores,
  term,
  when,
  type Model,
} from "../model.js";

const PROMISES = ["Promise", "PromiseLike"];
const [FAILED, THREW, REJECTED]: [Term, Term, Term] = [["#failed"], ["#threw"], ["#rejected"]];
const REST = [2, 3, 4, 5];

const awaits = (on: Local | "this" | number, result: Local | undefined, fails: Local): Effect =>
  later({ does: "await", on: [on], result, fails });

/** Runs the handler at a position, if there is one, and waits for what it gives. */
function handles(position: number, condition: Term, given: readonly Term[], result?: Local): Effect[] {
  return [
    ...when(
      all([position], condition),
      later(calls(position, "now", { arguments: given, result: "#next", fails: "#threw" })),
    ),
    ...when(all([position], condition, not(THREW)), awaits("#next", result, "#rejected")),
  ];
}

function step(name: string, effects: Effect[], passesFailureOn: Term): Model {
  const throws = any(passesFailureOn, THREW, REJECTED);
  const settles = [awaits("this", "#value", "#failed"), later(gives(["#value"])), ...effects];
  return {
    calls: [name],
    of: PROMISES,
    effects: settles,
    defers: "promise",
    throws,
    returns: not(throws),
    isComplete: true,
  };
}

const gathers = (result?: Local): Effect =>
  later({ does: "await", on: [0], each: true, result, fails: "#failed" });
const PROMISE_STATIC = { of: ["PromiseConstructor"], defers: "promise" } as const;

export const CONTROL_MODELS: readonly Model[] = [
  step(
    "then",
    [...handles(0, not(FAILED), [["#value"]], RESULT), ...handles(1, FAILED, [[THROWN]], RESULT)],
    all(FAILED, not([1])),
  ),
  step("catch", handles(0, FAILED, [[THROWN]], RESULT), all(FAILED, not([0]))),
  // A handler that is a releaser is in time even if the call that makes the promise might have thrown.
  step("finally", [keeps(0, "doubted"), ...handles(0, [0], [])], FAILED),
  { ...PROMISE_STATIC, calls: ["all"], effects: [gathers(RESULT)], throws: FAILED, returns: not(FAILED) },
  {
    ...PROMISE_STATIC,
    calls: ["allSettled"],
    effects: [gathers("#all"), later(keeps("#all"))],
    throws: false,
  },
  // The others go on, and what they acquire too late is not asked after.
  {
    ...PROMISE_STATIC,
    calls: ["race", "any"],
    effects: [later({ does: "await", on: [0, EVERY], result: RESULT, fails: "#failed" })],
    throws: FAILED,
    returns: not(FAILED),
  },
  {
    ...PROMISE_STATIC,
    calls: ["resolve"],
    effects: [awaits(0, RESULT, "#failed")],
    throws: FAILED,
    returns: not(FAILED),
  },
  { ...PROMISE_STATIC, calls: ["reject"], effects: [], returns: false },
  // Without a way to reject, a promise is only a way to wait.
  {
    calls: ["new Promise"],
    effects: [calls(0, "now", { fails: "#threw" })],
    defers: "promise",
    throws: term(">", [0, "length"], { constant: 1 }),
  },

  {
    calls: ["setTimeout"],
    effects: [calls(0, "later", { arguments: REST.map((at) => [at]) })],
    throws: false,
  },
  {
    calls: ["setInterval"],
    effects: [calls(0, "often", { arguments: REST.map((at) => [at]) })],
    throws: false,
  },
  {
    calls: [
      "setImmediate",
      "nextTick",
      "queueMicrotask",
      "requestAnimationFrame",
      "requestIdleCallback",
      "requestVideoFrameCallback",
    ],
    effects: [calls(0, "later", { arguments: REST.map((at) => [at - 1]) })],
    throws: false,
  },
  {
    calls: ["new MutationObserver", "new ResizeObserver", "new IntersectionObserver"],
    effects: [calls(0, "often")],
  },
  {
    calls: ["clearTimeout", "clearInterval", "clearImmediate", "cancelAnimationFrame"],
    effects: [CANCELS],
    throws: false,
  },
  {
    calls: ["abort"],
    of: ["AbortController"],
    effects: [CANCELS, stores(["this", "signal", "aborted"], constant(true))],
    throws: false,
  },
  { calls: ["throwIfAborted"], effects: [], returns: not(["this", "aborted"]) },
  { calls: ["exit"], of: ["Process", "Deno"], effects: [], returns: false, throws: false },

  // A text that is searched for several words, as a media type is, is taken to have one of them at most.
  {
    calls: ["includes", "startsWith", "endsWith"],
    of: ["String"],
    effects: [gives(term("mentions", ["this"], [0]))],
    throws: false,
  },
  {
    calls: ["test"],
    of: ["RegExp"],
    effects: [gives(term("mentions", [0], ["this", "source"]))],
    throws: false,
  },
  ...["toLowerCase", "toUpperCase", "trim"].map((name) => ({
    calls: [name],
    of: ["String"],
    effects: [gives(term(name, ["this"]))],
    throws: false,
  })),
  { calls: ["Symbol"], effects: [makes(RESULT)], throws: false },
  { calls: ["Boolean"], effects: [gives(not(not([0])))], throws: false },
  { calls: ["freeze", "seal"], of: ["ObjectConstructor"], effects: [gives([0])], throws: false },
  { calls: ["stringify"], of: ["JSON"], effects: looksAt(0) },
  {
    calls: ["log", "info", "warn", "error", "debug"],
    of: ["Console"],
    effects: looksAt(0, 1, 2, 3),
    throws: false,
  },
];
