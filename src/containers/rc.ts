import type { MaybeTry } from "../../types/effects.js";
import type { Borrowed, BorrowedMut } from "../../types/markers.js";
import { type Class, Counted, downcast, type InstanceOf, newCyclic } from "./counted.js";
import { fromRaw } from "./raw.js";
import { strongHandle, type Weak } from "./weak.js";

/**
 * Shared ownership within one thread. The content is read-only, and is destroyed with the last strong handle.
 *
 * @example
 * await using log = new Rc(await open("app.log", "a"));
 * await using forErrors = log.clone(); // the file closes when both are gone
 *
 * @resource
 */
export class Rc<out T> extends Counted<T, Rc<T>> {
  /** @consumes value */
  constructor(value: T) {
    super(value);
  }

  /**
   * Builds content that refers to itself. The `Weak` is lent, so keep a clone; it upgrades once `build`
   * has returned.
   *
   * @example
   * const node = Rc.newCyclic<Node>((self) => ({ self: self.clone() }));
   */
  static newCyclic<T>(build: (self: Borrowed<Weak<Rc<T>>>) => T): Rc<T> {
    return newCyclic(Rc.prototype, build);
  }

  /**
   * Takes back a strong count that `intoRaw` gave away. Throws if the integer holds none.
   *
   * @example
   * using names = Rc.fromRaw<string[]>(raw);
   */
  static fromRaw<T>(raw: number): Rc<T> {
    return strongHandle(fromRaw(raw, Rc.prototype));
  }

  get [Symbol.toStringTag](): "Rc" {
    return "Rc";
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
    this: BorrowedMut<Rc<T>>,
    target: Target,
  ): MaybeTry<Rc<InstanceOf<Target>>, Rc<T>> {
    return downcast(this, target);
  }
}
