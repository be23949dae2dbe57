/** Recent answers, by the three numbers that were asked about. A new one may push out an old one. */

const SMALLEST = 128;
const LARGEST = 2 ** 13;

export function mixed(a: number, b: number, c: number): number {
  const hash = (Math.imul(a, 0x2c1b3c6d) + Math.imul(b, 0x297a2d39) + Math.imul(c, 0x1b873593)) | 0;
  return (hash ^ (hash >>> 15)) & 0x1fffffff;
}

export class Memo {
  /** Four entries a slot: the question, and then its answer. */
  private entries = new Int32Array(4 * SMALLEST);
  private mask = SMALLEST - 1;
  private writes = 0;

  /** Zero if it is not known. */
  get(a: number, b: number, c: number): number {
    const { entries } = this;
    const at = 4 * (mixed(a, b, c) & this.mask);
    return entries[at] === a && entries[at + 1] === b && entries[at + 2] === c ? entries[at + 3]! : 0;
  }

  set<Answer extends number>(a: number, b: number, c: number, answer: Answer): Answer {
    if (++this.writes > 2 * this.mask && this.mask < LARGEST - 1) {
      this.mask = 4 * this.mask + 3;
      this.entries = new Int32Array(4 * (this.mask + 1));
    }
    const { entries } = this;
    const at = 4 * (mixed(a, b, c) & this.mask);
    entries[at] = a;
    entries[at + 1] = b;
    entries[at + 2] = c;
    entries[at + 3] = answer;
    return answer;
  }
}
