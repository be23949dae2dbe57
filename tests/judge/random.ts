/** A weight, and a maker that returns `undefined` when the variables in scope do not allow it. */
export type Choice<T> = readonly [weight: number, make: () => T | undefined];

/** A seeded source of choices. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** A counter through an integer hash, so that neighbouring seeds give unrelated programs. */
  #fraction(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + Math.floor(this.#fraction() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.#fraction() < probability;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[this.between(0, items.length - 1)];
  }

  /** The result of a weighted choice among the makers that succeed. */
  choose<T>(...choices: Choice<T>[]): T | undefined {
    const left = choices.filter(([weight]) => weight > 0);
    while (left.length) {
      let ticket = this.#fraction() * left.reduce((sum, [weight]) => sum + weight, 0);
      const at = left.findIndex(([weight]) => (ticket -= weight) < 0);
      const made = left.splice(at, 1)[0]![1]();
      if (made !== undefined) return made;
    }
    return undefined;
  }
}
