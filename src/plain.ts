/** Whether `value` is an object literal, from any realm, or has no prototype. */
export function isPlainObject(value: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(value);
  return !prototype || (!Object.getPrototypeOf(prototype) && className(prototype) === "Object");
}

export function className(value: object): string {
  return value.constructor?.name || "an anonymous class";
}

/** What a plain object, array, `Map` or `Set` holds, in order; nothing for any other object. */
export function membersOf(value: object): unknown[] {
  if (value instanceof Map) return [...value].flat();
  if (Array.isArray(value) || value instanceof Set) return [...value];
  // A getter's result is not a member: it is computed, or belongs to someone else.
  return isPlainObject(value)
    ? Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value)
    : [];
}
