import { EVERY } from "../../contracts/contract.js";
import { closed } from "../../contracts/states.js";
import { calls, gives, looksAt, spends, uses, type PackageLibrary } from "../model.js";

/** A draft is a proxy, which is revoked when its recipe returns. */
const REVOKED = closed();

export const IMMER: PackageLibrary = {
  name: "immer",
  models: [
    {
      calls: ["produce", "produceWithPatches"],
      if: { callbackAt: 1 },
      effects: [
        ...looksAt(0),
        calls(1, "now", { lends: { position: 0, state: REVOKED, hasParts: true, copiesResult: true } }),
      ],
    },
    { calls: ["finishDraft"], effects: [uses(0, "read"), spends(0, REVOKED)] },
  ],
  // Drafts all end together, so any of them stands for the one that is found.
  platformModels: [
    {
      calls: ["find", "findLast"],
      of: ["Array"],
      if: { holdsFrom: "immer" },
      effects: [gives(["this", EVERY])],
    },
  ],
};
