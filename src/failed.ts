import type { Failure } from "../types/failure.js";

/** Marks an `Err`. It is a registered symbol, so that every copy of the package, in any realm, agrees. */
export const failed: unique symbol = Symbol.for("borrowck.failed");

export function isFailure(value: unknown): value is Failure<unknown> {
  return typeof value === "object" && (value as { [failed]?: unknown } | null)?.[failed] === true;
}
