import { globalClass, isInstance } from "./data-codecs.js";
import type { Arrival, Codec, Split, Trip } from "./wire.js";

const TRANSFER_ONLY =
  "MessagePort ReadableStream WritableStream TransformStream OffscreenCanvas ImageBitmap VideoFrame AudioData";
const COPIED_BY_PLATFORM =
  "Blob FileList ImageData CryptoKey FileSystemHandle DOMPointReadOnly DOMRectReadOnly DOMMatrixReadOnly DOMQuad";

export const UNSTORABLE = "it does not fit the shared memory of a Mutex";

/** The name of the codec for an object that only the platform can carry, if `value` is one. */
export function platformName(value: object, tag: string): string | undefined {
  const isAnyOf = (names: string): boolean => names.split(" ").some((name) => isInstance(value, name));
  if (isAnyOf(TRANSFER_ONLY)) return "Transferred";
  return isAnyOf(COPIED_BY_PLATFORM) || tag === "WebAssembly.Module" ? "Copied" : undefined;
}

function external(value: object, trip: Trip): Split {
  const { externals } = trip;
  if (!externals.has(value)) externals.set(value, externals.size);
  return { note: externals.get(value) };
}

const create = <External>(index: number, { externals }: Arrival): External => externals[index] as External;

const copied: Codec<object, number> = {
  split: (value, trip) => (trip.storing ? trip.refuse(UNSTORABLE) : external(value, trip)),
  create,
};

const transferred: Codec<object, number> = {
  split(value, trip: Trip) {
    if (trip.storing) trip.refuse(UNSTORABLE);
    if (!trip.moving) {
      if (!trip.strand()) trip.refuse("it can be transferred, but two threads cannot hold it");
      return { note: -1 };
    }
    if ((value as { locked?: boolean }).locked) trip.refuse("a locked stream cannot be transferred");
    trip.given.add(value);
    return external(value, trip);
  },
  create,
};

/** Notes who has a claim on a buffer. It is transferred only if it was given whole and nobody keeps it. */
function claim(buffer: ArrayBufferLike, whole: boolean, trip: Trip): void {
  if (!trip.moving) trip.kept.add(buffer);
  else if (whole && !isInstance(buffer, "SharedArrayBuffer") && !isPool(buffer)) trip.given.add(buffer);
}

/** Node's small `Buffer`s share a pool. Node 20 cannot be asked, so only its current pool is known; it copies the rest. */
function isPool(buffer: ArrayBufferLike): boolean {
  const threads = globalThis.process?.getBuiltinModule?.("worker_threads") as
    { isMarkedAsUntransferable?(value: unknown): boolean } | undefined;
  return threads?.isMarkedAsUntransferable?.(buffer) ?? buffer === globalThis.Buffer?.allocUnsafe(1).buffer;
}

const arrayBuffer: Codec<ArrayBuffer, number> = {
  split(value, trip: Trip) {
    assertAttached(value, trip);
    claim(value, true, trip);
    return external(value, trip);
  },
  create,
};

function assertAttached(buffer: ArrayBufferLike, trip: Trip): void {
  try {
    new Uint8Array(buffer, 0, 0);
  } catch {
    trip.refuse("its memory was already transferred");
  }
}

type ViewNote = [className: string, buffer: number, offset: number, length: number];

const view: Codec<ArrayBufferView & { length?: number }, ViewNote> = {
  split(value, trip: Trip) {
    let { buffer, byteOffset } = value;
    assertAttached(buffer, trip);
    const shared = isInstance(buffer, "SharedArrayBuffer");
    if (shared && trip.storing) trip.refuse(UNSTORABLE);
    const isNodeBuffer = isInstance(value, "Buffer");
    // The rest of a pool is other people's data, and must not travel.
    if (isNodeBuffer && !shared && value.byteLength < buffer.byteLength) {
      buffer = buffer.slice(byteOffset, byteOffset + value.byteLength);
      byteOffset = 0;
    }
    claim(buffer, value.byteLength === buffer.byteLength, trip);
    const className = isNodeBuffer ? "Buffer" : (value as Uint8Array)[Symbol.toStringTag];
    return { note: [className, external(buffer, trip).note, byteOffset, value.length ?? value.byteLength] };
  },
  create([className, index, ...range], { externals }) {
    const buffer = externals[index] as ArrayBuffer;
    return className === "Buffer" && globalClass(className)
      ? Buffer.from(buffer, ...range)
      : new (globalClass<ArrayBufferView>(className) ?? Uint8Array)(buffer, ...range);
  },
};

export const platformCodecs: Record<string, Codec> = {
  Copied: copied,
  SharedArrayBuffer: copied,
  Transferred: transferred,
  ArrayBuffer: arrayBuffer,
  View: view,
};
