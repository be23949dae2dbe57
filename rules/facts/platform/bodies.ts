import type { Effect, Operand, Proviso, SpentState } from "../effects.js";
import type { PlatformEntry } from "./entry.js";

/** Status, headers and the rest live beside `body`, so they stay usable. */
const BODY_READ: SpentState = {
  kind: "bodyRead",
  forbids: ["body", "stream", "clone"],
  harmless: [],
  releases: false,
  evenOnThrow: true,
};
const HANDED_TO_READER: SpentState = { ...BODY_READ, unfitToReturn: true };
const SENT: SpentState = { ...BODY_READ, needsBody: true };

const BODY_OWNERS = ["Body", "BodyMixin", "Request", "Response"];
const STREAM: Proviso = { type: ["ReadableStream"] };

function reads(on: Operand, member: string | undefined, state: SpentState, when?: Proviso): Effect[] {
  return [
    { does: "need", access: "body", on, member, when },
    { does: "spend", state, on, member, when },
  ];
}

/** The stream becomes the body of the result, and is untouched until that is read. */
function wraps(on: Operand, member?: string): Effect[] {
  return [
    { does: "need", access: "body", on, member, when: STREAM },
    { does: "forward", as: "body", on, member, when: STREAM },
  ];
}

const TAKES_REQUEST = reads(0, "body", SENT, { type: ["Request"], without: [1, "body"] });

export const BODY_ENTRIES: readonly PlatformEntry[] = [
  {
    calls: ["text", "arrayBuffer", "blob", "bytes", "formData"],
    of: BODY_OWNERS,
    isNullary: true,
    effects: reads("this", "body", BODY_READ),
  },
  {
    calls: ["json"],
    of: ["Body", "BodyMixin", "Request"],
    isNullary: true,
    effects: reads("this", "body", BODY_READ),
  },
  // Node declares the static `Response.json` in the same class; only an instance has a body.
  { calls: ["json"], of: ["Response"], isNullary: true, effects: reads("this", "body", BODY_READ, STREAM) },
  {
    calls: ["clone"],
    of: BODY_OWNERS,
    isNullary: true,
    effects: [{ does: "need", access: "body", on: "this", member: "body" }],
  },
  { calls: ["fetch"], effects: [...TAKES_REQUEST, ...reads(1, "body", SENT, STREAM)] },
  { calls: ["new Request"], effects: [...TAKES_REQUEST, ...wraps(1, "body")] },
  { calls: ["new Response"], effects: [...wraps(0), { does: "lend", on: 0, when: STREAM }] },
  { calls: ["put"], of: ["Cache"], effects: reads(1, "body", HANDED_TO_READER) },
  // WebAssembly rejects a wrong MIME type before it reads, and loaders then fall back on `arrayBuffer`.
  {
    calls: ["respondWith", "compileStreaming", "instantiateStreaming"],
    effects: [{ does: "need", access: "body", on: 0, member: "body" }],
  },
  {
    calls: ["json", "text", "arrayBuffer", "blob", "buffer"],
    of: ["stream/consumers"],
    hint: /consumers|(?<![.\w$])(?:json|text|arrayBuffer|blob|buffer)(?:\(| as )/,
    // Unlike a body's own methods, these give the lock back.
    effects: reads(0, undefined, { ...BODY_READ, harmless: ["cancel"] }, STREAM),
  },
];
