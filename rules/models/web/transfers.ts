import { RESULT, VIEWED, type Effect } from "../../contracts/contract.js";
import { DISPOSERS, EVERY_USE, type SpentState } from "../../contracts/states.js";
import { VIEW_TYPES } from "../language/collections.js";
import {
  constant,
  gives,
  isOfType,
  keeps,
  makes,
  onReturn,
  spends,
  stores,
  term,
  uses,
  when,
  type Model,
  type Operand,
} from "../model.js";

export const EMPTIED = {
  ...{ byteLength: 0, length: 0, byteOffset: 0, maxByteLength: 0, numberOfFrames: 0 },
  ...{ width: 0, height: 0, codedWidth: 0, displayWidth: 0, format: null },
};

export const TRANSFERRED: SpentState = {
  kind: "transferred",
  forbids: EVERY_USE,
  harmless: [
    ...DISPOSERS,
    ...[
      "detached",
      "resizable",
      "constructor",
      "BYTES_PER_ELEMENT",
      "locked",
      "timestamp",
      "duration",
      "aborted",
    ],
    ...["close", "unref", "hasRef", "off", "removeListener", "removeAllListeners", "removeEventListener"],
  ],
  tells: { ...EMPTIED, detached: true, locked: true },
  releases: true,
};

/** The element stays in the page; only drawing on it and resizing it throw. */
const PLACEHOLDER_CANVAS: SpentState = {
  kind: "transferred",
  forbids: ["stream"],
  harmless: [],
  frozen: ["width", "height"],
  releases: true,
};

export const clones = (on: Operand): Effect => uses(on, "clone");

/** A transfer that fails detaches nothing, so a handler may fall back on copying. */
export const detaches = (on: Operand): Effect => onReturn(spends(on, TRANSFERRED));

/** The members of the list are transferred. */
export function transfers(list: Operand): Effect[] {
  return [clones(list), { ...detaches(list), each: true } as Effect];
}

/** With a list that cannot be read, anything in the message may have been handed on. */
const MAY_ADOPT_MESSAGE = { if: { atLeast: 2 }, effects: [onReturn(keeps(0, "doubted"))] };

/** Marks a view that may not span its buffer. */
export const IS_WINDOW = "<is window>";

const VIEWS_A_BUFFER = [
  makes(RESULT),
  ...when(isOfType(0, "ArrayBuffer", "SharedArrayBuffer"), stores([RESULT, VIEWED], [0])),
];
export const VIEWS_THE_SAME_BUFFER = [makes(RESULT), stores([RESULT, VIEWED], ["this", VIEWED])];

export const TRANSFER_MODELS: readonly Model[] = [
  {
    calls: ["postMessage"],
    effects: [clones(0), ...transfers(1), ...transfers([1, "transfer"]), ...transfers(2)],
  },
  { calls: ["postMessageToThread"], effects: [clones(1), ...transfers(2)] },
  { calls: ["structuredClone"], effects: [clones(0), ...transfers([1, "transfer"])] },
  { calls: ["postMessage", "structuredClone"], ...MAY_ADOPT_MESSAGE },
  {
    calls: ["new Worker"],
    effects: [clones([1, "workerData"]), ...transfers([1, "transferList"]), keeps(1, "doubted")],
  },
  { calls: ["setEnvironmentData"], effects: [clones(1)] },
  { calls: ["put", "add"], of: ["IDBObjectStore"], effects: [clones(0)] },
  { calls: ["update"], of: ["IDBCursor"], effects: [clones(0)] },
  { calls: ["pushState", "replaceState"], of: ["History"], effects: [clones(0)] },
  { calls: ["navigate"], of: ["Navigation"], effects: [clones([1, "state"])] },
  { calls: ["reload", "updateCurrentEntry"], of: ["Navigation"], effects: [clones([0, "state"])] },
  { calls: ["mark", "measure"], of: ["Performance"], effects: [clones([1, "detail"])] },
  { calls: ["new Notification", "showNotification"], effects: [clones([1, "data"])] },
  { calls: ["transfer", "transferToFixedLength"], of: ["ArrayBuffer"], effects: [detaches("this")] },
  // It detaches the buffer before it finds out whether it can decode it.
  { calls: ["decodeAudioData"], effects: [uses(0, "read"), spends(0, TRANSFERRED)] },
  { calls: ["read"], of: ["ReadableStreamBYOBReader"], effects: [uses(0, "read"), detaches([0, VIEWED])] },
  {
    calls: ["enqueue"],
    of: ["ReadableByteStreamController"],
    effects: [
      uses(0, "read"),
      ...when(term("surely", isOfType("this", "ReadableByteStreamController")), detaches([0, VIEWED])),
    ],
  },
  { calls: ["respondWithNewView"], effects: [uses(0, "read"), detaches([0, VIEWED])] },
  { calls: ["transferFromImageBitmap", "moveMessagePortToContext"], effects: [uses(0, "read"), detaches(0)] },
  {
    calls: ["new EncodedVideoChunk", "new EncodedAudioChunk", "new ImageDecoder"],
    effects: transfers([0, "transfer"]),
  },
  {
    calls: ["transferControlToOffscreen"],
    effects: [uses("this", "stream"), onReturn(spends("this", PLACEHOLDER_CANVAS))],
  },
  { calls: ["getContext"], of: ["HTMLCanvasElement"], effects: [uses("this", "stream")] },
  { calls: VIEW_TYPES.map((view) => `new ${view}`), effects: [uses(0, "read"), ...VIEWS_A_BUFFER] },
  { calls: ["from"], of: ["BufferConstructor"], effects: [uses(0, "read"), ...VIEWS_A_BUFFER] },
  {
    calls: ["subarray"],
    effects: [...VIEWS_THE_SAME_BUFFER, stores([RESULT, IS_WINDOW], constant(true))],
    throws: false,
  },
  { calls: ["slice"], of: ["Buffer"], effects: VIEWS_THE_SAME_BUFFER, throws: false },
  {
    calls: ["get buffer"],
    of: [...VIEW_TYPES, "ArrayBufferView"],
    effects: [gives(["this", VIEWED])],
    isComplete: true,
    throws: false,
  },
  // An `ImageData` is nothing but its pixels.
  { calls: ["putImageData"], effects: [uses([0, "data"], "read")] },
];
