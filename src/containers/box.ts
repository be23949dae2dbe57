import type { Hollow } from "../cloning/copy-structure.js";
import { adopt, live } from "./handle.js";
import type { Vet } from "./owner.js";

/** The state of a container with one holder. */
export interface Box {
  value: unknown;
  /** The content belongs to someone else. */
  borrowed?: boolean;
  /** This is a copy inside an `Arc`, and a part that cannot be copied stayed in another thread. */
  stranded?: boolean;
}

export function contentOf<Content>(handle: unknown): Content {
  const box = live<Box>(handle);
  if (box.stranded) throw new TypeError("Part of this content stayed in another thread");
  return box.value as Content;
}

/** Another container of the same class around the same content, for a clone to replace. */
export function hollowCopy(handle: object): Hollow {
  const box: Box = { value: contentOf(handle) };
  return [adopt(Object.getPrototypeOf(handle), box), box];
}

/** The content, if it is the box's to destroy. */
export function ownedContent(box: Box, vet?: Vet): unknown {
  if (box.borrowed) return undefined;
  vet?.(box.value);
  return box.value;
}
