import { Arc } from "../containers/arc.js";
import type { Box } from "../containers/box.js";
import { Cell } from "../containers/cell.js";
import { Cow, makeOwned } from "../containers/cow.js";
import { Exclusive } from "../containers/exclusive.js";
import { adopt, live, slot } from "../containers/handle.js";
import type { Lock } from "../containers/lock.js";
import { ManuallyDrop } from "../containers/manually-drop.js";
import { Mutex } from "../containers/mutex.js";
import { SyncWrapper } from "../containers/sync-wrapper.js";
import { type Draft, UniqueArc } from "../containers/unique-arc.js";
import { Weak } from "../containers/weak.js";
import { Refusal } from "./flatten.js";
import { UNSTORABLE } from "./platform-codecs.js";
import { type CellAddress, joinCell, shareCell } from "./shared-cell.js";
import { joinLock, type LockAddress, shareLock } from "./shared-lock.js";
import type { Codec, Split, Trip } from "./wire.js";

type Slotted = { [slot]: object | string };

/** A codec that moves a handle's state: `splitState` takes it apart and `buildState` makes it again. */
function handleCodec<State extends object, Note>(
  prototype: object,
  splitState: (state: State, trip: Trip) => Split,
  buildState: (parts: unknown[], note: Note) => object,
  step = ".value",
): Codec<Slotted, Note> {
  return {
    split(handle, trip: Trip) {
      const state = handle[slot];
      if (typeof state === "string") trip.refuse(`it was already consumed by ${state}()`);
      if (trip.moving) trip.moved.push(handle);
      return splitState(live(handle), trip);
    },
    step: () => step,
    create: () => adopt(prototype),
    fill: (shell, parts, note) => void (shell[slot] = buildState(parts, note)),
  };
}

function boxCodec(prototype: object, sealed: boolean): Codec<Slotted, boolean> {
  return handleCodec<Box, boolean>(
    prototype,
    (box, trip) => {
      if (box.borrowed) {
        // A loan cannot be tracked across threads, so a Cow takes its copy now.
        if (sealed) trip.refuse("it only borrows its content");
        if (makeOwned(box)) trip.refuse("its borrowed content failed to clone");
      }
      return { note: box.stranded, parts: [box.value], sealed };
    },
    ([value], stranded) => (stranded ? { value, stranded } : { value }),
  );
}

function count(trip: Trip): void {
  if (trip.storing) trip.refuse(UNSTORABLE);
  trip.counted = true;
}

/** Every thread has its own copy of a cell's content. Handles in the copies share the original's counts. */
const cell: Codec<Cell, CellAddress> = {
  split(value, trip) {
    count(trip);
    const alive = value.filled && value.strongCount > 0;
    return { note: shareCell(value, trip.codecs), parts: alive ? [value.value] : [] };
  },
  create: (address, { codecs }) => joinCell(address, codecs),
  fill(shell, parts) {
    if (parts.length && !shell.filled) shell.fill(parts[0]);
  },
};

/** The only handle takes its content along, transfers and all, and starts afresh where it arrives. */
const arc = handleCodec<Cell, boolean>(
  Arc.prototype,
  (state, trip) => {
    count(trip);
    const alone = trip.moving && state.isUnique;
    return { note: alone, parts: [alone ? state.value : state], copies: !alone };
  },
  ([part], alone) => (alone ? new Cell(Arc.prototype).open(part) : (part as Cell)),
);

const weak = handleCodec<Cell, undefined>(
  Weak.prototype,
  (state, trip) => {
    if (state.strongPrototype === Weak.prototype) return {};
    if (!(adopt(state.strongPrototype) instanceof Arc)) trip.refuse("the Weak of an Rc stays on its thread");
    return { parts: [state], copies: true };
  },
  ([state]) => (state as Cell | undefined) ?? new Cell(Weak.prototype),
  ".upgrade().value",
);

const uniqueArc = handleCodec<Draft, undefined>(
  UniqueArc.prototype,
  (draft) => ({ parts: [draft.value, draft.cell] }),
  ([value, cell]) => ({ value, cell }),
);

/** A lock's value does not travel in the message: it is read from shared memory, under the lock. */
const lock: Codec<Lock, LockAddress> = {
  split(value, trip) {
    count(trip);
    try {
      return { note: shareLock(value, trip.codecs) };
    } catch (error) {
      if (error instanceof Refusal) trip.refuse(error.reason, error.path);
      throw error;
    }
  },
  create: (address, { codecs }) => joinLock(address, codecs),
};

const mutex = handleCodec<Lock, undefined>(
  Mutex.prototype,
  (state) => ({ parts: [state] }),
  ([state]) => state as Lock,
);

export const containerCodecs: Record<string, Codec> = {
  Arc: arc,
  Weak: weak,
  UniqueArc: uniqueArc,
  Mutex: mutex,
  Cow: boxCodec(Cow.prototype, false),
  ManuallyDrop: boxCodec(ManuallyDrop.prototype, false),
  Exclusive: boxCodec(Exclusive.prototype, true),
  SyncWrapper: boxCodec(SyncWrapper.prototype, true),
  Cell: cell,
  Lock: lock,
};
