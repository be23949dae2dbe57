// What a value is. Built-ins go by name, because `instanceof` does not know those of another realm.

/** Whether `value` is an object literal, or has no prototype. */
export function isPlainObject(value: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(value);
  return !prototype || (!Object.getPrototypeOf(prototype) && className(prototype) === "Object");
}

export function className(value: object): string {
  return value.constructor?.name || "an anonymous class";
}

export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** The name of the built-in class that made `value`. A subclass has none. */
export function builtInOf(value: object): string | undefined {
  if (isPlainObject(value)) return "Object";
  const tag = tagOf(value);
  // Fake timers put a `Date` of another name in the global's place.
  return className(value) === tag || value.constructor === globalThis[tag as never] ? tag : undefined;
}

export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || tagOf(value) === "Map";
}

export function isSet(value: unknown): value is Set<unknown> {
  return value instanceof Set || tagOf(value) === "Set";
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || /^(Error|DOMException)$/.test(tagOf(value));
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
}

/** The items of an array that has no holes and no named members. */
export function denseItems(array: unknown[]): unknown[] | false {
  const items = Object.values(array);
  return items.length === array.length && !array.includes(undefined) && items;
}

/** What a plain object, array, `Map` or `Set` holds, in order; nothing for any other object. */
export function membersOf(value: object): unknown[] {
  if (Array.isArray(value)) return Object.values(value);
  if (isPlainObject(value)) {
    // A getter's result is not a member: it is computed, or belongs to someone else.
    return Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
  }
  return isMap(value) ? [...value].flat() : isSet(value) ? [...value] : [];
}
