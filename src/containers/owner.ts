/// <reference lib="esnext.disposable" preserve="true" />
import type { SyncDispose } from "../../types/holder.js";
import { destroy, destroyAsync, doomed, vetSync } from "../destroy.js";
import { Handle, slot } from "./handle.js";

/** Sees content that is about to be destroyed, and may throw to call the destruction off. */
export type Vet = (content: unknown) => unknown;

/** Gives up a handle's share of its state, and returns whatever must now be destroyed. */
export const letGo: unique symbol = Symbol();

/** A container that is released. It may destroy a `T`; `Held` is what it gives access to. */
export abstract class Owner<T, Self, State extends object, Held = T> extends Handle<Held, Self, State> {
  /**
   * Releases this handle; a second time does nothing. Refused, with the handle intact, if content that only
   * has `Symbol.asyncDispose` would be destroyed. A getter, so that its type can depend on the content.
   */
  get [Symbol.dispose](): SyncDispose<T> {
    return disposeNow as never;
  }

  /** Releases this handle, and awaits its content's destructors. A second time does nothing. */
  async [Symbol.asyncDispose](): Promise<void> {
    await destroyAsync(release(this));
  }

  protected [doomed](): unknown {
    const { value, borrowed, strongCount = 1 } = this[slot] as Record<string, unknown>;
    return !borrowed && strongCount === 1 && value;
  }

  protected abstract [letGo](state: State, vet?: Vet): unknown;
}

function disposeNow(this: Owner<unknown, unknown, object>): void {
  const content = release(this, vetSync);
  if (content) destroy(content);
}

function release<T, Self, State extends object, Held>(
  owner: Owner<T, Self, State, Held>,
  vet?: Vet,
): unknown {
  const state = owner[slot];
  if (typeof state === "string") return undefined;
  const content = owner[letGo](state, vet);
  owner[slot] = "dispose";
  return content;
}
