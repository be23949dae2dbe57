import type { Packable, packs as packsKey } from "../../types/send-marks.js";
import type { Codec } from "./wire.js";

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

/** Keyed by `class <name>`, which no built-in codec is called. */
export const packableCodecs = new Map<string, Codec>();
export const packableNames = new WeakMap<object, string>();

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
  const key = `class ${name}`;
  if (packableCodecs.has(key) && packableNames.get(Class.prototype) !== key) {
    throw new TypeError(`Another class is already registered as "${name}"`);
  }
  packableNames.set(Class.prototype, key);
  packableCodecs.set(key, {
    split: (instance) => ({ parts: [(instance as Instance)[packs]()] }),
    step: () => "[packs]()",
    build: ([state]) => rebuild(state as never),
  });
}
