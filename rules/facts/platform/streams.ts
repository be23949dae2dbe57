import { closed, LOCKED, type Effect, type Operand, type Proviso, type SpentState } from "../effects.js";
import type { PlatformEntry } from "./entry.js";

/** Read to its end, cancelled or closed: it is unlocked again, but has nothing more to give or take. */
const DRAINED: SpentState = {
  kind: "drained",
  forbids: ["stream", "body"],
  harmless: ["cancel", "abort"],
  releases: false,
  evenOnThrow: true,
};
/** Another reader may carry on where this one stopped, but it is no longer a whole body. */
const DISTURBED: SpentState = { ...DRAINED, forbids: ["body"] };

/** For each constructor, the callback that runs once for every chunk, and the position of its controller. */
export const CHUNK_CALLBACKS: ReadonlyMap<string, { name: string; controller: number }> = new Map([
  ["ReadableStream", { name: "pull", controller: 0 }],
  ["WritableStream", { name: "write", controller: 1 }],
  ["TransformStream", { name: "transform", controller: 1 }],
]);

const READERS = ["ReadableStreamDefaultReader", "ReadableStreamBYOBReader", "ReadableStreamGenericReader"];
const WEB_STREAM = { type: ["ReadableStream", "WritableStream"] };
/** A pipe gives its locks back when it ends, but only these options leave a stream fit for more. */
const ENDS_SOURCE: Proviso = { without: [1, "preventCancel"] };
const ENDS_SINK: Proviso = { without: [1, "preventClose", "preventAbort"] };

const unlocked = (on: Operand, member?: string): Effect => ({ does: "need", access: "stream", on, member });

function locks(
  on: Operand,
  until: "released" | "settled" | "never",
  member?: string,
  when?: Proviso,
): Effect[] {
  return [unlocked(on, member), { does: "lock", until, on, member, when }];
}

export const STREAM_ENTRIES: readonly PlatformEntry[] = [
  {
    calls: ["getReader"],
    of: ["ReadableStream"],
    effects: [...locks("this", "released"), { does: "lend", on: "this" }],
    acquires: "ReadableStreamDefaultReader",
  },
  {
    calls: ["getWriter"],
    of: ["WritableStream"],
    effects: locks("this", "released"),
    acquires: "WritableStreamDefaultWriter",
  },
  {
    calls: ["read"],
    of: READERS,
    effects: [{ does: "spend", state: DISTURBED, on: "this", member: LOCKED }],
  },
  {
    calls: ["releaseLock"],
    effects: [{ does: "spend", state: closed("releaseLock", "closed"), on: "this" }],
  },
  {
    calls: ["close"],
    of: ["WritableStreamDefaultWriter"],
    effects: [
      {
        does: "spend",
        state: {
          ...closed("releaseLock", "abort", "close", "closed", "ready"),
          forbids: ["call"],
          releases: false,
        },
        on: "this",
      },
    ],
  },
  {
    calls: ["tee"],
    of: ["ReadableStream"],
    effects: [...locks("this", "never"), { does: "lend", on: "this" }],
  },
  {
    calls: ["pipeThrough"],
    of: ["ReadableStream"],
    effects: [
      ...locks("this", "never", undefined, ENDS_SOURCE),
      ...locks(0, "never", "writable", ENDS_SINK),
      { does: "forward", on: 0, member: "readable" },
      { does: "lend", on: "this" },
    ],
  },
  {
    calls: ["pipeTo"],
    of: ["ReadableStream"],
    effects: [
      ...locks("this", "settled"),
      ...locks(0, "settled"),
      { does: "spend", state: DRAINED, on: "this", when: { ...ENDS_SOURCE, awaited: true } },
      { does: "spend", state: DRAINED, on: 0, when: { ...ENDS_SINK, awaited: true } },
    ],
  },
  {
    calls: ["Symbol.asyncIterator", "values"],
    of: ["ReadableStream"],
    effects: [
      ...locks("this", "released"),
      { does: "spend", state: DRAINED, on: "this", when: { without: [0, "preventCancel"] } },
    ],
  },
  {
    calls: ["cancel", "abort", "close"],
    of: ["ReadableStream", "WritableStream"],
    effects: [
      unlocked("this"),
      { does: "spend", state: { ...DRAINED, harmless: ["cancel", "abort", "close"] }, on: "this" },
    ],
  },
  { calls: ["write", "seek", "truncate"], of: ["FileSystemWritableFileStream"], effects: [unlocked("this")] },
  {
    calls: ["fromWeb"],
    of: ["Duplex"],
    effects: [...locks(0, "never", "readable"), ...locks(0, "never", "writable")],
  },
  {
    calls: ["fromWeb"],
    effects: [
      { does: "need", access: "stream", on: 0, when: WEB_STREAM },
      { does: "lock", until: "never", on: 0, when: WEB_STREAM },
      { does: "lend", on: 0 },
    ],
  },
  { calls: ["toWeb"], effects: [{ does: "lend", on: 0 }] },
  { calls: ["createInterface"], effects: [{ does: "lend", on: 0, member: "input" }] },
  { calls: ["pipe"], effects: [{ does: "lend", on: "this" }] },
];
