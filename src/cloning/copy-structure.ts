import { hasDestructor } from "../destroy.js";
import { err } from "../err.js";
import { isFailure } from "../failed.js";
import { pathTo } from "../path-to.js";
import { builtInOf, className, denseItems, isError, isMap, isPlainObject, isSet, tagOf } from "../plain.js";
import { cloneMethodOf } from "./clone-method.js";

/**
 * The method of a container whose `clone` wraps a copy of its content. It gives a new container around the
 * same content, and the record in which the walk is to replace that: so a chain of them needs no stack.
 */
export const hollow: unique symbol = Symbol();

export type Hollow = [container: object, record?: object];

type CopyOf = (value: unknown) => unknown;

/** Replaces, or adds, the members of a copy that has just been begun. */
type Fill = (begun: never, copyOf: CopyOf, original: never) => void;

const MAX_DEPTH = 256;

/**
 * Copies the data and collections of `root`, and asks `byMethod`, once each, for the values that have a clone
 * method. If the copy's members are going to be moved into `successor`, references back to `root` lead there.
 */
export function copyStructure(
  root: unknown,
  byMethod: (value: object) => unknown,
  successor?: object,
): unknown {
  /** Each original's copy: this keeps cycles and shared references. */
  const copies = new Map<unknown, unknown>();
  /** Copies that lie too deep to finish on this stack. */
  const unfinished: [fill: Fill, begun: object, original: object][] = [];
  let depth = 0;

  function copyOf(value: unknown): unknown {
    if (typeof value !== "object" || !value) return value;
    let copy = copies.get(value);
    if (copy) return copy;

    const prototype: object | null = Object.getPrototypeOf(value);
    let fill: Fill = fillFields;
    let begun: object | undefined;
    if (cloneMethodOf(value)) {
      // A subclass of a container may have a `clone` of its own.
      if (prototype && Object.hasOwn(prototype, hollow))
        [copy, begun] = (value as { [hollow](): Hollow })[hollow]();
      else copy = byMethod(value);
    } else if (hasDestructor(value) && !isFailure(value)) {
      refuse(value, root, "a destructor but ");
    } else if (prototype === Object.prototype) {
      // A spread defines fields, where assignment would let a `__proto__` key change the prototype.
      copy = begun = { ...value };
    } else if (prototype === Array.prototype && (copy = denseItems(value as unknown[]))) {
      begun = copy as unknown[];
      fill = fillItems;
    } else if (isPlainObject(value)) {
      copy = begun = Object.setPrototypeOf({ ...value }, prototype);
    } else if ((copy = begun = emptyLike(value))) {
      Object.setPrototypeOf(copy, prototype);
      fill = fillEmpty;
    } else {
      copy = copyBytes(value, copyOf) ?? refuse(value, root, "");
    }
    copies.set(value, (value === root && successor) || copy);
    if (begun) {
      if (depth++ < MAX_DEPTH) fill(begun as never, copyOf, value as never);
      else unfinished.push([fill, begun, value]);
      depth--;
    }
    return copy;
  }

  const copy = copyOf(root);
  for (const [fill, begun, original] of unfinished) fill(begun as never, copyOf, original as never);
  return copy;
}

function fillFields(copy: Record<string, unknown>, copyOf: CopyOf): void {
  for (const key in copy) {
    if (typeof copy[key] === "object" && Object.prototype.hasOwnProperty.call(copy, key))
      copy[key] = copyOf(copy[key]);
  }
}

function fillItems(copy: unknown[], copyOf: CopyOf): void {
  for (let at = 0; at < copy.length; at++) {
    if (typeof copy[at] === "object") copy[at] = copyOf(copy[at]);
  }
}

/** A built-in like `value`, for `fillEmpty`. Errors apart, a subclass is a class like any other. */
function emptyLike(value: object): object | undefined {
  if (isFailure(value)) return err(value.error);
  if (isError(value))
    return tagOf(value) === "DOMException" ? new DOMException(value.message, value.name) : new Error();
  switch (builtInOf(value)) {
    case "Array":
      return new Array((value as unknown[]).length);
    case "Map":
      return new Map();
    case "Set":
      return new Set();
    case "Date":
      return new Date(value as Date);
    case "RegExp":
      return new RegExp(value as RegExp);
  }
}

function fillEmpty(copy: Map<unknown, unknown> & Set<unknown>, copyOf: CopyOf, original: object): void {
  if (isMap(original)) for (const [key, item] of original) copy.set(copyOf(key), copyOf(item));
  if (isSet(original)) for (const item of original) copy.add(copyOf(item));
  // An error's message, stack and cause are not enumerable.
  for (const key of isError(original) ? Reflect.ownKeys(original) : Object.keys(original)) {
    Object.defineProperty(copy, key, {
      value: typeof key === "string" ? copyOf(original[key as never]) : original[key as never],
      enumerable: Object.prototype.propertyIsEnumerable.call(original, key),
      writable: true,
      configurable: true,
    });
  }
}

function copyBytes(value: object, copyOf: CopyOf): unknown {
  const view = value as Uint8Array;
  if (/^(Shared)?ArrayBuffer$/.test(className(value))) return view.slice(0);
  if (!ArrayBuffer.isView(value)) return;
  // Node's Buffer lies in a pool with other people's bytes, so only its own are copied.
  if (className(view) === "Buffer") return Uint8Array.prototype.slice.call(view);
  const View = view.constructor as Uint8ArrayConstructor;
  return (
    builtInOf(view) &&
    new View(copyOf(view.buffer) as ArrayBuffer, view.byteOffset, view.length ?? view.byteLength)
  );
}

function refuse(value: object, root: unknown, detail: string): never {
  throw new TypeError(
    `Cannot clone ${pathTo(value, root)}: ${className(value)} has ${detail}no clone() or tryClone() method`,
  );
}
