import { isFailure } from "../failed.js";
import { className, denseItems, isError, tagOf } from "../plain.js";
import { packableKinds, packs } from "./packable.js";
import { splitBytes, splitPlatform } from "./split-platform.js";
import { type Piece, refuse, type Trip } from "./wire.js";

/** Takes apart anything but a container, or says why it cannot go. */
export function splitData(value: unknown, trip: Trip): Piece {
  const type = typeof value;
  if (type === "function" || type === "symbol") refuse(`a ${type} cannot leave its thread`);
  // What is left of the primitives is what JSON lacks.
  if (type !== "object") return [type, Object.is(value, -0) ? "-0" : `${value}`];
  return splitObject(value as object, trip);
}

function splitObject(value: object, trip: Trip): Piece {
  const prototype = Object.getPrototypeOf(value);
  const tag = prototype === Object.prototype ? "Object" : tagOf(value);
  if (packs in value) {
    const kind = packableKinds.get(prototype) ?? refuse(`${className(value)} needs registerPackable()`);
    return [kind, 0, [(value[packs] as () => unknown)()]];
  }
  if (isError(value)) return splitError(value);
  if (isFailure(value)) return members("Err", 0, value);
  if (prototype === Object.prototype || !addsMethods(prototype, tag)) {
    switch (tag) {
      case "Object":
        if (Object.getOwnPropertySymbols(value).some((key) => key in { ...value })) {
          refuse("a member under a symbol cannot leave its thread");
        }
        return members(tag, !prototype, value);
      case "Array":
        return splitArray(value as unknown[]);
      case "Map":
        return [tag, 0, [...(value as Map<unknown, unknown>)].flat()];
      case "Set":
        return [tag, 0, [...(value as Set<unknown>)]];
      case "Date":
        return [tag, `${+value}`];
      case "RegExp":
        return [tag, [(value as RegExp).source, (value as RegExp).flags]];
    }
    const bytes = splitBytes(value, tag, trip);
    if (bytes) return bytes;
  }
  return (
    splitPlatform(value, tag, trip) ??
    refuse(`${className(value)} cannot leave its thread: a class with methods needs [packs]()`)
  );
}

function members(kind: string, note: unknown, value: object, keys = Object.keys(value)): Piece {
  return [kind, note, keys.map((key) => value[key as never]), keys];
}

/** Only an array with holes or named members pays for its keys. */
function splitArray(array: unknown[]): Piece {
  const items = denseItems(array);
  return items ? ["Array", 0, items] : members("Array", array.length, array);
}

/** Unlike structured clone, this keeps members such as `code`, which the error's type promises. */
function splitError(error: Error): Piece {
  const own = Object.getOwnPropertyNames(error).filter((key) => key !== "toString");
  return members("Error", [builtInErrorOf(error), error.name, Object.keys(error)], error, [
    "name",
    "message",
    ...own,
  ]);
}

function builtInErrorOf(error: object | null): string {
  if (!error) return "Error";
  const name = className(error);
  return /^((Eval|Range|Reference|Syntax|Type|URI|Aggregate)Error|DOMException)$/.test(name)
    ? name
    : builtInErrorOf(Object.getPrototypeOf(error));
}

/** Whether a class adds members to the built-in called `tag`. Built-ins go by name, to allow for other realms. */
function addsMethods(prototype: object | null, tag: string): boolean {
  return (
    !!prototype &&
    !(Object.hasOwn(prototype, "constructor") && [tag, "Buffer"].includes(className(prototype))) &&
    (Reflect.ownKeys(prototype).some((key) => key !== "constructor") ||
      addsMethods(Object.getPrototypeOf(prototype), tag))
  );
}
