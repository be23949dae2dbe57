import { VIEW_TYPES } from "../language/collections.js";

/** What structured clone does with an instance of a built-in type. */
export type Passage =
  /** It arrives whole. */
  | "copied"
  /** It arrives if its elements do. */
  | "collection"
  /** It arrives only if it is in the transfer list. */
  | "transferred";

/** These can be posted, but not stored. */
export const NEVER_STORED: readonly string[] = [
  ...["VideoFrame", "AudioData", "EncodedVideoChunk", "EncodedAudioChunk"],
  ...["RTCEncodedAudioFrame", "RTCEncodedVideoFrame", "SharedArrayBuffer"],
];

/** The calls that serialise for storage: IndexedDB's, the session history's and a notification's. */
export const STORING_SINKS: readonly string[] = [
  ...["put", "add", "update", "pushState", "replaceState"],
  ...["navigate", "reload", "updateCurrentEntry", "Notification", "showNotification"],
];

/** These arrive as a plain `Error`, without the member. */
export const LOST_MEMBERS: ReadonlyMap<string, string> = new Map([
  ["AggregateError", "errors"],
  ["SuppressedError", "suppressed"],
]);

const COPIED = [
  ...["Object", "Boolean", "Number", "String", "BigInt", "Date", "RegExp", "Error", "DOMException"],
  ...["ArrayBuffer", "ArrayBufferView", ...VIEW_TYPES],
  ...["Blob", "FileList", "FileSystemHandle", "ImageData", "ImageBitmap", "CryptoKey"],
  ...["CropTarget", "RestrictionTarget"],
  ...["DOMPointReadOnly", "DOMRectReadOnly", "DOMMatrixReadOnly", "DOMQuad"],
  ...NEVER_STORED,
  ...["RTCCertificate", "GPUCompilationInfo", "GPUCompilationMessage"],
  // WebAssembly's. A memory has to be shared, which its type does not show.
  ...["Module", "Memory"],
  // Node's.
  ...["KeyObject", "X509Certificate", "BlockList", "SocketAddress", "Histogram"],
];

/** An `Iterable` or `ArrayLike` may well be an array. */
const COLLECTIONS = [
  "Array",
  "ReadonlyArray",
  "Map",
  "ReadonlyMap",
  "Set",
  "ReadonlySet",
  "ArrayLike",
  "Iterable",
];

const TRANSFERRED = [
  ...["MessagePort", "ReadableStream", "WritableStream", "TransformStream", "OffscreenCanvas"],
  ...["MediaStreamTrack", "MediaSourceHandle", "RTCDataChannel", "MIDIAccess", "FileHandle"],
];

/** These are often put in a transfer list, which then throws. */
export const NEVER_TRANSFERRED: readonly string[] = [...VIEW_TYPES, "SharedArrayBuffer", "ImageData", "Blob"];

/** Node cuts a small `Buffer` that these make out of a pool, which cannot be transferred. */
export const POOLING: readonly string[] = ["from", "concat", "allocUnsafe", "readFileSync"];
/** A `Buffer` of this many bytes has memory of its own. */
export const UNPOOLED_SIZE = 4096;

/** Any other built-in class throws, or, in older versions of Node, arrives as an empty object. */
export const PASSAGES: ReadonlyMap<string, Passage> = new Map([
  ...COPIED.map((name) => [name, "copied"] as const),
  ...COLLECTIONS.map((name) => [name, "collection"] as const),
  ...TRANSFERRED.map((name) => [name, "transferred"] as const),
]);
