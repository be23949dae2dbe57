/** Recent answers, by the three things that were asked about. A new one may push out an old one. */

interface Numbered {
  readonly id: number;
}

const SMALLEST = 64;
const LARGEST = 2 ** 14;

export function mixed(a: number, b: number, c: number): number {
  const hash = Math.imul(a, 0x2c1b3c6d) + Math.imul(b, 0x297a2d39) + Math.imul(c, 0x1b873593);
  return (hash ^ (hash >>> 15)) & 0x1fffffff;
}

export class Memo<Item extends Numbered> {
  /** Four entries a slot: the question, and then its answer. */
  private entries: (Item | undefined)[] = [];
  private mask = -1;
  private writes = 0;

  get(a: Item, b: Item, c: Item): Item | undefined {
    if (this.mask < 0) return undefined;
    const { entries } = this;
    const at = 4 * (mixed(a.id, b.id, c.id) & this.mask);
    return entries[at] === a && entries[at + 1] === b && entries[at + 2] === c ? entries[at + 3] : undefined;
  }

  set(a: Item, b: Item, c: Item, answer: Item): Item {
    if (++this.writes > 4 * this.mask && this.mask < LARGEST - 1) {
      this.mask = Math.max(SMALLEST, 4 * (this.mask + 1)) - 1;
      this.entries = new Array<Item | undefined>(4 * (this.mask + 1)).fill(undefined);
    }
    const { entries } = this;
    const at = 4 * (mixed(a.id, b.id, c.id) & this.mask);
    entries[at] = a;
    entries[at + 1] = b;
    entries[at + 2] = c;
    entries[at + 3] = answer;
    return answer;
  }
}
