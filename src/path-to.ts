import { isFailure } from "./failed.js";
import { isError, isMap, isPlainObject, isSet } from "./plain.js";

/**
 * Spells the shortest way from `root` to `target`, such as `value.pool[2]`. Searching once something has
 * gone wrong spares the walks from keeping a path.
 */
export function pathTo(target: object, root: unknown): string {
  const paths = new Map<unknown, string>([[root, "value"]]);
  for (const [value, path] of paths) {
    if (value === target) return path;
    for (const [step, member] of steps(value as object)) {
      if (Object(member) === member && !paths.has(member)) paths.set(member, path + step);
    }
  }
  // It is inside a container, or a getter made it and makes another each time.
  return "part of value";
}

function steps(value: object): (readonly [step: string, member: unknown])[] {
  if (isMap(value)) {
    return [...value].flatMap(([key, member], at) => [
      [`.keys()[${at}]`, key],
      [typeof key === "string" ? `.get("${key}")` : `.values()[${at}]`, member],
    ]);
  }
  if (isSet(value)) return steps([...value]);
  return Array.isArray(value) || isPlainObject(value) || isFailure(value) || isError(value)
    ? Object.getOwnPropertyNames(value).map((key) => [
        /^\d+$/.test(key) ? `[${key}]` : `.${key}`,
        value[key as never],
      ])
    : [];
}
