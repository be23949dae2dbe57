import { isJsonTree } from "./json-tree.js";
import { sharedMemory } from "./shared-memory.js";
import { type Codec, type Field, type Piece, refuse } from "./wire.js";

// The memory holds three doubles, then UTF-16 JSON: `[value]`, or a graph whose buffers follow it.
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
export interface Store {
  /** Puts the stored value in `holder` if this thread does not have it yet, and says whether it did. */
  load(): boolean;
  /** Stores the holder's value. An equal value keeps the version, and a refused one changes nothing. */
  save(): void;
}

export function storeMemory(): SharedArrayBuffer {
  return sharedMemory(HEADER_BYTES, MAX_BYTES);
}

/** The value may refer back to `self`, though to no other cell or lock. */
export function openStore(
  memory: SharedArrayBuffer,
  holder: { value: unknown },
  codec: Codec,
  self?: object,
): Store {
  const header = new Float64Array(memory, 0, 3);
  let characters: Uint16Array = new Uint16Array(0);
  // What this thread last read or wrote.
  let knownVersion = 0;
  let knownText = "";

  /** A view costs more than a small value does, so it is kept while the length stays. */
  const charactersFor = (length: number): Uint16Array =>
    characters.length === length ? characters : (characters = new Uint16Array(memory, HEADER_BYTES, length));

  return {
    load() {
      if (header[VERSION] === knownVersion) return false;
      const length = header[TEXT_LENGTH]!;
      let text = "";
      for (let at = 0; at < length; at += CHARACTERS_PER_CALL) {
        text += Reflect.apply(
          String.fromCharCode,
          0,
          charactersFor(length).subarray(at, at + CHARACTERS_PER_CALL),
        );
      }
      if (text) {
        const [root, nodes, sizes] = JSON.parse(text) as [Field, Piece<Field>[], number[]?];
        let end = HEADER_BYTES + 2 * length;
        const buffers = sizes?.map(
          (size) => new Uint8Array(memory, (end += size) - size, size).slice().buffer,
        );
        holder.value = buffers ? codec.decode([root, nodes, buffers], self) : root;
      } else holder.value = header[NUMBER];
      knownText = text;
      knownVersion = header[VERSION]!;
      return true;
    },

    save() {
      const { value } = holder;
      const version = header[VERSION]!;
      // Should the value be refused, this thread's copy is spoiled and has to be read again.
      if (version) knownVersion = -1;
      let changed = !version;
      let text = "";
      if (typeof value === "number") {
        changed ||= !Object.is(value, header[NUMBER]);
        header[NUMBER] = value;
      } else {
        const [root, nodes, buffers = []] = isJsonTree(value) ? [value] : codec.encode(value, true, self)[0];
        const sizes = buffers.map((buffer) => (buffer as ArrayBuffer).byteLength);
        text = nodes ? JSON.stringify([root, nodes, sizes]) : `[${JSON.stringify(root)}]`;
        let offset = HEADER_BYTES + 2 * text.length;
        const needed = sizes.reduce((sum, size) => sum + size, offset);
        if (needed > MAX_BYTES) refuse("Cannot store value: it takes more than 1 GiB");
        if (needed > memory.byteLength) memory.grow(Math.min(2 * needed, MAX_BYTES));
        if (text !== knownText) {
          const target = charactersFor(text.length);
          for (let at = 0; at < text.length; at++) target[at] = text.charCodeAt(at);
        }
        for (const buffer of buffers) {
          const bytes = new Uint8Array(buffer as ArrayBuffer);
          const stored = new Uint8Array(memory, offset, bytes.length);
          for (let at = 0; !changed && at < bytes.length; at++) changed = bytes[at] !== stored[at];
          if (changed) stored.set(bytes);
          offset += bytes.length;
        }
      }
      knownVersion = header[VERSION] = changed || text !== knownText ? version + 1 : version;
      header[TEXT_LENGTH] = text.length;
      knownText = text;
    },
  };
}
