import type { SpentState } from "../../contracts/states.js";
import { spends, uses, type PackageLibrary } from "../model.js";
import { BODY_READ, reads } from "../web/bodies.js";

/** The body that `request` gives is a Node stream too. Its `fetch` is the platform's. */
const CONSUMED: SpentState = { ...BODY_READ, forbids: [...BODY_READ.forbids, "walk"] };

export const UNDICI: PackageLibrary = {
  name: "undici",
  models: [
    {
      calls: ["text", "json", "arrayBuffer", "blob", "bytes"],
      of: ["BodyReadable"],
      effects: [uses("this", "walk"), ...reads("this", CONSUMED)],
    },
    { calls: ["dump"], of: ["BodyReadable"], effects: [spends("this", CONSUMED)], isQuiet: true },
  ],
};
