/** Allocates shared memory, or explains why this page has none. */
export function sharedMemory(bytes: number, maxByteLength?: number): SharedArrayBuffer {
  if (typeof SharedArrayBuffer === "undefined") {
    throw new Error(
      "Arc and Mutex need SharedArrayBuffer to cross threads. Serve the page with the headers " +
        "Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp",
    );
  }
  return new SharedArrayBuffer(bytes, { maxByteLength });
}
