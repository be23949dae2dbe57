import { Cell } from "../containers/cell.js";
import { Handle } from "../containers/handle.js";
import { Lock } from "../containers/lock.js";
import { isErr } from "../maybe-try.js";
import { containerCodecs } from "./container-codecs.js";
import { dataCodecs, isInstance } from "./data-codecs.js";
import { packableCodecs, packableNames, packs } from "./packable.js";
import { platformCodecs, platformName } from "./platform-codecs.js";
import type { Codec, Codecs, Trip } from "./wire.js";

const builtIn = new Map(Object.entries({ ...dataCodecs, ...platformCodecs, ...containerCodecs }));

export const codecs: Codecs = { nameOf, named };

function named(name: string): Codec {
  const codec = builtIn.get(name) ?? packableCodecs.get(name);
  if (!codec) throw new TypeError(`Cannot unpack ${name}: this thread has not run its registerPackable()`);
  return codec;
}

function nameOf(value: unknown, trip: Trip): string {
  const type = typeof value;
  if (type === "function" || type === "symbol") trip.refuse(`a ${type} cannot leave its thread`);
  if (type !== "object") return "Primitive";
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || !prototype) return "Object";
  if (prototype === Array.prototype) return "Array";
  return packableNames.get(prototype) ?? instanceName(value as object, trip);
}

function instanceName(value: object, trip: Trip): string {
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  const refuse = (reason: string): never => trip.refuse(`${value.constructor?.name || tag} ${reason}`);
  if (packs in value) refuse("has [packs](), but registerPackable() was not called for it");
  if (value instanceof Handle) {
    return builtIn.has(tag)
      ? tag
      : trip.refuse(`${tag} stays on its thread${tag === "Rc" ? ": use Arc" : ""}`);
  }
  if (value instanceof Cell) return "Cell";
  if (value instanceof Lock) return "Lock";
  if (value instanceof Error || tag === "Error") return "Error";
  if (isErr(value)) return "Err";

  const isView = ArrayBuffer.isView(value);
  const isData = isView || tag in dataCodecs || tag in platformCodecs;
  if (isData && (!addsMethods(value, tag) || isInstance(value, "Buffer"))) return isView ? "View" : tag;
  return (
    platformName(value, tag) ??
    refuse(isData ? "would lose its methods: declare [packs]() on it" : "cannot leave its thread")
  );
}

/** Whether a class adds members to the built-in called `tag`. Built-ins go by name, to allow for other realms. */
function addsMethods(value: object, tag: string): boolean {
  for (let level = Object.getPrototypeOf(value); level; level = Object.getPrototypeOf(level)) {
    if (Object.hasOwn(level, "constructor") && level.constructor.name === tag) return false;
    if (Reflect.ownKeys(level).some((key) => key !== "constructor")) return true;
  }
  return false;
}
