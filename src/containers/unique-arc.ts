import type { ErrorOf, MaybeTry, SuccessOf } from "../../types/effects.js";
import type { BorrowedMut } from "../../types/markers.js";
import { isFailure } from "../failed.js";
import { Arc } from "./arc.js";
import { type Box, ownedContent } from "./box.js";
import { Cell } from "./cell.js";
import { adopt, consume, live } from "./handle.js";
import { letGo, Owner, type Vet } from "./owner.js";
import { strongHandle, Weak } from "./weak.js";

/** The content waits beside its cell, where weak handles cannot reach it. */
export interface Draft extends Box {
  cell: Cell;
}

/**
 * An `Arc` under construction: writable, with weak handles that upgrade only after `intoArc`.
 * Unlike `Arc.newCyclic`, the construction may await or fail.
 *
 * @example
 * const draft = new UniqueArc<Node>({ self: new Weak() });
 * draft.value.self = draft.downgrade();
 * using node = draft.intoArc();
 *
 * @resource T
 */
export class UniqueArc<out T> extends Owner<T, UniqueArc<T>, Draft> {
  /** @consumes value */
  constructor(value: T) {
    super({ value, cell: new Cell(Arc.prototype) });
  }

  get [Symbol.toStringTag](): "UniqueArc" {
    return "UniqueArc";
  }

  /** The content. Assigning to it replaces the content without destroying the old one. */
  get value(): BorrowedMut<T> {
    return live<Draft>(this).value as never;
  }

  set value(value: T) {
    live<Draft>(this).value = value;
  }

  /**
   * Makes a weak handle to the `Arc` that this will become.
   *
   * @example
   * draft.value.self = draft.downgrade();
   */
  downgrade(): Weak<Arc<T>> {
    return adopt(Weak.prototype, live<Draft>(this).cell.addWeak(1));
  }

  /**
   * Ends the construction.
   *
   * @example
   * using node = draft.intoArc();
   *
   * @consumes this
   */
  intoArc(this: BorrowedMut<UniqueArc<T>>): Arc<T> {
    const { cell, value } = consume<Draft>(this, "intoArc");
    return strongHandle(cell.open(value));
  }

  /**
   * Hands the content to `change`, and wraps the result. Earlier weak handles never upgrade.
   *
   * @example
   * const length = new UniqueArc("seven").map((text) => text.length);
   *
   * @consumes this
   */
  map<U>(this: BorrowedMut<UniqueArc<T>>, change: (value: T) => U): UniqueArc<U> {
    return new UniqueArc(change(abandon(consume(this, "map")) as T));
  }

  /**
   * Like `map`, but passes on an `Err` from `change`.
   *
   * @example
   * const port = new UniqueArc("8080").tryMap(parsePort);
   *
   * @consumes this
   */
  tryMap<Result>(
    this: BorrowedMut<UniqueArc<T>>,
    change: (value: T) => Result,
  ): MaybeTry<UniqueArc<SuccessOf<Result>>, ErrorOf<Result>> {
    const result: unknown = change(abandon(consume(this, "tryMap")) as T);
    return (isFailure(result) ? result : new UniqueArc(result)) as never;
  }

  protected [letGo](draft: Draft, vet?: Vet): unknown {
    return abandon(draft, vet);
  }
}

function abandon(draft: Draft, vet?: Vet): unknown {
  const value = ownedContent(draft, vet);
  draft.cell.addWeak(-1);
  return value;
}
