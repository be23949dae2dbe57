export type { IsSend, IsSync, Send, Sync } from "../../types/send.js";
export type { NotSend, NotSync, Packable } from "../../types/send-marks.js";
export { type Message, pack, type Packed, type Port, send, unpack } from "./pack.js";
export { packs, registerPackable } from "./packable.js";
export { reclaim } from "./reclaim.js";
export { threadId } from "./thread-id.js";
