import { discard } from "../destroy.js";
import { isFailure } from "../failed.js";
import { pathTo } from "../path-to.js";
import { callClone, isPending } from "./clone-method.js";
import { copyStructure } from "./copy-structure.js";

/**
 * Copies `root` without waiting, and returns what `use` makes of the copy, or else the `Err` of the first
 * member that fails. Only `use` can tell that from the copy of an `Err`.
 */
export function deepCopy(root: unknown, use?: (copy: unknown) => unknown, successor?: object): unknown {
  const made: unknown[] = [];
  const byMethod = (value: object): unknown => {
    const copy = callClone(value);
    if (isPending(copy, value)) {
      Promise.resolve(copy).then(
        (late) => discard(late, value),
        () => {},
      );
      throw new TypeError(`Cannot clone ${pathTo(value, root)} without waiting: use tryCloneAsync()`);
    }
    if (isFailure(copy)) throw copy;
    // An immutable value may return itself, and must then outlive a failure.
    if (copy !== value) made.push(copy);
    return copy;
  };
  let copy: unknown;
  try {
    copy = copyStructure(root, byMethod, successor);
  } catch (thrown) {
    discard(made);
    if (isFailure(thrown)) return thrown;
    throw thrown;
  }
  return use ? use(copy) : copy;
}
