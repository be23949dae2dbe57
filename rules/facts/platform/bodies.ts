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

export const BODY_ENTRIES: readonly PlatformEntry[] = [
  {
    calls: ["json", "text", "arrayBuffer", "blob", "bytes", "formData"],
    of: BODY_OWNERS,
    effects: reads("this", "body", BODY_READ),
  },
  {
    calls: ["clone"],
    of: BODY_OWNERS,
    effects: [{ does: "need", access: "body", on: "this", member: "body" }],
  },
  {
    calls: ["fetch", "new Request"],
    effects: [
      ...reads(0, "body", SENT, { type: ["Request"], without: [1, "body"] }),
      ...reads(1, "body", SENT, STREAM),
    ],
  },
  {
    calls: ["new Response"],
    effects: [
      { does: "need", access: "body", on: 0, when: STREAM },
      { does: "forward", as: "body", on: 0, when: STREAM },
      { does: "lend", on: 0, when: STREAM },
    ],
  },
  { calls: ["put"], of: ["Cache"], effects: reads(1, "body", HANDED_TO_READER) },
  { calls: ["respondWith"], effects: [{ does: "need", access: "body", on: 0, member: "body" }] },
  { calls: ["compileStreaming", "instantiateStreaming"], effects: reads(0, "body", BODY_READ) },
  {
    calls: ["json", "text", "arrayBuffer", "blob", "buffer"],
    of: ["stream/consumers"],
    effects: reads(0, undefined, BODY_READ, STREAM),
  },
];
