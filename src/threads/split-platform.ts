import { tagOf } from "../plain.js";
import { classAmong } from "./globals.js";
import { type Piece, refuse, refuseToStore, type Trip, type ViewNote } from "./wire.js";

const TRANSFER_ONLY =
  "MessagePort ReadableStream WritableStream TransformStream OffscreenCanvas ImageBitmap VideoFrame AudioData";
const COPIED_BY_PLATFORM =
  "Blob FileList ImageData CryptoKey FileSystemHandle DOMPointReadOnly DOMRectReadOnly DOMMatrixReadOnly DOMQuad";

/** Takes an object that only the platform can carry, if `value` is one. */
export function splitPlatform(value: object, tag: string, trip: Trip): Piece | undefined {
  if (classAmong(value, TRANSFER_ONLY)) {
    refuseToStore(trip);
    if (!trip.moving) {
      // No other thread can reach sealed content, so the part may stay behind.
      (trip.seal ?? refuse("two threads cannot hold it"))[1] = true;
      return ["undefined"];
    }
    if ((value as { locked?: boolean }).locked) refuse("the stream is locked");
    trip.given.push(value);
  } else if (classAmong(value, COPIED_BY_PLATFORM) || tag === "WebAssembly.Module") refuseToStore(trip);
  else return undefined;
  return ["External", indexOf(value, trip)];
}

/** Takes a buffer or a view, if `value` is one. Memory is transferred only if all of it was given. */
export function splitBytes(value: object, tag: string, trip: Trip): Piece | undefined {
  const view = ArrayBuffer.isView(value) ? (value as Uint8Array) : undefined;
  if (!view && !tag.endsWith("ArrayBuffer")) return undefined;
  let buffer = view?.buffer ?? (value as ArrayBufferLike);
  // Throws if the memory was already transferred.
  const { length: available } = new Uint8Array(buffer);
  let offset = view?.byteOffset ?? 0;
  let whole = (view ?? buffer).byteLength === available;
  const isNodeBuffer = classAmong(value, "Buffer");
  const isShared = tagOf(buffer) === "SharedArrayBuffer";
  if (isShared) refuseToStore(trip);
  else {
    // Two Buffers that lie in one pool have nothing to do with each other, so each gets memory of its own.
    if (isNodeBuffer && !whole) [buffer, offset, whole] = [new Uint8Array(view!).buffer, 0, true];
    if (!trip.moving) trip.kept.push(buffer);
    else if (whole && !isPool(buffer)) trip.given.push(buffer);
  }
  const index = indexOf(buffer, trip);
  if (whole || isShared) trip.whole.add(buffer);
  if (!view) return ["External", index];
  const note: ViewNote = [isNodeBuffer ?? tag, index, offset, view.length ?? view.byteLength];
  if (!whole && !trip.partial.get(buffer)?.push([view, note])) trip.partial.set(buffer, [[view, note]]);
  return ["View", note];
}

function indexOf(value: object, { externals }: Trip): number {
  if (!externals.has(value)) externals.set(value, externals.size);
  return externals.get(value)!;
}

/** Node's small `Buffer`s share a pool. Node 20 cannot be asked, but copies a pool instead of detaching it. */
function isPool(buffer: object): boolean | undefined {
  const threads = globalThis.process?.getBuiltinModule?.("worker_threads") as
    { isMarkedAsUntransferable?(value: unknown): boolean } | undefined;
  return threads?.isMarkedAsUntransferable?.(buffer);
}
