import { err } from "../maybe-try.js";
import type { Codec, Split, Trip } from "./wire.js";

type Fields = Record<string, unknown>;
/** The keys of the parts, and whatever else it takes to create the object. */
type Keyed<Extra> = [keys: string[], extra: Extra];

const ERROR_CLASSES = ["Eval", "Range", "Reference", "Syntax", "Type", "URI", "Aggregate"];

export function globalClass<Instance>(name: string): (new (...values: unknown[]) => Instance) | undefined {
  return (globalThis as Fields)[name] as never;
}

export function isInstance(value: unknown, className: string): boolean {
  const Class = globalClass(className);
  return typeof Class === "function" && value instanceof Class;
}

function splitFields(value: object, keys: string[], extra: unknown): Split {
  return { note: [keys, extra], parts: keys.map((key) => (value as Fields)[key]) };
}

function fieldStep(index: number, { note }: Split): string {
  const key = note ? (note as Keyed<unknown>)[0][index]! : index;
  return /^\d+$/.test(`${key}`) ? `[${key}]` : `.${key}`;
}

function define(target: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

function fillFields(shell: object, parts: unknown[], [keys]: Keyed<unknown>): void {
  keys.forEach((key, at) => {
    // Assigning to `__proto__` would change the prototype.
    if (key === "__proto__") define(shell, key, parts[at], true);
    else (shell as Fields)[key] = parts[at];
  });
}

const primitive: Codec<unknown, [type: string, text: string]> = {
  split: (value) => ({ note: [typeof value, Object.is(value, -0) ? "-0" : String(value)] }),
  create: ([type, text]) => (type === "number" ? +text : type === "bigint" ? BigInt(text) : undefined),
};

const boxed: Codec<object> = {
  split: (value) => ({ parts: [value.valueOf()] }),
  build: ([value]) => Object(value),
};

const object: Codec<object, Keyed<boolean>> = {
  split(value, trip: Trip) {
    for (const key of Object.getOwnPropertySymbols(value)) {
      if (Object.getOwnPropertyDescriptor(value, key)!.enumerable) {
        trip.refuse(`the member under ${String(key)} would not arrive`);
      }
    }
    return splitFields(value, Object.keys(value), !Object.getPrototypeOf(value));
  },
  step: fieldStep,
  create: ([, bare]) => (bare ? Object.create(null) : {}),
  fill: fillFields,
};

/** Only an array with holes or named members pays for its keys. */
const array: Codec<unknown[], Keyed<number> | undefined> = {
  split(value) {
    const parts = Object.values(value);
    const dense = parts.length === value.length && !value.includes(undefined);
    return dense ? { parts } : splitFields(value, Object.keys(value), value.length);
  },
  step: fieldStep,
  create: (note) => (note ? new Array(note[1]) : []),
  fill(shell, parts, note) {
    if (note) fillFields(shell, parts, note);
    else for (const part of parts) shell.push(part);
  },
};

const map: Codec<Map<unknown, unknown>> = {
  split: (value) => ({ parts: [...value].flat() }),
  step(index, { parts }) {
    const key = parts![index - 1];
    if (index % 2 && Object(key) !== key)
      return `.get(${typeof key === "string" ? `"${key}"` : String(key)})`;
    return `.${index % 2 ? "values" : "keys"}()[${index >> 1}]`;
  },
  create: () => new Map(),
  fill(shell, parts) {
    for (let at = 0; at < parts.length; at += 2) shell.set(parts[at], parts[at + 1]);
  },
};

const set: Codec<Set<unknown>> = {
  split: (value) => ({ parts: [...value] }),
  step: (index) => `.values()[${index}]`,
  create: () => new Set(),
  fill: (shell, parts) => parts.forEach((part) => shell.add(part)),
};

const date: Codec<Date, string> = {
  split: (value) => ({ note: `${+value}` }),
  create: (time) => new Date(+time),
};

const regExp: Codec<RegExp, [source: string, flags: string]> = {
  split: (value) => ({ note: [value.source, value.flags] }),
  create: (note) => new RegExp(...note),
};

/** Unlike structured clone, this keeps members such as `code`, which the error's type promises. */
const error: Codec<Error, Keyed<[className: string, name: string, enumerable: string[]]>> = {
  split(value) {
    const classNames = [...ERROR_CLASSES.map((kind) => `${kind}Error`), "DOMException"];
    const className = classNames.find((name) => isInstance(value, name)) ?? "Error";
    const own = Object.getOwnPropertyNames(value).filter((key) => key !== "toString");
    const keys = [...new Set(["name", "message", "stack", ...own])];
    return splitFields(value, keys, [className, `${value.name}`, Object.keys(value)]);
  },
  step: fieldStep,
  // The name is for `DOMException`, which derives its `code` from it; the other classes ignore it.
  create: ([, [className, name]]) => new (globalClass<Error>(className)!)("", name),
  fill(shell, parts, [keys, [, , enumerable]]) {
    keys.forEach((key, at) => define(shell, key, parts[at], enumerable.includes(key)));
  },
};

const failure: Codec<{ error: unknown }> = {
  split: (value) => ({ parts: [value.error] }),
  step: () => ".error",
  create: () => err(undefined),
  fill: (shell, [error]) => void (shell.error = error),
};

/** The codecs of plain data, named as `Object.prototype.toString` names it. */
export const dataCodecs: Record<string, Codec> = {
  Primitive: primitive,
  Number: boxed,
  String: boxed,
  Boolean: boxed,
  BigInt: boxed,
  Object: object,
  Array: array,
  Map: map,
  Set: set,
  Date: date,
  RegExp: regExp,
  Error: error,
  Err: failure,
};
