import type { CloneError, WhereCloneable } from "../../types/clone.js";
import type { MaybeTry } from "../../types/effects.js";
import type { Borrowed, BorrowedMut, Unmarked } from "../../types/markers.js";
import type { clones } from "../../types/contents.js";
import type { WhereSync } from "../../types/send.js";
import { type Hollow, hollow } from "../cloning/copy-structure.js";
import { deepCopy } from "../cloning/deep-copy.js";
import { type Box, contentOf, hollowCopy } from "./box.js";
import { adopt, slot } from "./handle.js";
import { Sealed } from "./sealed.js";

type Call = (...values: never) => unknown;
type Coroutine = { next: Call };
type Mut<T> = BorrowedMut<Exclusive<T>>;

/** Without a promise inside there is no `then`, so that an async function can return the wrapper. */
type Then<T> =
  T extends PromiseLike<infer Value>
    ? <Fulfilled = Value, Rejected = never>(
        // `await` tests `this` so strictly that it refuses `BorrowedMut`. A borrow does not fit this type either.
        this: Exclusive<unknown>,
        onFulfilled?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
        onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
      ) => PromiseLike<Fulfilled | Rejected>
    : undefined;

/**
 * Gives access to its content only to an exclusive holder, and is therefore Sync whatever the content.
 *
 * @example
 * const nextId = new Exclusive(counter());
 * nextId.resume(); // but not through a `Borrowed`
 *
 * @resource T
 */
export class Exclusive<out T> extends Sealed<T, Exclusive<T>> {
  declare readonly [clones]: () => T;

  /** @consumes value */
  constructor(value: T) {
    super({ value });
  }

  /**
   * Wraps a value that stays its owner's: disposing the wrapper does not destroy it.
   *
   * @example
   * const wrapper = Exclusive.fromMut(names);
   *
   * @lends value
   */
  static fromMut<T>(value: BorrowedMut<T>): BorrowedMut<Exclusive<Unmarked<T>>> {
    return adopt(Exclusive.prototype, { value, borrowed: true });
  }

  get [Symbol.toStringTag](): "Exclusive" {
    return "Exclusive";
  }

  /** Lets an exclusive holder `await` a promise inside. */
  get then(): Then<T> {
    const content = (this[slot] as Box).value as Partial<PromiseLike<unknown>> | undefined;
    return (typeof content?.then === "function" ? content.then.bind(content) : undefined) as never;
  }

  /**
   * The content for reading, where it is Sync anyway.
   *
   * @example
   * new Exclusive([1, 2]).asRef().length;
   */
  asRef(this: WhereSync<T>): Borrowed<T> {
    return contentOf(this);
  }

  /**
   * Clones content that is Sync.
   *
   * @example
   * const spare = wrapper.clone();
   */
  clone(this: WhereSync<T> & WhereCloneable<T>): MaybeTry<Exclusive<T>, CloneError<T>> {
    return deepCopy(contentOf(this), (value) => new Exclusive(value)) as never;
  }

  /**
   * Calls a function inside.
   *
   * @example
   * new Exclusive((n: number) => n + 1).call(1); // 2
   */
  call(
    this: Mut<T>,
    ...values: T extends Call ? Parameters<T> : never
  ): T extends Call ? ReturnType<T> : never {
    return contentOf<(...values: unknown[]) => never>(this)(...(values as unknown[]));
  }

  /**
   * Resumes a generator inside, or any iterator.
   *
   * @example
   * const { value, done } = wrapper.resume();
   */
  resume(
    this: Mut<T>,
    ...values: T extends Coroutine ? Parameters<T["next"]> : never
  ): T extends Coroutine ? ReturnType<T["next"]> : never {
    return contentOf<{ next(...values: unknown[]): never }>(this).next(...(values as unknown[]));
  }

  protected [hollow](): Hollow {
    return hollowCopy(this);
  }
}
