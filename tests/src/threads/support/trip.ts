import { pack, unpack } from "borrowck";

/** `pack` with the types out of the way, as when a value is smuggled through `any`. */
export const packAnything = (value: unknown) => pack(value as never);

/** What another thread would get. */
export function trip<T>(value: T): T {
  const { message, transfer } = packAnything(value);
  return unpack(structuredClone(message, { transfer }));
}
