import { Arc } from "../containers/arc.js";
import { Cell, type LateContent } from "../containers/cell.js";
import { identify, newId } from "./identities.js";
import { sharedMemory } from "./shared-memory.js";
import { Store } from "./store.js";
import type { Codecs } from "./wire.js";

/** What a thread needs to join a cell. The store is there if the cell had no content when first packed. */
export type CellAddress = [id: string, counts: SharedArrayBuffer, store?: SharedArrayBuffer];

const addresses = new WeakMap<Cell, CellAddress>();

/** Moves a cell's counts to shared memory, unless they are there. */
export function shareCell(cell: Cell, codecs: Codecs): CellAddress {
  if (!cell.sharedCounts) {
    const store = cell.filled ? undefined : new Store(codecs);
    const address: CellAddress = [newId(), sharedMemory(8), store?.memory];
    identify(address[0], () => attach(cell, address, true, store));
  }
  return addresses.get(cell)!;
}

export function joinCell(address: CellAddress, codecs: Codecs): Cell {
  const [id, , memory] = address;
  return identify(id, () =>
    attach(new Cell(Arc.prototype), address, false, memory && new Store(codecs, memory)),
  );
}

function attach(cell: Cell, address: CellAddress, fresh: boolean, store?: Store): Cell {
  addresses.set(cell, address);
  cell.share(new Int32Array(address[1]), fresh, store && lateContent(cell, store));
  return cell;
}

/** A `Weak` that left before `intoArc` has no copy of the content, and no message will bring it one. */
function lateContent(cell: Cell, store: Store): LateContent {
  return {
    publish() {
      try {
        store.write(cell.value, cell);
      } catch {
        // Only a thread that upgrades such a Weak is affected, and `fetch` tells it.
      }
    },
    fetch() {
      if (!store.isAhead) {
        throw new TypeError(
          "This Weak left before intoArc(), and the content does not fit shared memory: send it again",
        );
      }
      cell.fill(store.read(cell));
    },
  };
}
