import type { Cloned, CloneError, AsyncCloneable } from "../../types/clone.js";
import type { MaybeTry } from "../../types/effects.js";
import { destroyAsync } from "../destroy.js";
import { isFailure } from "../failed.js";
import { callClone, isPending } from "./clone-method.js";
import { copyStructure } from "./copy-structure.js";

/**
 * Like `tryClone`, but awaits asynchronous clone methods at any depth, one after another. If one fails or
 * rejects, the copies already made are destroyed before the promise settles.
 *
 * @example
 * const spare = await tryCloneAsync({ inputs: files });
 * if (isErr(spare)) return spare;
 *
 * @borrowck tryCloneAsync
 * @borrows value
 */
export function tryCloneAsync<T>(value: AsyncCloneable<T>): Promise<MaybeTry<Cloned<T>, CloneError<T>>>;
export async function tryCloneAsync(value: unknown): Promise<unknown> {
  // The first walk reads the data as it is now, and leaves in place what has a clone method.
  const copies = new Map<object, unknown>();
  const draft = copyStructure(value, (original) => (copies.set(original, original), original));
  const made: unknown[] = [];
  try {
    for (const original of copies.keys()) {
      let copy = callClone(original);
      if (isPending(copy, original)) copy = await copy;
      if (isFailure(copy)) throw copy;
      if (copy !== original) made.push(copy);
      copies.set(original, copy);
    }
  } catch (thrown) {
    // The first failure matters more than a destructor's.
    await destroyAsync(made).catch(() => {});
    if (isFailure(thrown)) return thrown;
    throw thrown;
  }
  return copies.size ? copyStructure(draft, (original) => copies.get(original)) : draft;
}
