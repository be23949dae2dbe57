import { destroy } from "./destroy.js";
import { isErr } from "./maybe-try.js";
import { isPlainObject } from "./plain.js";

type Fields = Record<PropertyKey, unknown>;

export function deepCopy(root: unknown): unknown {
  const copies = new Map<object, unknown>();
  const made: unknown[] = [];
  const copy = (value: unknown, path: string): unknown => {
    if (typeof value !== "object" || !value) return value;
    if (copies.has(value)) return copies.get(value);
    const keep = <T>(result: T): T => (copies.set(value, result), result);
    const source = value as Fields;
    const method = [source.tryClone, source.try_clone, source.clone].find((m) => typeof m === "function");
    if (method) {
      const result: unknown = method.call(value);
      if (isErr(result)) throw result;
      made.push(result);
      return keep(result);
    }
    if (value instanceof Map) {
      const map = keep(new Map());
      for (const [key, item] of value) map.set(copy(key, path), copy(item, path));
      return map;
    }
    if (value instanceof Set) {
      const set = keep(new Set());
      for (const item of value) set.add(copy(item, path));
      return set;
    }
    if (value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value))
      return keep(structuredClone(value));
    if (!Array.isArray(value) && !isPlainObject(value)) throw new TypeError(`Cannot clone ${path}`);
    const fields = keep(Array.isArray(value) ? value.slice() : { ...value }) as Fields;
    for (const key of Object.keys(fields)) fields[key] = copy(fields[key], `${path}.${key}`);
    return fields;
  };
  try {
    return copy(root, "value");
  } catch (thrown) {
    destroy(made);
    if (isErr(thrown)) return thrown;
    throw thrown;
  }
}
