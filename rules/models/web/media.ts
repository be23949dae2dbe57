import { RESULT } from "../../contracts/contract.js";
import { closed, ENDED, ended, type Resource } from "../../contracts/states.js";
import { releasersOf } from "../language/disposal.js";
import {
  acquires,
  acquiresLater,
  calls,
  CANCELS,
  isOneOf,
  keeps,
  later,
  looksAt,
  makes,
  not,
  spends,
  stores,
  term,
  uses,
  when,
  type Library,
  type Model,
} from "../model.js";
import { EMPTIED, transfers } from "./transfers.js";

/** Being `Disposable` is not the test: timers and Node's streams are and end alone, frames are not and leak. */
function closable(name: string, ...harmless: string[]): Resource {
  return {
    name,
    releasers: ["close"],
    afterRelease: { ...closed("close", ...harmless), tells: EMPTIED },
    isTransient: true,
  };
}

const FRAME = closable("VideoFrame", "timestamp", "duration");
// Its duration is worked out from its frames, and so becomes 0.
const AUDIO = closable("AudioData", "timestamp");
const BITMAP = closable("ImageBitmap");
// Nobody else can open the file until it is closed.
const ACCESS_HANDLE = { ...closable("FileSystemSyncAccessHandle"), isTransient: false };
const resources = [FRAME, AUDIO, BITMAP, ACCESS_HANDLE];

/** What comes out of a decoder or a stream of these is its receiver's to close. */
export const FRAMES: readonly Resource[] = [FRAME, AUDIO];
/** So is one of these that arrives in a message. */
export const PICTURES: readonly Resource[] = [...FRAMES, BITMAP];

/** A blob stays in memory for as long as the page lives, unless its URL is revoked. */
const OBJECT_URL: Resource = {
  name: "object URL",
  releasers: [],
  afterRelease: closed(),
  isTransient: true,
  shownBy: ["href", "src", "poster"],
  advice: "Call `URL.revokeObjectURL()` once it has been loaded",
};

const CODECS = ["VideoEncoder", "VideoDecoder", "AudioEncoder", "AudioDecoder"];
const CLOSED_CODEC = ended(["configure", "encode", "decode", "flush", "reset"], { state: "closed" });

const ofFrames = (frame: Resource): Model[] => [
  { calls: ["clone"], of: [frame.name], effects: acquires(frame) },
  {
    calls: ["read"],
    of: ["ReadableStreamDefaultReader"],
    if: { holds: [frame.name] },
    defers: "promise",
    effects: when(not([RESULT, "done"]), ...acquires(frame, [RESULT, "value"]).map(later)),
  },
];

export const MEDIA: Library = {
  resources,
  models: [
    ...resources.map(releasersOf),
    ...FRAMES.flatMap(ofFrames),
    { calls: ["createObjectURL"], effects: acquires(OBJECT_URL), throws: false },
    {
      calls: ["revokeObjectURL"],
      effects: [spends(0, { ...ENDED, kind: "closed", forbids: ["load"] })],
      throws: false,
    },
    {
      calls: ["setAttribute"],
      of: ["Element"],
      effects: OBJECT_URL.shownBy!.flatMap((key) =>
        when(term("surely", isOneOf([0], [key])), stores(["this", key], [1])),
      ),
    },
    { calls: ["fetch", "new Worker", "new SharedWorker", "new Audio"], effects: [uses(0, "load")] },
    { calls: ["createSyncAccessHandle"], ...acquiresLater(ACCESS_HANDLE) },
    { calls: ["createImageBitmap", "grabFrame"], ...acquiresLater(BITMAP) },
    { calls: ["transferToImageBitmap"], effects: acquires(BITMAP) },
    {
      calls: ["new VideoFrame"],
      effects: [...looksAt(0), ...transfers([1, "transfer"]), ...acquires(FRAME)],
    },
    { calls: ["new AudioData"], effects: [...transfers([0, "transfer"]), ...acquires(AUDIO)] },
    { calls: ["decode"], of: ["ImageDecoder"], ...acquiresLater(FRAME, [RESULT, "image"]) },
    {
      calls: ["new VideoDecoder", "new AudioDecoder"],
      effects: [
        makes(RESULT),
        calls([0, "output"], "often", { owes: { position: 0, resource: "by type" } }),
        calls([0, "error"], "later"),
        keeps(0, "doubted"),
      ],
    },
    {
      calls: ["close"],
      of: CODECS,
      effects: [spends("this", CLOSED_CODEC), keeps("this"), CANCELS],
      isQuiet: true,
    },
    // These copy what they need before they return, so their promises need nothing.
    { calls: ["copyTo"], of: ["VideoFrame", "AudioData"], effects: looksAt("this") },
    { calls: ["encode"], of: ["VideoEncoder", "AudioEncoder"], effects: looksAt(0) },
    {
      calls: ["createImageBitmap", "drawImage", "createPattern", "copyExternalImageToTexture"],
      effects: looksAt(0),
    },
    {
      calls: ["texImage2D", "texSubImage2D", "texImage3D", "texSubImage3D"],
      effects: looksAt(5, 6, 8, 9, 10),
    },
  ],
};
