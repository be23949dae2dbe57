/** A value on the wire: a primitive that JSON keeps, or `[index]` of a node. */
export type Field = string | number | boolean | null | [index?: number];

/** One object on the wire: the name of its codec, what the codec noted, and its parts. */
export type WireNode = [codec: string, note: unknown, ...parts: Field[]];

/**
 * An object graph laid out flat, parts before wholes, so that neither we nor the platform recurse over it.
 * `externals` are the objects that only the platform can carry.
 */
export interface Graph {
  root: Field;
  nodes: WireNode[];
  externals: object[];
}

/** What a codec makes of one object. */
export interface Split {
  note?: unknown;
  parts?: readonly unknown[];
  /** The parts stay with other holders, so they are copied and nothing is taken from them. */
  copies?: boolean;
  /** No other thread can reach the parts, so one that cannot be copied may stay behind; `note` is then set. */
  sealed?: boolean;
}

/** What a codec may know and ask while a value is taken apart. */
export interface Trip {
  readonly codecs: Codecs;
  /** The destination is shared memory, which holds bytes and nothing else. */
  readonly storing: boolean;
  /** The current object leaves this thread, rather than being copied. */
  readonly moving: boolean;
  /** Each with its index. */
  readonly externals: Map<object, number>;
  /** What may be transferred, unless it is also in `kept`. */
  readonly given: Set<object>;
  readonly kept: Set<object>;
  /** The handles to consume once the whole trip has succeeded. */
  readonly moved: object[];
  /** The value holds a share of a count or a lock, which must be claimed only once. */
  counted: boolean;
  /** Leaves the current object behind, if something around it is sealed. */
  strand(): boolean;
  /** Throws an error with the path to the current object, and on to `below`. */
  refuse(reason: string, below?: string): never;
}

/** What a codec may use while a value is put together again. */
export interface Arrival {
  readonly codecs: Codecs;
  readonly externals: readonly object[];
}

/** How one kind of object is taken apart and put together. */
export interface Codec<Value = unknown, Note = unknown> {
  split(value: Value, trip: Trip): Split;
  /** The step of an error's path that leads to a part. */
  step?(index: number, split: Split): string;
  /** Makes the object before its parts exist, which is what lets a cycle pass through it. */
  create?(note: Note, arrival: Arrival): Value;
  fill?(shell: Value, parts: unknown[], note: Note): void;
  /** Makes the object from finished parts, where `create` is impossible. */
  build?(parts: unknown[], note: Note): Value;
}

/** Every codec. It is handed down because a `Mutex`'s codec itself encodes values. */
export interface Codecs {
  nameOf(value: unknown, trip: Trip): string;
  named(name: string): Codec;
}
