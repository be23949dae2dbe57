import { trimmedExternals } from "./trim-buffers.js";
import { CLASS, type Graph, isField, type Piece, refuse, type Trip } from "./wire.js";

type Reference = [index?: number];

/** An object whose parts are being replaced by fields. `at` is the part in hand. */
interface Frame {
  piece: Piece;
  at: number;
  reference: Reference;
  moving: boolean;
  seal: Piece | undefined;
}

/**
 * Lays `value` out as a graph. It consumes and detaches nothing: the returned trip lists what the caller
 * is to take, so a refusal halfway leaves everything usable. `self` is written as node -1 and not entered.
 */
export function flatten(
  value: unknown,
  split: (value: unknown, trip: Trip) => Piece,
  storing: boolean,
  self?: object,
): [Graph, Trip] {
  const trip: Trip = {
    storing,
    moving: !storing,
    seal: undefined,
    externals: new Map(),
    whole: new Set(),
    partial: new Map(),
    given: [],
    kept: [],
    moved: [],
    strong: [],
  };
  const seenCopied = new Map<unknown, Frame | { reference: Reference; piece?: undefined }>();
  // Kept apart, so that an object that is both given and shared is seen to be shared.
  const seenMoving: typeof seenCopied = storing ? seenCopied : new Map();
  const nodes: Piece[] = [];
  const top = [value];
  const stack: Frame[] = [{ piece: ["", 0, top], at: -1, reference: [], moving: !storing, seal: undefined }];
  if (self) seenCopied.set(self, { reference: [-1] });

  try {
    for (;;) {
      const frame = stack[stack.length - 1]!;
      const parts = frame.piece[2];
      if (!parts || ++frame.at === parts.length) {
        if (parts === top) return [[top[0], nodes, trimmedExternals(trip)] as Graph, trip];
        frame.reference[0] = nodes.push(stack.pop()!.piece) - 1;
        continue;
      }
      const part = parts[frame.at];
      if (isField(part)) continue;
      const seen = frame.moving ? seenMoving : seenCopied;
      let known = seen.get(part);
      if (!known) {
        trip.moving = frame.moving;
        trip.seal = frame.seal;
        const piece = split(part, trip);
        seen.set(part, (known = { piece, at: -1, reference: [], moving: trip.moving, seal: trip.seal }));
        stack.push(known);
      } else if (!known.reference.length && known.piece?.[0].startsWith(CLASS)) {
        refuse("a cycle cannot pass through [packs]()");
      }
      parts[frame.at] = known.reference;
    }
  } catch (cause) {
    const path = stack.slice(1).map(step).join("");
    const reason = (cause as Error | undefined)?.message ?? cause;
    throw new TypeError(`Cannot ${storing ? "store" : "pack"} value${path}: ${reason}`, { cause });
  }
}

function step({ piece: [kind, , parts, keys], at }: Frame): string {
  if (kind.startsWith(CLASS)) return "[packs]()";
  if (keys) return keys[at] ? `.${keys[at]}` : "";
  const key = parts![at - 1];
  if (kind !== "Map") return `[${at}]`;
  return at % 2 && isField(key) ? `.get(${JSON.stringify(key)})` : `[${at >> 1}]`;
}
