import type { holds } from "../../types/holder.js";
import type { Borrowed, BorrowedMut } from "../../types/markers.js";
import { type Comparison, difference } from "./compare.js";

/**
 * Where a handle keeps its state or, once consumed, the name of the operation that consumed it.
 * It is enumerable, so that the deep equality of test frameworks compares contents.
 */
export const slot: unique symbol = Symbol("content");

/** What inspection, `toString` and `toJSON` may show: the content in a tuple, or nothing. */
export const shown: unique symbol = Symbol();

const inspect: unique symbol = Symbol.for("nodejs.util.inspect.custom");

type Readable = { readonly value: unknown };
type Inspector = (value: unknown, options: object) => string;

/** What all containers have in common: one movable reference to some state. */
export abstract class Handle<T, Self, State extends object> {
  declare readonly [holds]: () => T;
  declare protected [slot]: State | string;
  abstract readonly [Symbol.toStringTag]: string;

  protected constructor(state: State) {
    this[slot] = state;
  }

  /**
   * Gives a new handle and leaves this one inert, so that the content can leave a `using` scope.
   *
   * @example
   * using names = new Rc(["Ada"]);
   * return names.move();
   *
   * @consumes this
   */
  move(this: BorrowedMut<Self>): Self {
    return adopt(Object.getPrototypeOf(this), consume(this, "move"));
  }

  /**
   * Whether the contents are deeply equal. A value with an `equals` method is asked.
   *
   * @example
   * new Rc([1, 2]).equals(new Rc([1, 2])); // true
   *
   * @borrows other
   */
  equals(this: Readable, other: Borrowed<Self> & Readable): boolean {
    return difference(this.value, other.value, "equals", inside) === 0;
  }

  /**
   * Orders the contents: -1, 0, 1, or `NaN` if they have no order. Arrays go element by element, and a
   * value with a `compare` method is asked.
   *
   * @example
   * handles.sort((left, right) => left.compare(right));
   *
   * @borrows other
   */
  compare(this: Readable, other: Borrowed<Self> & Readable): number {
    return difference(this.value, other.value, "compare", inside);
  }

  /** The content's text, where it may be shown. */
  toString(): string {
    const content = this[shown]();
    return content ? String(content[0]) : `${this[Symbol.toStringTag]} { .. }`;
  }

  /** The content, where it may be shown. */
  toJSON(): unknown {
    const [content] = (this[shown]() ?? [{}]) as [{ toJSON?(): unknown } | undefined];
    // JSON.stringify does not call `toJSON` on what `toJSON` returned.
    return typeof content?.toJSON === "function" ? content.toJSON() : content;
  }

  /** Lets `<` and `>` compare numbers, strings and dates through their handles. */
  valueOf(): unknown {
    return this[shown]()?.[0]?.valueOf?.() ?? this;
  }

  protected [shown](): [unknown] | undefined {
    return "value" in this ? [this.value] : undefined;
  }

  protected [inspect](depth: number | null, options: object, format: Inspector = String): string {
    const state = this[slot];
    const consumed = typeof state === "string";
    const content = !consumed && depth! >= 0 && this[shown]();
    const text = content ? format(content[0], { ...options, depth: (depth ?? Infinity) - 1 }) : "..";
    return `${this[Symbol.toStringTag]} { ${consumed ? `consumed by ${state}()` : text} }`;
  }
}

/** Lets a comparison step into a nested container, unless a subclass compares in a way of its own. */
function inside(value: unknown, comparison: Comparison): [unknown] | undefined {
  if (!(value instanceof Handle) || value[comparison] !== Handle.prototype[comparison]) return undefined;
  return value[shown]() ?? [live<Readable>(value).value];
}

type Slotted<State> = { [slot]: State | string; [Symbol.toStringTag]: string };

/** The state of a handle that is still usable. */
export function live<State extends object>(handle: unknown): State {
  const state = (handle as Slotted<State>)[slot];
  if (typeof state === "object") return state;
  throw new TypeError(
    `This ${(handle as Slotted<State>)[Symbol.toStringTag]} was already consumed by ${state}()`,
  );
}

/** Takes the state out of a handle, which from then on blames `operation`. */
export function consume<State extends object>(handle: unknown, operation: string): State {
  const state = live<State>(handle);
  (handle as Slotted<State>)[slot] = operation;
  return state;
}

/** Makes a handle for state that exists already. */
export function adopt<Made>(prototype: object, state?: object): Made {
  const handle = Object.create(prototype);
  handle[slot] = state;
  return handle;
}
