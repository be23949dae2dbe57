import type { CloneError, WhereCloneable } from "../../types/clone.js";
import type { MaybeTry } from "../../types/effects.js";
import type { Borrowed, BorrowedMut } from "../../types/markers.js";
import { deepCopy } from "../cloning/deep-copy.js";
import { destroy, discard, vetSync } from "../destroy.js";
import { err } from "../err.js";
import { Cell } from "./cell.js";
import { adopt, consume, live, slot } from "./handle.js";
import { letGo, Owner, type Vet } from "./owner.js";
import { cellOf, fromRaw, toRaw } from "./raw.js";
import { strongHandle, Weak } from "./weak.js";

/** What `downcast` tests for: a class, or `String`, `Number`, `Boolean` or `BigInt` for a primitive. */
export type Class = (abstract new (...values: never) => unknown) | BigIntConstructor;

export type InstanceOf<Made> = Made extends
  StringConstructor | NumberConstructor | BooleanConstructor | BigIntConstructor
  ? ReturnType<Made>
  : Made extends abstract new (...values: never) => infer Instance
    ? Instance
    : never;

/**
 * The methods of `Rc` and `Arc`, which differ only in whether they may be packed.
 *
 * @resource
 */
export abstract class Counted<T, Self> extends Owner<T, Self, Cell> {
  protected constructor(value: T) {
    super(new Cell(new.target.prototype).open(value));
  }

  /**
   * Adds a strong count to an integer from `intoRaw`.
   *
   * @example
   * Rc.incrementStrongCount(raw); // the native side keeps a second reference
   */
  static incrementStrongCount(raw: number): void {
    const cell = cellOf(raw, this.prototype);
    cell.upgrade();
    toRaw(cell);
  }

  /**
   * Takes a strong count from an integer from `intoRaw`, and destroys the content if it was the last.
   *
   * @example
   * Rc.decrementStrongCount(raw);
   */
  static decrementStrongCount(raw: number): void {
    const content = cellOf(raw, this.prototype).release(vetSync);
    fromRaw(raw, this.prototype);
    destroy(content);
  }

  /** The content, for reading. */
  get value(): Borrowed<T> {
    return live<Cell>(this).value as never;
  }

  /** How many strong handles there are, in all threads. */
  get strongCount(): number {
    return live<Cell>(this).strongCount;
  }

  /** How many `Weak` handles there are, in all threads. */
  get weakCount(): number {
    return live<Cell>(this).weakCount;
  }

  /**
   * Makes another handle to the same content. The content is not copied, so this cannot fail.
   *
   * @example
   * using second = first.clone();
   */
  clone(): Self {
    const cell = live<Cell>(this);
    cell.upgrade();
    return strongHandle(cell);
  }

  /**
   * Makes a handle that does not keep the content alive.
   *
   * @example
   * using parent = node.downgrade();
   */
  downgrade(): Weak<Self> {
    return adopt(Weak.prototype, live<Cell>(this).addWeak(1));
  }

  /**
   * Whether both handles share one allocation, as against having equal contents.
   *
   * @example
   * first.ptrEq(first.clone()); // true
   *
   * @borrows other
   */
  ptrEq(other: Borrowed<Self>): boolean {
    return live(this) === live(other);
  }

  /**
   * The content for writing, if there is no other handle, strong or weak.
   *
   * @example
   * names.getMut()?.push("Ada");
   */
  getMut(this: BorrowedMut<Self>): BorrowedMut<T> | undefined {
    const cell = live<Cell>(this);
    return (cell.isUnique ? exclusiveValue(cell) : undefined) as never;
  }

  /**
   * The content for writing. It is cloned first if other strong handles share it; if only weak ones do,
   * they lose it. A failed clone changes nothing.
   *
   * @example
   * names.makeMut().push("Ada");
   */
  makeMut(this: BorrowedMut<Self> & WhereCloneable<T>): MaybeTry<BorrowedMut<T>, CloneError<T>> {
    const cell = live<Cell>(this);
    if (cell.isUnique) return exclusiveValue(cell) as never;
    return takeOrClone(cell, (value) => {
      (this as unknown as Counted<T, Self>)[slot] = new Cell(cell.prototype).open(value);
    });
  }

  /**
   * The content if this is the only strong handle, and otherwise an `Err` that gives the handle back.
   *
   * @example
   * const names = shared.tryUnwrap();
   * if (isErr(names)) drop(names.error);
   *
   * @consumes this
   */
  tryUnwrap(this: BorrowedMut<Self>): MaybeTry<T, Self> {
    const cell = consume<Cell>(this, "tryUnwrap");
    return (cell.claim() ? cell.take() : err(strongHandle(cell))) as never;
  }

  /**
   * Gives this handle up, and returns the content if it was the last. When every handle does so, exactly one
   * gets the content, even across threads.
   *
   * @example
   * const names = shared.intoInner() ?? [];
   *
   * @consumes this
   */
  intoInner(this: BorrowedMut<Self>): T | undefined {
    return consume<Cell>(this, "intoInner").release() as T | undefined;
  }

  /**
   * The content if this is the only strong handle, and otherwise a clone of it. After a failed clone the
   * handle is still there to be released.
   *
   * @example
   * const names = shared.unwrapOrClone();
   *
   * @consumes this
   */
  unwrapOrClone(this: BorrowedMut<Self> & WhereCloneable<T>): MaybeTry<T, CloneError<T>> {
    return takeOrClone(live(this), () => consume(this, "unwrapOrClone"));
  }

  /**
   * Trades this handle for a positive integer, which WebAssembly or native code can keep. It holds the
   * strong count until `fromRaw` or `decrementStrongCount`, and has a meaning in this thread only.
   *
   * @example
   * wasm.exports.keep(names.intoRaw());
   *
   * @consumes this
   */
  intoRaw(this: BorrowedMut<Self>): number {
    return toRaw(consume(this, "intoRaw"));
  }

  protected [letGo](cell: Cell, vet?: Vet): unknown {
    return cell.release(vet);
  }
}

/** The only handle is about to write, so copies in other threads must not pass for this content again. */
function exclusiveValue(cell: Cell): unknown {
  cell.share([1, 1]);
  return cell.value;
}

/** Trades a strong count for content of one's own. `detach` runs once nothing can fail any more. */
function takeOrClone<Result>(cell: Cell, detach: (value: unknown) => void): Result {
  const keep = (value: unknown): unknown => (detach(value), value);
  if (cell.claim()) return keep(cell.take()) as Result;
  return deepCopy(cell.value, (copy) => {
    // Another thread may have let go while the content was being cloned.
    discard(cell.release());
    return keep(copy);
  }) as Result;
}

export function newCyclic<Made>(prototype: object, build: (self: never) => unknown): Made {
  const cell = new Cell(prototype);
  const self = adopt<Disposable>(Weak.prototype, cell.addWeak(1));
  try {
    return strongHandle(cell.open(build(self as never)));
  } finally {
    self[Symbol.dispose]();
  }
}

export function downcast<Result>(handle: unknown, Target: Class): Result {
  const { value } = live<Cell>(handle);
  const matches = value != null && Object(value) instanceof Target;
  const moved = strongHandle(consume(handle, "downcast"));
  return (matches ? moved : err(moved)) as Result;
}
