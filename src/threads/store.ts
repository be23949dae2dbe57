// A value in shared memory is UTF-16 JSON: `[value]`, or a graph whose buffers follow it.
import { isJsonTree } from "./json-tree.js";
import { NUMBER, Shelf, storeMemory, type StoreMemory, TEXT_LENGTH } from "./shelves.js";
import { type Codec, type Field, type Piece, refuse } from "./wire.js";

/** Few enough to be passed as arguments. */
const CHARACTERS_PER_CALL = 8192;

/** One value in shared memory. The caller makes sure that only one thread uses it at a time. */
export interface Store {
  /** Puts the stored value in `holder` if this thread does not have it yet, and says whether it did. */
  load(): boolean;
  /** Stores the holder's value. An equal value keeps the version, and a refused one changes nothing. */
  save(): void;
}

type Encoded = [text: string, buffers: ArrayBuffer[], bytes: number];

function encode(value: unknown, codec: Codec, self?: object): Encoded {
  if (typeof value === "number") return ["", [], 0];
  const [root, nodes, externals = []] = isJsonTree(value) ? [value] : codec.encode(value, true, self)[0];
  const buffers = externals as ArrayBuffer[];
  const sizes = buffers.map((buffer) => buffer.byteLength);
  const text = nodes ? JSON.stringify([root, nodes, sizes]) : `[${JSON.stringify(root)}]`;
  return [text, buffers, sizes.reduce((sum, size) => sum + size, 2 * text.length)];
}

/** Empty memory of a size that suits `value`. Throws if that cannot be stored. */
export function memoryFor(value: unknown, codec: Codec): StoreMemory {
  return storeMemory(encode(value, codec)[2]);
}

/** The value may refer back to `self`, though to no other cell or lock. */
export function openStore(
  memory: StoreMemory,
  holder: { value: unknown },
  codec: Codec,
  self?: object,
): Store {
  if (!Array.isArray(memory)) refuse("Threads that share memory must load the same version of borrowck");
  /** Zero until the first save. Its lowest bit tells the shelf. */
  const version = new Int32Array(memory[0], 0, 1);
  const shelves = [new Shelf(memory, 0), new Shelf(memory, 1)];
  // What this thread last read or wrote.
  let knownVersion = 0;
  let knownText = "";

  return {
    load() {
      const current = version[0]!;
      if (current === knownVersion) return false;
      const shelf = shelves[current & 1]!;
      const text = textOn(shelf);
      if (text) {
        const [root, nodes, sizes] = JSON.parse(text) as [Field, Piece<Field>[], number[]?];
        let end = 2 * text.length;
        const buffers = sizes?.map((size) => shelf.bytes((end += size) - size, size).slice().buffer);
        holder.value = buffers ? codec.decode([root, nodes, buffers], self) : root;
      } else holder.value = shelf.label[NUMBER];
      knownText = text;
      knownVersion = current;
      return true;
    },

    save() {
      const { value } = holder;
      const current = version[0]!;
      // Should the value be refused, this thread's copy is spoiled and has to be read again.
      if (current) knownVersion = NaN;
      const encoded = encode(value, codec, self);
      let next = current;
      if (!current || encoded[0] !== knownText || !hasSameRest(shelves[current & 1]!, value, encoded)) {
        next = (current + 1) | 0 || 2;
        write(shelves[next & 1]!, value, encoded);
        version[0] = next;
      }
      knownText = encoded[0];
      knownVersion = next;
    },
  };
}

function textOn({ label, characters }: Shelf): string {
  const length = label[TEXT_LENGTH]!;
  let text = "";
  for (let at = 0; at < length; at += CHARACTERS_PER_CALL) {
    const part = characters.subarray(at, Math.min(at + CHARACTERS_PER_CALL, length));
    text += Reflect.apply(String.fromCharCode, 0, part);
  }
  return text;
}

/** Whether a shelf with the same text also has the same number or bytes. */
function hasSameRest(shelf: Shelf, value: unknown, [text, buffers]: Encoded): boolean {
  if (!text) return Object.is(value, shelf.label[NUMBER]);
  let end = 2 * text.length;
  return buffers.every((buffer) => {
    const bytes = new Uint8Array(buffer);
    const stored = shelf.bytes((end += bytes.length) - bytes.length, bytes.length);
    for (let at = 0; at < bytes.length; at++) if (bytes[at] !== stored[at]) return false;
    return true;
  });
}

function write(shelf: Shelf, value: unknown, [text, buffers, bytes]: Encoded): void {
  shelf.makeRoom(bytes);
  const { label, characters } = shelf;
  label[TEXT_LENGTH] = text.length;
  if (!text) label[NUMBER] = value as number;
  for (let at = 0; at < text.length; at++) characters[at] = text.charCodeAt(at);
  let offset = 2 * text.length;
  for (const buffer of buffers) {
    shelf.bytes(offset, buffer.byteLength).set(new Uint8Array(buffer));
    offset += buffer.byteLength;
  }
}
