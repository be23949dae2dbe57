import type { Packable, packs as packsKey } from "../../types/send-marks.js";
import { CLASS, refuse } from "./wire.js";

/**
 * The method by which a class declares how it is packed. It returns the instance's state and changes nothing:
 * it also runs for a `pack` that fails later, and whenever a shared `Mutex` stores the instance.
 *
 * @example
 * class Celsius {
 *   constructor(readonly degrees: number) {}
 *   [packs](): number {
 *     return this.degrees;
 *   }
 * }
 *
 * @borrowck packs
 */
export const packs: typeof packsKey = Symbol.for("borrowck.packs") as never;

/** The kind that stands for each registered prototype on the wire, and how each kind is rebuilt. */
export const packableKinds = new Map<object, string>();
export const rebuilders = new Map<string, (state: unknown) => unknown>();

/**
 * Says how to rebuild a class from what its `[packs]()` returns. Every thread that packs or unpacks the class
 * must have run this, so put it in the class's module. `name` stands for the class in messages.
 *
 * @example
 * registerPackable("weather.Celsius", Celsius, (degrees) => new Celsius(degrees));
 */
export function registerPackable<Instance extends Packable<unknown>>(
  name: string,
  Class: { readonly prototype: Instance },
  rebuild: (state: ReturnType<Instance[typeof packs]>) => Instance,
): void {
  const kind = CLASS + name;
  if (rebuilders.has(kind) && packableKinds.get(Class.prototype) !== kind)
    refuse(`${kind} is already registered`);
  packableKinds.set(Class.prototype, kind);
  rebuilders.set(kind, rebuild as never);
}
