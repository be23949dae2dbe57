/** Whether `value` is an object literal, from any realm, or has no prototype. */
export function isPlainObject(value: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(value);
  return !prototype || (!Object.getPrototypeOf(prototype) && prototype.constructor?.name === "Object");
}
