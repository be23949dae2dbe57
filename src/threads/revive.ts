import { Arc } from "../containers/arc.js";
import type { Box } from "../containers/box.js";
import { Cell } from "../containers/cell.js";
import { Cow } from "../containers/cow.js";
import { Exclusive } from "../containers/exclusive.js";
import { adopt, Handle, live, slot } from "../containers/handle.js";
import { ManuallyDrop } from "../containers/manually-drop.js";
import { Mutex } from "../containers/mutex.js";
import { SyncWrapper } from "../containers/sync-wrapper.js";
import { UniqueArc } from "../containers/unique-arc.js";
import { noCell, Weak } from "../containers/weak.js";
import { err } from "../err.js";
import { globalClass } from "./globals.js";
import { rebuilders } from "./packable.js";
import type { Address } from "./identities.js";
import { joinCell } from "./shared-cell.js";
import { joinLock } from "./shared-lock.js";
import { CLASS, type Codec, type Field, type Graph, type Piece, refuse, type ViewNote } from "./wire.js";

type ErrorNote = [className: string, name: string, enumerable: string[]];

const containers: Record<string, { prototype: object }> = {
  Arc,
  Cow,
  Exclusive,
  ManuallyDrop,
  Mutex,
  SyncWrapper,
  UniqueArc,
  Weak,
};

/**
 * Builds the value that `flatten` laid out: first every object empty, so that cycles can close, then their
 * parts. No count changes, so a failed attempt can be repeated.
 */
export function revive([root, nodes, externals]: Graph, codec: Codec, self?: object): unknown {
  const values = nodes.map((node) => create(node, externals, codec));
  const read = (field: Field): unknown =>
    Array.isArray(field) ? (field[0]! < 0 ? self : values[field[0]!]) : field;

  nodes.forEach(([kind, note, fields, keys], index) => {
    const parts = fields?.map(read);
    if (kind.startsWith(CLASS)) values[index] = rebuilders.get(kind)!(parts![0]);
    else if (parts) fill(values[index] as object, kind, note, parts, keys);
  });
  nodes.forEach(([, , , , given], index) => given && live<Cell>(values[index]).tally?.(1));
  return read(root);
}

function create([kind, note]: Piece, externals: object[], codec: Codec): unknown {
  switch (kind) {
    case "Object":
      return note ? Object.create(null) : {};
    case "Array":
      return new Array(note as number);
    case "undefined":
      return undefined;
    case "number":
      return Number(note);
    case "bigint":
      return BigInt(note as string);
    case "Map":
      return new Map();
    case "Set":
      return new Set();
    case "Date":
      return new Date(Number(note));
    case "RegExp":
      return new RegExp(...(note as [string, string]));
    case "Error":
      // The name is for `DOMException`, which derives its `code` from it; the other classes ignore it.
      return new (globalClass((note as ErrorNote)[0])!)("", (note as ErrorNote)[1]);
    case "Err":
      return err(0);
    case "External":
      return externals[note as number];
    case "View": {
      const [className, index, ...range] = note as ViewNote;
      const buffer = externals[index] as ArrayBuffer;
      return className === "Buffer"
        ? Buffer.from(buffer, ...range)
        : new (globalClass(className)!)(buffer, ...range);
    }
    case "Cell":
      return note ? joinCell(note as Address, codec) : new Cell(Arc.prototype);
    case "NoCell":
      return noCell();
    // The first release wrote "Lock", for another layout of memory, which `openStore` refuses.
    case "Lock":
    case "SharedLock":
      return joinLock(note as Address, codec);
  }
  if (containers[kind]) return adopt(containers[kind].prototype);
  return rebuilders.get(kind) ?? refuse(`${kind} needs registerPackable() in this thread`);
}

function fill(shell: object, kind: string, note: unknown, parts: unknown[], keys?: string[]): void {
  parts.forEach((part, at) => {
    if (!keys) {
      if (Array.isArray(shell)) shell.push(part);
      else if (shell instanceof Set) shell.add(part);
      else if (at % 2) (shell as Map<unknown, unknown>).set(parts[at - 1], part);
    } else if (shell instanceof Handle) {
      shell[slot] = part;
      if (note) (part as Box).stranded = true;
    } else if (shell instanceof Cell) {
      // A thread that has the content keeps it, so that all its handles see the same objects.
      if (!note) shell.open(part);
      else if (!shell.filled) shell.fill(part);
    } else {
      const key = keys[at]!;
      // Assigning to `__proto__` would change the prototype, and an error's members are mostly hidden.
      if (key === "__proto__" || kind === "Error") {
        const enumerable = (note as ErrorNote)[2]?.includes(key) ?? true;
        Object.defineProperty(shell, key, { value: part, enumerable, writable: true, configurable: true });
      } else (shell as Record<string, unknown>)[key] = part;
    }
  });
}
