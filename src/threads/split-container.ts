import type { Box } from "../containers/box.js";
import { Cell } from "../containers/cell.js";
import { makeOwned } from "../containers/cow.js";
import { Handle, live } from "../containers/handle.js";
import { Lock } from "../containers/lock.js";
import { Sealed } from "../containers/sealed.js";
import { noCell } from "../containers/weak.js";
import { tagOf } from "../plain.js";
import { shareCell } from "./shared-cell.js";
import { shareLock } from "./shared-lock.js";
import { type Codec, type Piece, refuse, refuseToStore, type Trip } from "./wire.js";

/** Takes apart a handle, or the cell or lock behind one, if `value` is such. */
export function splitContainer(value: unknown, trip: Trip, codec: Codec): Piece | undefined {
  if (value instanceof Handle) return splitHandle(value, trip);
  if (!(value instanceof Cell || value instanceof Lock)) return undefined;
  refuseToStore(trip);
  if (value === noCell()) return ["NoCell"];
  trip.counted = true;
  // A lock's value does not travel in the message: it is read from shared memory, under the lock.
  return value instanceof Lock ? ["SharedLock", shareLock(value, codec)] : splitCell(value, trip, codec);
}

function splitHandle(handle: object, trip: Trip): Piece {
  const kind = tagOf(handle);
  if (kind === "MutexGuard") refuse("a MutexGuard cannot leave its thread");
  const state = live<Box>(handle);
  // A loan cannot be followed across threads, so a Cow takes its copy now.
  if (state.borrowed && (kind !== "Cow" || makeOwned(state)))
    refuse("its content is borrowed and was not cloned");
  const piece: Piece = [kind, false, [state], []];
  if (kind === "Arc") {
    trip.strong.push(live(handle));
    if (trip.moving) piece[4] = true;
  }
  if (trip.moving) trip.moved.push(handle);
  else if (handle instanceof Sealed) trip.seal = piece;
  if (state instanceof Cell && !state.isUnique) trip.moving = false;
  return piece;
}

/**
 * The only handle takes its content along, transfers and all, and starts a new cell where it arrives.
 * Otherwise each thread gets a copy of the content, and the handles in the copies share the original's counts.
 */
function splitCell(cell: Cell, trip: Trip, codec: Codec): Piece {
  if (tagOf(cell.prototype) === "Rc") refuse("an Rc cannot leave its thread: use Arc");
  const alone = trip.moving && cell.isUnique;
  return [
    "Cell",
    !alone && shareCell(cell, codec),
    cell.filled && cell.strongCount ? [cell.value] : [],
    ["value"],
  ];
}
