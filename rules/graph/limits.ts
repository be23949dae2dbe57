/** The bounds on the work done for one function. docs/architecture.md lists them. */

export const MAX_OPERATIONS = 500_000;
export const MAX_STEPS = 30_000_000;
/** A function in which following its calls takes more steps than this, and so many an operation, follows none. */
export const FOLLOWING_STEPS = { base: 400_000, perOperation: 100 };

/** Once its analyses for other callers have taken this many steps or runs, a function is unseen code to further ones. */
export const STEPS_FOR_CALLERS = 1_500_000;
export const MOST_RUNS_FOR_CALLERS = 100;

/** Thrown when a function passes a limit, with the reason. */
export class TooComplex extends Error {}

export class TooMuchToFollow extends Error {}

/** Counts the work of one analysis of one function, and ends it at the limit. */
export class Budget {
  spent = 0;
  /** Past this many steps, the analysis would rather begin again and do less. */
  patience = Infinity;

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.patience) throw new TooMuchToFollow();
    if (this.spent > MAX_STEPS) throw new TooComplex("it has too many paths that differ in what they own");
  }
}
