import type { Codec, Codecs, Field, Graph, Split, Trip, WireNode } from "./wire.js";

type Reference = [index?: number];

interface Frame {
  codec: Codec;
  split: Split;
  node: WireNode;
  reference: Reference;
  partsMove: boolean;
}

const PARTS_START = 2;

/** Keeps its path apart, so that a refusal inside a `Mutex` can be told from the outermost value. */
export class Refusal extends TypeError {
  readonly path: string;
  readonly reason: string;

  constructor(subject: string, path: string, reason: string) {
    super(`${subject}${path}: ${reason}`);
    this.path = path;
    this.reason = reason;
  }
}

/**
 * Lays `value` out as a graph. It consumes and detaches nothing: the returned trip lists what the caller
 * is to take, so a refusal halfway leaves everything usable. `self` is written as node -1 and not entered.
 */
export function flatten(value: unknown, codecs: Codecs, storing: boolean, self?: object): [Graph, Trip] {
  const nodes: WireNode[] = [];
  const stack: Frame[] = [];
  // Kept apart so that an object that is both given and shared is seen to be shared.
  const seenMoving = new Map<unknown, Reference>();
  const seenCopied = new Map<unknown, Reference>();
  const unfinished = new Set<Reference>();
  if (self) seenCopied.set(self, [-1]);

  const trip = {
    codecs,
    storing,
    moving: !storing,
    externals: new Map<object, number>(),
    given: new Set<object>(),
    kept: new Set<object>(),
    moved: [],
    counted: false,
    strand(): boolean {
      const sealed = stack.filter((frame) => frame.split.sealed && !frame.partsMove);
      for (const frame of sealed) frame.node[1] = true;
      return sealed.length > 0;
    },
    refuse(reason: string, below = ""): never {
      const steps = stack.map(({ codec, split, node }) => codec.step?.(node.length - PARTS_START, split));
      throw new Refusal(`Cannot ${storing ? "store" : "pack"} value`, steps.join("") + below, reason);
    },
  };

  function enter(part: unknown): Field {
    if (part === null || typeof part === "string" || typeof part === "boolean") return part;
    if (typeof part === "number" && Number.isFinite(part) && !Object.is(part, -0)) return part;
    const seen = trip.moving ? seenMoving : seenCopied;
    let reference = seen.get(part);
    if (reference) {
      if (unfinished.has(reference)) trip.refuse("a cycle cannot pass through a class that packs itself");
      return reference;
    }
    const name = codecs.nameOf(part, trip);
    const codec = codecs.named(name);
    const split = codec.split(part, trip);
    seen.set(part, (reference = []));
    if (codec.build) unfinished.add(reference);
    stack.push({
      codec,
      split,
      reference,
      node: [name, split.note],
      partsMove: trip.moving && !split.copies,
    });
    return reference;
  }

  const root = enter(value);
  for (let frame; (frame = stack.at(-1));) {
    const { node, reference, split } = frame;
    const next = node.length - PARTS_START;
    if (split.parts && next < split.parts.length) {
      trip.moving = frame.partsMove;
      const field = enter(split.parts[next]);
      // A part that opened a frame is recorded when that frame closes, so that paths stay right until then.
      if (stack.at(-1) === frame) node.push(field);
    } else {
      stack.pop();
      unfinished.delete(reference);
      reference[0] = nodes.push(node) - 1;
      stack.at(-1)?.node.push(reference);
    }
  }
  return [{ root, nodes, externals: [...trip.externals.keys()] }, trip];
}
