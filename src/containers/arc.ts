import type { MaybeTry } from "../../types/effects.js";
import type { Borrowed, BorrowedMut } from "../../types/markers.js";
import { type Class, Counted, downcast, type InstanceOf, newCyclic } from "./counted.js";
import { fromRaw } from "./raw.js";
import { strongHandle, type Weak } from "./weak.js";

/**
 * Shared ownership across threads. It is as cheap as an `Rc` until it is first packed; from then on its counts
 * are atomic, and the thread that releases the last handle destroys the content.
 *
 * @example
 * using hits = new Arc(new Mutex(0));
 * send(worker, hits.clone());
 *
 * @resource
 */
export class Arc<out T> extends Counted<T, Arc<T>> {
  /** @consumes value */
  constructor(value: T) {
    super(value);
  }

  /**
   * Builds content that refers to itself. The `Weak` is lent, so keep a clone; it upgrades once `build`
   * has returned.
   *
   * @example
   * const node = Arc.newCyclic<Node>((self) => ({ self: self.clone() }));
   */
  static newCyclic<T>(build: (self: Borrowed<Weak<Arc<T>>>) => T): Arc<T> {
    return newCyclic(Arc.prototype, build);
  }

  /**
   * Takes back a strong count that `intoRaw` gave away. Throws if the integer holds none.
   *
   * @example
   * using names = Arc.fromRaw<string[]>(raw);
   */
  static fromRaw<T>(raw: number): Arc<T> {
    return strongHandle(fromRaw(raw, Arc.prototype));
  }

  get [Symbol.toStringTag](): "Arc" {
    return "Arc";
  }

  /**
   * Narrows the content to a class, or returns an `Err` that gives the handle back.
   *
   * @example
   * const date = anything.downcast(Date);
   *
   * @consumes this
   */
  downcast<Target extends Class>(
    this: BorrowedMut<Arc<T>>,
    target: Target,
  ): MaybeTry<Arc<InstanceOf<Target>>, Arc<T>> {
    return downcast(this, target);
  }
}
