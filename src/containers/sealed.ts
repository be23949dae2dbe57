import type { BorrowedMut } from "../../types/markers.js";
import { type Box, contentOf, ownedContent } from "./box.js";
import { consume, live } from "./handle.js";
import { letGo, Owner, type Vet } from "./owner.js";

/**
 * The methods of `Exclusive` and `SyncWrapper`, whose content only an exclusive holder can reach.
 *
 * @resource T
 */
export abstract class Sealed<T, Self> extends Owner<T, Self, Box> {
  /**
   * The content, for whoever holds the wrapper exclusively.
   *
   * @example
   * wrapper.getMut().push("Ada");
   */
  getMut(this: BorrowedMut<Self>): BorrowedMut<T> {
    return contentOf(this);
  }

  /**
   * Unwraps the content.
   *
   * @example
   * const names = wrapper.intoInner();
   *
   * @consumes this
   */
  intoInner(this: BorrowedMut<Self>): T {
    if (live<Box>(this).borrowed) throw new TypeError("intoInner() cannot take borrowed content");
    const content = contentOf<T>(this);
    consume(this, "intoInner");
    return content;
  }

  protected [letGo](box: Box, vet?: Vet): unknown {
    return ownedContent(box, vet);
  }
}
