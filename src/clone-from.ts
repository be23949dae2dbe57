import type { CloneError } from "../types/clone.js";
import type { MaybeTry } from "../types/effects.js";
import type { Borrowed, BorrowedMut, Unmarked } from "../types/markers.js";
import { deepCopy } from "./deep-copy.js";
import { assertSyncDestroyable, destroy } from "./destroy.js";
import { isErr } from "./maybe-try.js";
import { className, isPlainObject } from "./plain.js";

/**
 * Makes `target` a copy of `source`, in place: by its `cloneFrom` method, or else by refilling a plain object,
 * array, `Map` or `Set` and dropping what it held. A failure changes nothing.
 *
 * @example
 * cloneFrom(settings, defaults); // everyone who holds `settings` sees the defaults again
 *
 * @borrows target
 * @borrows source
 */
export function cloneFrom<T extends object>(
  target: BorrowedMut<T>,
  source: Borrowed<NoInfer<Unmarked<T>>>,
): MaybeTry<void, CloneError<T>>;
export function cloneFrom(target: { cloneFrom?: unknown }, source: object): unknown {
  if (target === source) return;
  if (typeof target.cloneFrom === "function") return target.cloneFrom(source);
  const kind = kindOf(target);
  if (!kind || kind !== kindOf(source)) {
    throw new TypeError(
      `Cannot clone ${className(source)} into ${className(target)}: it has no cloneFrom() method`,
    );
  }
  // Gathered first: afterwards a cycle would lead from the old members to the new ones.
  const previous = assertSyncDestroyable(target);
  const copy = deepCopy(source, target) as object;
  if (isErr(copy)) return copy;
  replaceMembers(target, copy);
  destroy(previous);
}

/** What can be refilled. A destructor may hold state that a refill would not replace. */
function kindOf(value: object): unknown {
  if (Symbol.dispose in value) return;
  return isPlainObject(value) ? Object : [Array, Map, Set].find((type) => type === value.constructor);
}

function replaceMembers(target: object, copy: object): void {
  if (target instanceof Map || target instanceof Set) {
    target.clear();
    (copy as Map<unknown, unknown>).forEach((item, key) =>
      target instanceof Map ? target.set(key, item) : target.add(item),
    );
  } else {
    for (const key of Object.keys(target)) delete target[key as never];
    Object.defineProperties(target, Object.getOwnPropertyDescriptors(copy));
  }
}
