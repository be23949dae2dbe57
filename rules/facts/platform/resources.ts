import { closed, DISPOSERS, MOVED, type Effect, type Resource, type SpentState } from "../effects.js";
import type { PlatformEntry } from "./entry.js";
import { transfers } from "./transfers.js";

export interface PlatformResource extends Resource {
  readonly afterRelease: SpentState;
}

const FILE = closed("close", "fd");
const STACK = closed("disposed", "dispose", "disposeAsync");
const RELEASED = closed("releaseLock", "closed");

/** Being `Disposable` is not the test: timers and Node's streams are and end alone, frames are not and leak. */
const RESOURCES: readonly PlatformResource[] = [
  {
    name: "FileHandle",
    releasers: ["close"],
    declaration: "await using",
    afterRelease: FILE,
  },
  // Unlike a file's, a directory's second `close` throws.
  { name: "Dir", releasers: ["close", "closeSync"], afterRelease: closed("path") },
  { name: "VideoFrame", releasers: ["close"], afterRelease: closed("close", "timestamp", "duration") },
  // Its duration is worked out from its frames, and so becomes 0.
  { name: "AudioData", releasers: ["close"], afterRelease: closed("close", "timestamp") },
  { name: "ImageBitmap", releasers: ["close"], afterRelease: closed("close") },
  // Nobody else can open the file until it is closed.
  { name: "FileSystemSyncAccessHandle", releasers: ["close"], afterRelease: closed("close") },
  { name: "DisposableStack", releasers: ["dispose"], declaration: "using", afterRelease: STACK },
  {
    name: "AsyncDisposableStack",
    releasers: ["disposeAsync"],
    declaration: "await using",
    afterRelease: STACK,
  },
  {
    name: "ReadableStreamDefaultReader",
    releasers: ["releaseLock", "cancel"],
    optional: true,
    afterRelease: RELEASED,
  },
  {
    name: "WritableStreamDefaultWriter",
    releasers: ["releaseLock", "close", "abort"],
    optional: true,
    afterRelease: RELEASED,
  },
];

export const PLATFORM_RESOURCES: ReadonlyMap<string, PlatformResource> = new Map(
  RESOURCES.map((resource) => [resource.name, resource]),
);

/** For each constructor, the callback among its options that may be handed a frame to close. */
export const PRODUCERS: ReadonlyMap<string, string> = new Map([
  ["VideoDecoder", "output"],
  ["AudioDecoder", "output"],
  ["TransformStream", "transform"],
  ["WritableStream", "write"],
]);

const STACKS = ["DisposableStack", "AsyncDisposableStack"];
const looksAt = (...positions: number[]): Effect[] => positions.map((on) => ({ does: "look", on }));
const LENDS_THIS: Effect = { does: "lend", on: "this" };

export const RESOURCE_ENTRIES: readonly PlatformEntry[] = [
  { calls: ["open"], of: ["fs/promises"], effects: [], acquires: "FileHandle" },
  { calls: ["opendir", "opendirSync"], of: ["fs/promises", "fs"], effects: [], acquires: "Dir" },
  { calls: ["createSyncAccessHandle"], effects: [], acquires: "FileSystemSyncAccessHandle" },
  { calls: ["createImageBitmap"], effects: looksAt(0), acquires: "ImageBitmap" },
  { calls: ["transferToImageBitmap", "grabFrame"], effects: [], acquires: "ImageBitmap" },
  {
    calls: ["new VideoFrame"],
    effects: [...looksAt(0), transfers(1, "transfer")],
    acquires: "VideoFrame",
  },
  {
    calls: ["new AudioData"],
    effects: [transfers(0, "transfer")],
    acquires: "AudioData",
  },
  {
    calls: ["decode"],
    of: ["ImageDecoder"],
    hint: /ImageDecoder/,
    effects: [],
    acquires: "VideoFrame",
    member: "image",
  },
  ...["VideoFrame", "AudioData"].map((name) => ({
    calls: ["clone"],
    of: [name],
    isNullary: true,
    effects: [],
    acquires: name,
  })),
  ...STACKS.flatMap((name): PlatformEntry[] => [
    { calls: [`new ${name}`], effects: [], acquires: name },
    {
      calls: ["move"],
      of: [name],
      effects: [{ does: "spend", state: { ...MOVED, harmless: STACK.harmless }, on: "this" }],
      acquires: name,
    },
  ]),
  {
    calls: ["use", "adopt"],
    of: STACKS,
    effects: [{ does: "adopt", on: 0 }, { does: "forward", on: 0 }, LENDS_THIS],
  },

  ...RESOURCES.filter(({ optional }) => !optional).map(
    ({ name, releasers, afterRelease }): PlatformEntry => ({
      calls: [...releasers, ...DISPOSERS],
      of: [name],
      effects: [{ does: "spend", state: afterRelease, on: "this" }],
    }),
  ),
  {
    calls: ["Symbol.asyncIterator"],
    of: ["Dir"],
    effects: [{ does: "spend", state: closed("path"), on: "this" }],
  },

  // These streams close the file when they end.
  {
    calls: ["createReadStream", "createWriteStream", "readLines"],
    of: ["FileHandle"],
    effects: [
      { does: "adopt", on: "this" },
      { does: "spend", state: FILE, on: "this", when: { drained: true, without: [0, "autoClose"] } },
      LENDS_THIS,
    ],
  },
  {
    calls: ["readableWebStream"],
    of: ["FileHandle"],
    effects: [{ does: "adopt", on: "this", when: { arguments: 1 } }, LENDS_THIS],
  },
  // `close` waits for the operations that are under way, so their promises need nothing.
  {
    calls: [
      "read",
      "readv",
      "write",
      "writev",
      "stat",
      "sync",
      "datasync",
      "truncate",
      "chmod",
      "chown",
      "utimes",
      "readFile",
      "writeFile",
      "appendFile",
    ],
    of: ["FileHandle"],
    effects: [{ does: "look", on: "this" }],
  },
  { calls: ["encode"], of: ["VideoEncoder", "AudioEncoder"], effects: looksAt(0) },
  { calls: ["drawImage", "createPattern", "copyExternalImageToTexture"], effects: looksAt(0) },
  { calls: ["texImage2D", "texSubImage2D", "texImage3D", "texSubImage3D"], effects: looksAt(5, 6, 8, 9, 10) },
  { calls: ["readFile", "writeFile", "appendFile"], of: ["fs/promises"], effects: looksAt(0) },
  { calls: ["stringify"], of: ["JSON"], effects: looksAt(0) },
  { calls: ["log", "info", "warn", "error", "debug"], of: ["Console"], effects: looksAt(0, 1, 2, 3) },
];
