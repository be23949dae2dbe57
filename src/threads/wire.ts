import type { Cell } from "../containers/cell.js";

/** A value on the wire: a primitive that JSON keeps, or `[index]` of a node. */
export type Field = string | number | boolean | null | [index?: number];

/**
 * One object, taken apart: what kind it is, what it takes to create it, its parts, and their keys if they are
 * members. On the wire the parts are fields. An `Arc` that becomes the receiver's own is `given`.
 */
export type Piece<Part = unknown> = [
  kind: string,
  note?: unknown,
  parts?: Part[],
  keys?: string[],
  given?: true,
];

export type ViewNote = [className: string, buffer: number, offset: number, length: number];

/**
 * An object graph laid out flat, parts before wholes, so that neither we nor the platform recurse over it.
 * `externals` are the objects that only the platform can carry.
 */
export type Graph = [root: Field, nodes: Piece<Field>[], externals: object[]];

/** What is known and gathered while one value is taken apart. */
export interface Trip {
  /** The destination is shared memory, which holds bytes and nothing else. */
  storing: boolean;
  /** The current object leaves this thread, rather than being copied. A splitter may clear it for the parts. */
  moving: boolean;
  /** The copied `Exclusive` or `SyncWrapper` around the current object. A splitter may set it for the parts. */
  seal?: Piece | undefined;
  /** Each with its index. */
  externals: Map<object, number>;
  /** The buffers that are reached as a whole, and the views of parts of buffers. */
  whole: Set<object>;
  partial: Map<object, [view: ArrayBufferView, note: ViewNote][]>;
  /** What may be transferred, unless it is also in `kept`. */
  given: object[];
  kept: object[];
  /** The handles to consume once the whole trip has succeeded. */
  moved: object[];
  /** The cell of each `Arc`, moved or copied. Other threads can now reach that handle. */
  strong: Cell[];
  /** The value holds a share of a count or a lock, which must be claimed only once. */
  counted?: boolean;
}

/** Turns values into graphs and back. It is handed down, because a `Mutex` inside a value encodes its own. */
export interface Codec {
  encode(value: unknown, storing: boolean, self?: object): [Graph, Trip];
  decode(graph: Graph, self?: object): unknown;
}

/** The kinds that are made from finished parts, so that no cycle can pass through them, start with this. */
export const CLASS = "class ";

/** Refuses the current object. `flatten` adds the path. */
export function refuse(reason: string): never {
  throw new TypeError(reason);
}

export function refuseToStore(trip: Trip): void {
  if (trip.storing) refuse("it does not fit the shared memory of a Mutex");
}

export function isField(part: unknown): boolean {
  return typeof part === "number"
    ? Number.isFinite(part) && !Object.is(part, -0)
    : part === null || typeof part === "string" || typeof part === "boolean";
}
