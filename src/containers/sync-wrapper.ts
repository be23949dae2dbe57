import { Sealed } from "./sealed.js";

/**
 * Makes a Send value Sync, with no lock: a shared `SyncWrapper` gives no access at all.
 *
 * @example
 * const session = new Arc({ id: 7, replies: new SyncWrapper(port) });
 *
 * @resource T
 */
export class SyncWrapper<out T> extends Sealed<T, SyncWrapper<T>> {
  /** @consumes value */
  constructor(value: T) {
    super({ value });
  }

  get [Symbol.toStringTag](): "SyncWrapper" {
    return "SyncWrapper";
  }
}
