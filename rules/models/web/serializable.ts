import { VIEW_TYPES } from "../language/collections.js";

/** What structured clone does with an instance of a built-in type. */
export type Passage =
  /** It arrives whole. */
  | "copied"
  /** It arrives if its elements do. */
  | "collection"
  /** It arrives only if it is in the transfer list. */
  | "transferred";

const COPIED = [
  ...["Object", "Boolean", "Number", "String", "BigInt", "Date", "RegExp", "Error", "DOMException"],
  ...["ArrayBuffer", "SharedArrayBuffer", "ArrayBufferView", ...VIEW_TYPES],
  ...["Blob", "FileList", "FileSystemHandle", "ImageData", "ImageBitmap", "CryptoKey"],
  ...["CropTarget", "RestrictionTarget"],
  ...["DOMPointReadOnly", "DOMRectReadOnly", "DOMMatrixReadOnly", "DOMQuad"],
  ...["VideoFrame", "AudioData", "EncodedVideoChunk", "EncodedAudioChunk"],
  ...["RTCCertificate", "RTCEncodedAudioFrame", "RTCEncodedVideoFrame"],
  ...["GPUCompilationInfo", "GPUCompilationMessage"],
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
export const NEVER_TRANSFERRED: readonly string[] = [...VIEW_TYPES, "SharedArrayBuffer", "ImageData"];

/** Any other built-in class throws, or, in older versions of Node, arrives as an empty object. */
export const PASSAGES: ReadonlyMap<string, Passage> = new Map([
  ...COPIED.map((name) => [name, "copied"] as const),
  ...COLLECTIONS.map((name) => [name, "collection"] as const),
  ...TRANSFERRED.map((name) => [name, "transferred"] as const),
]);
