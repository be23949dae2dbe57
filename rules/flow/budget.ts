import { TooComplex } from "./graph.js";
import { MAX_SOLVER_STEPS } from "./limits.js";

/** Counts the work of one analysis of one function, and ends it at the limit. */
export class Budget {
  private left = MAX_SOLVER_STEPS;

  constructor(private readonly reason = "it has too many paths that differ in what they own") {}

  spend(steps: number): void {
    this.left -= steps;
    if (this.left < 0) throw new TooComplex(this.reason);
  }
}
