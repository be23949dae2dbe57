import { refuse } from "./wire.js";

/** Allocates shared memory, or explains why this page has none. */
export function sharedMemory(bytes: number, maxByteLength?: number): SharedArrayBuffer {
  if (!globalThis.SharedArrayBuffer) {
    refuse(
      "SharedArrayBuffer needs the headers Cross-Origin-Opener-Policy: same-origin " +
        "and Cross-Origin-Embedder-Policy: require-corp",
    );
  }
  return new SharedArrayBuffer(bytes, { maxByteLength });
}
