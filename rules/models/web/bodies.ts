import { RESULT, type Effect, type Term } from "../../contracts/contract.js";
import type { SpentState } from "../../contracts/states.js";
import {
  all,
  any,
  below,
  constant,
  gives,
  isOfType,
  isOneOf,
  later,
  makes,
  needs,
  not,
  onReturn,
  spends,
  stores,
  term,
  uses,
  when,
  type Model,
  type Operand,
} from "../model.js";

/** Status, headers and the rest live beside `body`, so they stay usable. */
export const BODY_READ: SpentState = {
  kind: "bodyRead",
  isPerCall: true,
  forbids: ["body", "stream", "clone"],
  harmless: [],
  tells: { bodyUsed: true, locked: true },
  releases: false,
};
/** Whoever is returned a response expects its body. */
const READ_BY_HAND: SpentState = { ...BODY_READ, unfitToReturn: "if sure" };
const HANDED_TO_READER: SpentState = { ...BODY_READ, unfitToReturn: "always" };

const BODY_OWNERS = ["Body", "BodyMixin", "Request", "Response", "R2ObjectBody"];
const isStream = (on: Operand): Term => isOfType(on, "ReadableStream");

export function reads(on: Operand, state = BODY_READ): Effect[] {
  return [uses(on, "body"), spends(on, state)];
}

/** A request that is known to be a `GET`, or to have no body, has none to lose. */
const TAKES_REQUEST = when(
  all(
    isOfType(0, "Request"),
    not(term("maybe", [1, "body"])),
    [0, "body"],
    not(isOneOf([0, "method"], ["GET", "HEAD"])),
  ),
  ...reads([0, "body"]),
);

/** The stream becomes the body of the result, and is untouched until that is read. */
function wraps(stream: Operand): Effect[] {
  return when(isStream(stream), uses(stream, "body"), stores([RESULT, "body"], below(stream)));
}

const NO_BODY = stores([RESULT, "body"], constant(null));

export const BODY_MODELS: readonly Model[] = [
  // Which way a body is read often depends on a header, wherever that is asked for.
  {
    calls: ["get"],
    of: ["Headers"],
    effects: [gives(term("header", ["this"], term("toLowerCase", [0])))],
    throws: false,
  },
  {
    calls: ["text", "json", "arrayBuffer", "blob", "bytes", "formData"],
    of: BODY_OWNERS,
    // Node declares the static `Response.json` in the same class.
    if: { isStatic: false },
    effects: [...reads(["this", "body"], READ_BY_HAND), makes(RESULT, { isYield: true, mayBeAbsent: true })],
  },
  {
    calls: ["clone"],
    of: BODY_OWNERS,
    effects: [
      uses(["this", "body"], "body"),
      makes(RESULT),
      ...when(not(term("maybe", ["this", "body"])), NO_BODY),
    ],
  },
  {
    calls: ["fetch"],
    defers: "promise",
    effects: [...TAKES_REQUEST, ...when(isStream([1, "body"]), ...reads([1, "body"])), later(makes(RESULT))],
  },
  {
    calls: ["new Request"],
    effects: [
      ...TAKES_REQUEST,
      makes(RESULT),
      ...wraps([1, "body"]),
      ...when(
        any(
          term("surely", isOneOf([1, "method"], ["GET", "HEAD", "get", "head"])),
          all(not(term("maybe", [1, "body"])), not(all(isOfType(0, "Request"), term("maybe", [0, "body"])))),
        ),
        NO_BODY,
      ),
    ],
  },
  {
    calls: ["new Response"],
    effects: [
      makes(RESULT),
      ...wraps(0),
      ...when(isStream(0), needs(0)),
      ...when(term("surely", term("==", [0], constant(null))), NO_BODY),
    ],
  },
  {
    calls: ["get ok"],
    of: ["Response"],
    effects: [
      gives(all(term(">=", ["this", "status"], constant(200)), term("<", ["this", "status"], constant(300)))),
    ],
    isComplete: true,
    throws: false,
  },
  { calls: ["put"], of: ["Cache"], effects: reads([1, "body"], HANDED_TO_READER) },
  // WebAssembly rejects a wrong MIME type before it reads, and loaders then fall back on `arrayBuffer`.
  {
    calls: ["compileStreaming", "instantiateStreaming"],
    defers: "promise",
    effects: [uses([0, "body"], "body"), later(onReturn(spends([0, "body"], BODY_READ)))],
  },
  { calls: ["respondWith"], effects: [uses([0, "body"], "body")] },
];
