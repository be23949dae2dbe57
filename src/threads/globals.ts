// Platform classes are looked up by name, because each of them is missing from some runtime.

export function globalClass<Instance>(name: string): (new (...values: unknown[]) => Instance) | undefined {
  return globalThis[name as never];
}

/** The first of the space-separated `classNames` of which `value` is an instance. */
export function classAmong(value: unknown, classNames: string): string | undefined {
  return classNames.split(" ").find((name) => globalClass(name) && value instanceof globalClass(name)!);
}
