/// <reference lib="esnext.disposable" preserve="true" />
import type { Err as Result } from "../types/effects.js";
import { destroy, destroyAsync } from "./destroy.js";
import { failed } from "./failed.js";

class Err {
  declare readonly error: unknown;

  constructor(error: unknown) {
    this.error = error;
  }

  get [failed](): true {
    return true;
  }

  [Symbol.dispose](): void {
    destroy(this);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return destroyAsync(this);
  }
}

/**
 * Makes a failure. It owns `error`: disposing or dropping the failure destroys it.
 *
 * @example
 * const parse = (text: string): MaybeTry<number, "empty"> => (text ? Number(text) : err("empty"));
 *
 * @borrowck err
 */
export function err<E>(error: E): Result<E> {
  return new Err(error) as never;
}
