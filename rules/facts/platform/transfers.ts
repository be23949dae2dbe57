import { DISPOSERS, EVERY_USE, VIEWED, type Effect, type Operand, type SpentState } from "../effects.js";
import type { PlatformEntry } from "./entry.js";

/** A transfer that fails detaches nothing, so a handler may fall back on copying. */
export const TRANSFERRED: SpentState = {
  kind: "transferred",
  forbids: EVERY_USE,
  harmless: [
    ...DISPOSERS,
    ...["detached", "resizable", "constructor", "BYTES_PER_ELEMENT", "locked", "timestamp", "duration"],
    ...["close", "unref", "hasRef", "off", "removeListener", "removeAllListeners", "removeEventListener"],
  ],
  releases: true,
  evenOnThrow: false,
};

/** The element stays in the page; only drawing on it and resizing it throw. */
const PLACEHOLDER_CANVAS: SpentState = {
  ...TRANSFERRED,
  forbids: ["stream"],
  harmless: [],
  frozen: ["width", "height"],
};

export const VIEW_TYPES: readonly string[] = [
  ...[
    "Int8Array",
    "Uint8Array",
    "Uint8ClampedArray",
    "Int16Array",
    "Uint16Array",
    "Int32Array",
    "Uint32Array",
  ],
  ...["Float16Array", "Float32Array", "Float64Array", "BigInt64Array", "BigUint64Array", "DataView"],
];
const DATABASE = /store|cursor|indexedDB|\bIDB/i;
const BYTE_STREAM = /["'`]bytes["'`]|ByteStream|ByteSource|byob/i;
const BUFFER = { type: ["ArrayBuffer", "SharedArrayBuffer"] };

const clones = (on: Operand, member?: string): Effect => ({ does: "need", access: "clone", on, member });
export const transfers = (on: Operand, member?: string): Effect => ({
  does: "transferEach",
  state: TRANSFERRED,
  on,
  member,
});
const detaches = (on: Operand, member?: string): Effect => ({
  does: "spend",
  state: TRANSFERRED,
  on,
  member,
});

/** With a list that cannot be read, anything in the message may have been handed on. */
const ADOPTS_MESSAGE: Effect = { does: "adopt", on: 0, when: { arguments: 2 } };

export const TRANSFER_ENTRIES: readonly PlatformEntry[] = [
  {
    calls: ["postMessage"],
    effects: [clones(0), ADOPTS_MESSAGE, transfers(1), transfers(1, "transfer"), transfers(2)],
  },
  { calls: ["postMessageToThread"], effects: [clones(1), transfers(2)] },
  { calls: ["structuredClone"], effects: [clones(0), ADOPTS_MESSAGE, transfers(1, "transfer")] },
  {
    calls: ["new Worker"],
    effects: [clones(1, "workerData"), { does: "adopt", on: 1 }, transfers(1, "transferList")],
  },
  { calls: ["setEnvironmentData"], effects: [clones(1)] },
  { calls: ["put", "add"], of: ["IDBObjectStore"], hint: DATABASE, effects: [clones(0)] },
  { calls: ["update"], of: ["IDBCursor"], hint: DATABASE, effects: [clones(0)] },
  { calls: ["pushState", "replaceState"], of: ["History"], effects: [clones(0)] },
  { calls: ["navigate"], of: ["Navigation"], effects: [clones(1, "state")] },
  { calls: ["reload", "updateCurrentEntry"], of: ["Navigation"], effects: [clones(0, "state")] },
  { calls: ["mark", "measure"], of: ["Performance"], effects: [clones(1, "detail")] },
  { calls: ["new Notification", "showNotification"], effects: [clones(1, "data")] },
  { calls: ["transfer", "transferToFixedLength"], of: ["ArrayBuffer"], effects: [detaches("this")] },
  { calls: ["decodeAudioData"], effects: [detaches(0)] },
  { calls: ["read"], of: ["ReadableStreamBYOBReader"], effects: [detaches(0, VIEWED)] },
  {
    calls: ["enqueue"],
    of: ["ReadableByteStreamController"],
    hint: BYTE_STREAM,
    effects: [detaches(0, VIEWED)],
  },
  { calls: ["respondWithNewView"], effects: [detaches(0, VIEWED)] },
  { calls: ["transferFromImageBitmap"], effects: [detaches(0)] },
  { calls: ["moveMessagePortToContext"], effects: [detaches(0)] },
  {
    calls: ["new EncodedVideoChunk", "new EncodedAudioChunk", "new ImageDecoder"],
    effects: [transfers(0, "transfer")],
  },
  {
    calls: ["transferControlToOffscreen"],
    effects: [
      { does: "need", access: "stream", on: "this" },
      { does: "spend", state: PLACEHOLDER_CANVAS, on: "this" },
    ],
  },
  {
    calls: ["getContext"],
    of: ["HTMLCanvasElement"],
    hint: /transferControlToOffscreen/,
    effects: [{ does: "need", access: "stream", on: "this" }],
  },
  {
    calls: VIEW_TYPES.map((view) => `new ${view}`),
    effects: [{ does: "forward", as: VIEWED, on: 0, when: BUFFER }],
  },
  {
    calls: ["from"],
    of: ["BufferConstructor"],
    effects: [{ does: "forward", as: VIEWED, on: 0, when: BUFFER }],
  },
  { calls: ["subarray"], effects: [{ does: "forward", as: VIEWED, on: "this", member: VIEWED }] },
  {
    calls: ["slice"],
    of: ["Buffer"],
    hint: /\bBuffer\b|["'](?:node:|fs\b|worker_threads)/,
    effects: [{ does: "forward", as: VIEWED, on: "this", member: VIEWED }],
  },
];
