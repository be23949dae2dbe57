import { isOfType, keeps, needs, when, type Model } from "../model.js";
import { BODY_READ, reads } from "../web/bodies.js";
import { locks } from "../web/streams.js";

export const NODE_STREAM_MODELS: readonly Model[] = [
  {
    calls: ["json", "text", "arrayBuffer", "blob", "buffer"],
    of: ["stream/consumers"],
    // Unlike a body's own methods, these give the lock back.
    effects: [
      ...when(isOfType(0, "ReadableStream"), ...reads(0, { ...BODY_READ, harmless: ["cancel"] })),
      keeps(0),
    ],
  },
  { calls: ["fromWeb"], of: ["Duplex"], effects: [...locks([0, "readable"]), ...locks([0, "writable"])] },
  {
    calls: ["fromWeb"],
    effects: [...when(isOfType(0, "ReadableStream", "WritableStream"), ...locks(0)), needs(0)],
  },
  { calls: ["toWeb"], effects: [needs(0), keeps(0)] },
  { calls: ["createInterface"], effects: [needs([0, "input"]), keeps(0)] },
  // A pipe goes on working by itself, as a promise does.
  { calls: ["pipe"], effects: [keeps("this", "late"), keeps(0)] },
];
