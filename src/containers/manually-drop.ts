import type { CloneError, WhereCloneable } from "../../types/clone.js";
import type { MaybeTry } from "../../types/effects.js";
import type { WhereSyncDisposable } from "../../types/holder.js";
import type { BorrowedMut } from "../../types/markers.js";
import type { clones } from "../../types/contents.js";
import { type Hollow, hollow } from "../cloning/copy-structure.js";
import { deepCopy } from "../cloning/deep-copy.js";
import { destroy, destroyAsync, vetSync } from "../destroy.js";
import { type Box, contentOf, hollowCopy } from "./box.js";
import { consume, Handle, live } from "./handle.js";

/**
 * Keeps its content from being destroyed until you say so. It is not disposable, and `drop` does not look
 * inside it.
 *
 * @example
 * const context = new ManuallyDrop(openContext());
 * drop({ context, widgets }); // destroys the widgets only
 */
export class ManuallyDrop<out T> extends Handle<T, ManuallyDrop<T>, Box> {
  declare readonly [clones]: () => T;

  /** @consumes value */
  constructor(value: T) {
    super({ value });
  }

  get [Symbol.toStringTag](): "ManuallyDrop" {
    return "ManuallyDrop";
  }

  /** The content. Assigning to it replaces the content without destroying the old one. */
  get value(): BorrowedMut<T> {
    return contentOf(this);
  }

  set value(value: T) {
    live<Box>(this).value = value;
  }

  /**
   * Unwraps the content, which can then be dropped as usual.
   *
   * @example
   * using context = slot.intoInner();
   *
   * @consumes this
   */
  intoInner(this: BorrowedMut<ManuallyDrop<T>>): T {
    return consume<Box>(this, "intoInner").value as T;
  }

  /**
   * Takes the content out of a field that has to stay where it is, as in a destructor.
   *
   * @example
   * pool.push(this.connection.take());
   *
   * @consumes this
   */
  take(this: BorrowedMut<ManuallyDrop<T>>): T {
    return consume<Box>(this, "take").value as T;
  }

  /**
   * Destroys the content. A second time throws.
   *
   * @example
   * context.drop();
   *
   * @consumes this
   */
  drop(this: BorrowedMut<ManuallyDrop<T>> & WhereSyncDisposable<T>): void {
    vetSync(contentOf(this));
    destroy(consume<Box>(this, "drop").value);
  }

  /**
   * Destroys the content, and awaits its destructors.
   *
   * @example
   * await file.dropAsync();
   *
   * @consumes this
   */
  async dropAsync(this: BorrowedMut<ManuallyDrop<T>>): Promise<void> {
    await destroyAsync(consume<Box>(this, "dropAsync").value);
  }

  /**
   * Clones the content into another `ManuallyDrop`.
   *
   * @example
   * const spare = slot.clone();
   */
  clone(this: WhereCloneable<T>): MaybeTry<ManuallyDrop<T>, CloneError<T>> {
    return deepCopy(contentOf(this), (value) => new ManuallyDrop(value)) as never;
  }

  protected [hollow](): Hollow {
    return hollowCopy(this);
  }
}
