import { flatten } from "./flatten.js";
import { revive } from "./revive.js";
import { sharedMemory } from "./shared-memory.js";
import type { Codecs, Field, WireNode } from "./wire.js";

// The memory holds four doubles, then the graph as UTF-16 JSON, then the bytes of its buffers.
const VERSION = 0;
const TEXT_LENGTH = 1;
/** A value that is a number, as a counter is, lives here and has no text. */
const NUMBER = 2;
const HEADER_BYTES = 24;
/** Address space that is reserved; pages are only paid for as the value grows. */
const MAX_BYTES = 2 ** 30;
/** Few enough to be passed as arguments. */
const CHARACTERS_PER_CALL = 8192;

/** One value in shared memory. The caller makes sure that only one thread uses it at a time. */
export class Store {
  readonly memory: SharedArrayBuffer;
  readonly #codecs: Codecs;
  readonly #header: Float64Array;
  /** The version and text that this thread last read or wrote. */
  #version = 0;
  #text = "";

  constructor(codecs: Codecs, memory = sharedMemory(HEADER_BYTES, MAX_BYTES)) {
    this.memory = memory;
    this.#codecs = codecs;
    this.#header = new Float64Array(memory, 0, HEADER_BYTES / 8);
  }

  /** Whether memory holds a value that this thread does not have. */
  get isAhead(): boolean {
    return this.#header[VERSION] !== this.#version;
  }

  read(self?: object): unknown {
    const header = this.#header;
    const length = header[TEXT_LENGTH]!;
    let value: unknown = header[NUMBER];
    let text = "";
    if (length) {
      const characters = new Uint16Array(this.memory, HEADER_BYTES, length);
      for (let at = 0; at < length; at += CHARACTERS_PER_CALL) {
        text += Reflect.apply(String.fromCharCode, null, characters.subarray(at, at + CHARACTERS_PER_CALL));
      }
      const [root, nodes, sizes] = JSON.parse(text) as [Field, WireNode[], number[]];
      let end = HEADER_BYTES + 2 * length;
      const externals = sizes.map((size) => this.#bytes((end += size) - size, size).slice().buffer);
      value = revive({ root, nodes, externals }, this.#codecs, self);
    }
    this.#text = text;
    this.#version = header[VERSION]!;
    return value;
  }

  /** Stores `value`. An equal value keeps the version, and a refused one leaves the memory as it was. */
  write(value: unknown, self?: object): void {
    const header = this.#header;
    const version = this.#version;
    // Should the value be refused, this thread's copy is spoiled and has to be read again.
    this.#version = version && -1;
    let changed = !version;
    let text = "";
    if (typeof value === "number") {
      changed ||= this.#text !== "" || !Object.is(value, header[NUMBER]);
      header[NUMBER] = value;
    } else {
      const [{ root, nodes, externals }] = flatten(value, this.#codecs, true, self);
      const sizes = (externals as ArrayBuffer[]).map((buffer) => buffer.byteLength);
      const contents = (externals as ArrayBuffer[]).map((buffer) => new Uint8Array(buffer));
      text = JSON.stringify([root, nodes, sizes]);
      let offset = HEADER_BYTES + 2 * text.length;
      this.#reserve(sizes.reduce((sum, size) => sum + size, offset));
      if (text !== this.#text) {
        changed = true;
        const characters = new Uint16Array(this.memory, HEADER_BYTES, text.length);
        for (let at = 0; at < text.length; at++) characters[at] = text.charCodeAt(at);
      }
      for (const content of contents) {
        const stored = this.#bytes(offset, content.length);
        changed ||= differ(stored, content);
        if (changed) stored.set(content);
        offset += content.length;
      }
    }
    this.#text = text;
    header[TEXT_LENGTH] = text.length;
    this.#version = header[VERSION] = changed ? version + 1 : version;
  }

  #bytes(offset: number, length: number): Uint8Array {
    return new Uint8Array(this.memory, offset, length);
  }

  #reserve(bytes: number): void {
    if (bytes > MAX_BYTES) throw new RangeError("Cannot store value: it takes more than 1 GiB");
    if (bytes > this.memory.byteLength) this.memory.grow(Math.min(2 * bytes, MAX_BYTES));
  }
}

function differ(left: Uint8Array, right: Uint8Array): boolean {
  for (let at = 0; at < left.length; at++) if (left[at] !== right[at]) return true;
  return false;
}
