/** Why something cannot be checked, and what the user can do about it. It is shown with no stack trace. */
export class Failure extends Error {
  constructor(
    problem: string,
    readonly remedy: string,
  ) {
    super(problem);
  }
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
