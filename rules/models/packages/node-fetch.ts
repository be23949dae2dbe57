import { RESULT } from "../../contracts/contract.js";
import { makes, uses, type PackageLibrary } from "../model.js";
import { reads } from "../web/bodies.js";

export const NODE_FETCH: PackageLibrary = {
  name: "node-fetch",
  models: [
    {
      calls: ["text", "json", "arrayBuffer", "blob", "buffer", "formData"],
      // The second is its name in the typings of version 2.
      of: ["BodyMixin", "Body"],
      effects: [...reads(["this", "body"]), makes(RESULT, { isYield: true, mayBeAbsent: true })],
    },
    {
      calls: ["clone"],
      of: ["Request", "Response"],
      effects: [uses(["this", "body"], "body"), makes(RESULT)],
    },
  ],
};
