import { Arc } from "../containers/arc.js";
import { Cell } from "../containers/cell.js";
import { type Address, identify, newAddress } from "./identities.js";
import { storeMemory } from "./shelves.js";
import { openStore } from "./store.js";
import { TALLIED_WORDS, tallyIn } from "./tallies.js";
import { type Codec, refuse } from "./wire.js";

const addresses = new WeakMap<Cell, Address>();

/** Moves a cell's counts to shared memory, unless they are there. */
export function shareCell(cell: Cell, codec: Codec): Address {
  if (Array.isArray(cell.counts)) {
    const address = newAddress(TALLIED_WORDS, cell.filled ? undefined : storeMemory(0));
    address[1].set(cell.counts);
    joinCell(address, codec, cell).tally!(cell.strongCount);
  }
  return addresses.get(cell)!;
}

export function joinCell(address: Address, codec: Codec, cell = new Cell(Arc.prototype)): Cell {
  return identify(address, () => {
    const [, counts, memory] = address;
    // A Weak that left before `intoArc` has no copy of the content, and no message will bring it one.
    const store = memory && openStore(memory, cell, codec, cell);
    addresses.set(cell, address);
    cell.share(
      counts,
      tallyIn(counts),
      store &&
        (() => {
          if (!cell.filled) {
            cell.filled =
              store.load() || refuse("This Weak left before intoArc(), and the content could not follow");
            return;
          }
          try {
            store.save();
          } catch {
            // Only a thread that upgrades such a Weak is affected, and it is told above.
          }
        }),
    );
    return cell;
  });
}
