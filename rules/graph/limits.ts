/** The bounds on the work done for one function. docs/architecture.md lists them. */

export const MAX_OPERATIONS = 500_000;
export const MAX_STEPS = 30_000_000;

/** Thrown when a function passes a limit, with the reason. */
export class TooComplex extends Error {}

/** Counts the work of one analysis of one function, and ends it at the limit. */
export class Budget {
  private left = MAX_STEPS;

  spend(steps: number): void {
    this.left -= steps;
    if (this.left < 0) throw new TooComplex("it has too many paths that differ in what they own");
  }
}
