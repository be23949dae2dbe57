import { err } from "../err.js";
import { isThenable } from "../plain.js";

/** The first of `tryClone`, `try_clone` and `clone` that `value` has. */
export function cloneMethodOf(value: object): (() => unknown) | undefined {
  const { tryClone, try_clone, clone } = value as Record<string, unknown>;
  const method =
    typeof tryClone === "function" ? tryClone : typeof try_clone === "function" ? try_clone : clone;
  return typeof method === "function" ? (method as () => unknown) : undefined;
}

/** What the clone method of `value` returns: a copy, an `Err`, or a promise of either. */
export function callClone(value: object): unknown {
  try {
    return cloneMethodOf(value)!.call(value);
  } catch (error) {
    // A throw is how a `Request` or `Response` says that its body was read.
    if ("bodyUsed" in value) return err(error);
    throw error;
  }
}

/** Whether a copy is still to come. A query builder is a thenable itself, and so is its finished copy. */
export function isPending(copy: unknown, original: unknown): copy is PromiseLike<unknown> {
  return isThenable(copy) && !isThenable(original);
}
