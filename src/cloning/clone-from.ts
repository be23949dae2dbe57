import type { CloneError } from "../../types/clone.js";
import type { MaybeTry } from "../../types/effects.js";
import type { Borrowed, BorrowedMut, Unmarked } from "../../types/markers.js";
import { destroy, hasDestructor, resourcesIn, vetSync } from "../destroy.js";
import { builtInOf, className, isMap, isSet } from "../plain.js";
import { deepCopy } from "./deep-copy.js";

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
  const previous = vetSync(target);
  const refill = (copy: unknown): void => {
    replaceMembers(target, copy as object);
    // An immutable member is its own clone, and may be among both.
    destroy(resourcesIn(previous, target));
  };
  return deepCopy(source, refill, target);
}

/** What can be refilled. A destructor may hold state that a refill would not replace. */
function kindOf(value: object): string | undefined {
  return ["Object", "Array", "Map", "Set"].find((kind) => kind === builtInOf(value) && !hasDestructor(value));
}

function replaceMembers(target: object, copy: object): void {
  if (isMap(target) || isSet(target)) {
    target.clear();
    (copy as Map<unknown, unknown>).forEach((item, key) =>
      isMap(target) ? target.set(key, item) : target.add(item),
    );
  }
  for (const key of Object.keys(target)) delete target[key as never];
  Object.defineProperties(target, Object.getOwnPropertyDescriptors(copy));
}
