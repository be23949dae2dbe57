/** Buffers that their owner may take away. */
import { RESULT, type Effect } from "../../contracts/contract.js";
import type { SpentState } from "../../contracts/states.js";
import { makes, type Model } from "../model.js";
import { TRANSFERRED } from "./transfers.js";

export const GROWN: SpentState = { ...TRANSFERRED, kind: "grown" };
export const GROWS: Effect = { does: "grow", on: ["callee"] };

const MAPPED = ["this", "<mapped>"] as const;

export const MEMORY_MODELS: readonly Model[] = [
  { calls: ["get buffer"], of: ["Memory"], effects: [makes(RESULT, { mayGrow: true })], throws: false },
  { calls: ["grow"], of: ["Memory"], effects: [GROWS] },
  {
    calls: ["getMappedRange"],
    of: ["GPUBuffer"],
    effects: [makes(RESULT), { does: "add", on: MAPPED, value: [RESULT] }],
  },
  {
    calls: ["unmap", "destroy"],
    of: ["GPUBuffer"],
    effects: [{ does: "spend", on: MAPPED, state: TRANSFERRED, each: true }],
    throws: false,
  },
];
