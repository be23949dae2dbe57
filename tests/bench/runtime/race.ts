export interface Race {
  name: string;
  peer: string;
  /** How many operations one call of `ours` or `theirs` does. */
  operations: number;
  ours(): unknown;
  theirs(): unknown;
}

const WARM_UP_ROUNDS = 3;

/** Times both sides in turn, so that a busy moment hits both, and prints the ratio of the medians. */
export async function run(race: Race, rounds = 21): Promise<void> {
  const times = { ours: [] as number[], theirs: [] as number[] };
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const side of round % 2 ? (["ours", "theirs"] as const) : (["theirs", "ours"] as const)) {
      const start = performance.now();
      await race[side]();
      if (round >= 0) times[side].push(((performance.now() - start) * 1e6) / race.operations);
    }
  }
  const [ours, theirs] = [median(times.ours), median(times.theirs)];
  const column = (nanoseconds: number): string => `${nanoseconds.toFixed(1)} ns`.padStart(15);
  console.log(
    `${race.name.padEnd(38)}${column(ours)}${column(theirs)}  ${(ours / theirs).toFixed(2)} x ${race.peer}`,
  );
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}
