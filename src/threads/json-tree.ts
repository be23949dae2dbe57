import { denseItems } from "../plain.js";
import { isField } from "./wire.js";

/** Deeper trees take the general route, which does not recurse. */
const MAX_DEPTH = 64;

/** Whether JSON alone gives `value` back exactly. That is several times faster than a graph. */
export function isJsonTree(value: unknown, seen = new Set(), depth = 0): boolean {
  if (isField(value)) return true;
  if (!value || depth > MAX_DEPTH || seen.has(value)) return false;
  seen.add(value);
  const prototype = Object.getPrototypeOf(value);
  const members =
    prototype === Array.prototype
      ? denseItems(value as unknown[])
      : prototype === Object.prototype && !Object.getOwnPropertySymbols(value).length && Object.values(value);
  return members && members.every((member) => isJsonTree(member, seen, depth + 1));
}
