import type { Cloned, CloneError, ToOwned, WhereCloneable } from "../../types/clone.js";
import type { ErrorOf, MaybeTry, SuccessOf } from "../../types/effects.js";
import type { Borrowed, BorrowedMut, Unmarked } from "../../types/markers.js";
import type { clones } from "../../types/contents.js";
import { type Hollow, hollow } from "../cloning/copy-structure.js";
import { deepCopy } from "../cloning/deep-copy.js";
import { isFailure } from "../failed.js";
import { type Box, contentOf, hollowCopy, ownedContent } from "./box.js";
import { consume, live } from "./handle.js";
import { letGo, Owner, type Vet } from "./owner.js";

interface CowBox extends Box {
  toOwned?: ((value: never) => unknown) | undefined;
}

/** What was lent, without the marker that it came with. */
type Lent<T> = Unmarked<Cloned<T>>;

/**
 * Clone on write: borrows its content until somebody needs to change or keep it. `OwnedForm` and `E` are
 * the result and the error of a `toOwned` function, where one is given.
 *
 * @example
 * const samples = Cow.borrowed(original);
 * if (samples.value[0] < 0) samples.toMut()[0] = 0; // only now is `original` copied
 *
 * @resource OwnedForm
 */
export class Cow<out T, out OwnedForm = T, out E = never> extends Owner<
  OwnedForm,
  Cow<T, OwnedForm, E>,
  CowBox,
  T | OwnedForm
> {
  declare readonly [clones]: () => OwnedForm;

  /**
   * Borrows `value`, whose own `toOwned()` makes the owned form.
   *
   * @example
   * const numbers = Cow.borrowed(new Span(all, 3));
   *
   * @lends value
   */
  static borrowed<T extends ToOwned<unknown>>(
    value: T,
  ): Cow<Lent<T>, SuccessOf<ReturnType<T["toOwned"]>>, ErrorOf<ReturnType<T["toOwned"]>>>;
  /**
   * Borrows `value`, which is cloned when it has to be owned.
   *
   * @example
   * const names = Cow.borrowed(defaults);
   *
   * @lends value
   */
  static borrowed<T>(value: T | Borrowed<T>): Cow<Lent<T>>;
  /**
   * Borrows `value`, from which `toOwned` makes an owned form of any type, or an `Err`.
   *
   * @example
   * const letters = Cow.borrowed("abc", (text) => [...text]);
   *
   * @lends value
   */
  static borrowed<T, Result>(
    value: T | Borrowed<T>,
    toOwned: (value: Borrowed<T>) => Result,
  ): Cow<Lent<T>, SuccessOf<Result>, ErrorOf<Result>>;
  static borrowed(value: unknown, convert?: (value: never) => unknown): unknown {
    return new Cow({ value, borrowed: true, toOwned: convert });
  }

  /**
   * Owns `value` from the start.
   *
   * @example
   * const names = Cow.owned(["Ada"]);
   *
   * @consumes value
   */
  static owned<OwnedForm, T = OwnedForm, E = never>(value: OwnedForm): Cow<T, OwnedForm, E> {
    return new Cow({ value });
  }

  get [Symbol.toStringTag](): "Cow" {
    return "Cow";
  }

  /** The content, for reading, whoever owns it. */
  get value(): Borrowed<T | OwnedForm> {
    return contentOf(this);
  }

  /** Whether `toMut` would have to clone. */
  get isBorrowed(): boolean {
    return !this.isOwned;
  }

  /** Whether `toMut` is free. */
  get isOwned(): boolean {
    return !live<CowBox>(this).borrowed;
  }

  /**
   * The content for writing, cloned first if it is borrowed. A failed clone changes nothing.
   *
   * @example
   * names.toMut().push("Ada");
   */
  toMut(
    this: BorrowedMut<Cow<T, OwnedForm, E>> & WhereCloneable<Extract<T, OwnedForm>>,
  ): MaybeTry<BorrowedMut<OwnedForm>, E | CloneError<OwnedForm>> {
    const box = live<CowBox>(this);
    return (makeOwned(box) ?? box.value) as never;
  }

  /**
   * The content to keep, cloned first if it is borrowed. A failed clone changes nothing.
   *
   * @example
   * const mine = names.intoOwned();
   *
   * @consumes this
   */
  intoOwned(
    this: BorrowedMut<Cow<T, OwnedForm, E>> & WhereCloneable<Extract<T, OwnedForm>>,
  ): MaybeTry<OwnedForm, E | CloneError<OwnedForm>> {
    return (makeOwned(live(this)) ?? consume<CowBox>(this, "intoOwned").value) as never;
  }

  /**
   * A borrowed `Cow` gives another borrow of the same content; an owned one clones its content.
   *
   * @example
   * const before = names.clone();
   */
  clone(this: WhereCloneable<OwnedForm>): MaybeTry<Cow<T, OwnedForm, E>, CloneError<OwnedForm>> {
    const box = live<CowBox>(this);
    if (box.borrowed) return new Cow({ ...box }) as never;
    return deepCopy(box.value, (value) => new Cow({ value })) as never;
  }

  protected [hollow](): Hollow {
    return this.isBorrowed ? [new Cow({ ...live<CowBox>(this) })] : hollowCopy(this);
  }

  protected [letGo](box: CowBox, vet?: Vet): unknown {
    return ownedContent(box, vet);
  }
}

/** Makes the box own its content, or returns the `Err` that prevents it. */
export function makeOwned(box: CowBox): unknown {
  if (!box.borrowed) return undefined;
  const own = (value: unknown): void =>
    void Object.assign(box, { value, borrowed: false, toOwned: undefined });
  const lent = box.value as Partial<ToOwned<unknown>> | undefined;
  if (!box.toOwned && typeof lent?.toOwned !== "function") return deepCopy(lent, own);
  const value = box.toOwned ? box.toOwned(lent as never) : lent!.toOwned!();
  return isFailure(value) ? value : own(value);
}
