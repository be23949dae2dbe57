import type { Path } from "../../contracts/contract.js";
import type { SpentState } from "../../contracts/states.js";
import { serves, spends, uses, type PackageLibrary } from "../model.js";
import { BODY_READ } from "../web/bodies.js";

const BODY: Path = ["this", "raw", "body"];
/** Hono keeps what it has read and hands out copies, so only the raw request has lost its body. */
const CACHED: SpentState = { ...BODY_READ, forbids: ["body", "stream"] };

export const HONO: PackageLibrary = {
  name: "hono",
  models: [
    {
      calls: ["json", "text", "arrayBuffer", "blob", "formData", "parseBody"],
      of: ["HonoRequest"],
      effects: [uses(BODY, "clone"), spends(BODY, CACHED)],
    },
    serves(["Hono"], ["get", "post", "put", "patch", "delete", "all", "use"]),
  ],
};
