import { RESULT } from "../../contracts/contract.js";
import { CALLS, closed, type Resource, type SpentState } from "../../contracts/states.js";
import {
  acquires,
  calls,
  chains,
  gives,
  looksAt,
  makes,
  releases,
  stores,
  type PackageLibrary,
} from "../model.js";

const IS_RECORDING = "<is open>";
const SETTERS = [
  "setAttribute",
  "setAttributes",
  "addEvent",
  "addLink",
  "addLinks",
  "setStatus",
  "updateName",
];
/** The SDK drops what comes after the end, and logs an error. The span's identity stays valid. */
const ENDED_SPAN: SpentState = {
  ...closed(),
  forbids: CALLS,
  harmed: [...SETTERS, "recordException", "end"],
  isLastAct: true,
  tells: { [IS_RECORDING]: false },
};

const SPAN: Resource = { name: "Span", releasers: ["end"], afterRelease: ENDED_SPAN };

export const OPENTELEMETRY: PackageLibrary = {
  name: "@opentelemetry/api",
  resources: [SPAN],
  models: [
    { calls: ["startSpan"], of: ["Tracer"], effects: [...looksAt(1, 2), ...acquires(SPAN)], throws: false },
    ...[1, 2, 3].map((at) => ({
      calls: ["startActiveSpan"],
      of: ["Tracer"],
      if: { callbackAt: at },
      effects: [calls(at, "now", { owes: { position: 0, resource: SPAN }, result: RESULT })],
      throws: false,
    })),
    { calls: ["end"], of: ["Span"], ...releases("this", ENDED_SPAN), throws: false },
    chains(["Span"], SETTERS),
    { calls: ["recordException", "spanContext"], of: ["Span"], effects: [], throws: false },
    { calls: ["isRecording"], of: ["Span"], effects: [gives(["this", IS_RECORDING])], throws: false },
    // A context holds its span, and running code in one ends nothing.
    { calls: ["setSpan"], effects: [makes(RESULT), stores([RESULT, "<span>"], [1])], throws: false },
    {
      calls: ["with"],
      of: ["ContextAPI"],
      if: { atMost: 2 },
      effects: [...looksAt(0), calls(1, "now", { result: "#value" }), gives(["#value"])],
      throws: false,
    },
  ],
};
