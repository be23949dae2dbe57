import { discard } from "./destroy.js";
import { isErr } from "./maybe-try.js";
import { pathTo } from "./path-to.js";
import { className, isPlainObject } from "./plain.js";

type Fields = Record<string, unknown>;

interface Copying {
  readonly root: object;
  /** Each original's copy: this keeps cycles and shared references. */
  readonly copies: Map<unknown, unknown>;
  /** What the values' own methods returned, for a failure to drop. */
  readonly made: unknown[];
  /** Shallow copies that lie too deep to finish on this stack. */
  readonly unfinished: object[];
}

const MAX_DEPTH = 256;

/**
 * Copies `root`, or returns the `Err` of the first member that fails. If the copy's members are going to be
 * moved into `successor`, references back to `root` lead there.
 */
export function deepCopy(root: unknown, successor?: object): unknown {
  if (typeof root !== "object" || !root) return root;
  const state: Copying = { root, copies: new Map(), made: [], unfinished: [] };
  try {
    const copy = copyOf(root, state, successor ? MAX_DEPTH : 0);
    if (successor) state.copies.set(root, successor);
    for (const shallow of state.unfinished) deepen(shallow, state, 0);
    return copy;
  } catch (thrown) {
    discard(state.made);
    if (isErr(thrown)) return thrown;
    throw thrown;
  }
}

function copyOf(value: object, state: Copying, depth: number): unknown {
  let copy = state.copies.get(value);
  if (copy) return copy;

  const { tryClone, try_clone, clone } = value as Fields;
  const method =
    typeof tryClone === "function" ? tryClone : typeof try_clone === "function" ? try_clone : clone;
  if (typeof method === "function") {
    copy = method.call(value);
    if (isErr(copy)) throw copy;
    // An immutable value may return itself, and must then outlive a failure.
    if (copy !== value) state.made.push(copy);
  } else if ((copy = shallowCopy(value))) {
    state.copies.set(value, copy);
    if (depth < MAX_DEPTH) deepen(copy, state, depth + 1);
    else state.unfinished.push(copy);
    return copy;
  } else {
    copy = copyLeaf(value, state);
  }
  state.copies.set(value, copy);
  return copy;
}

/** Copies one level of plain data or of a collection. A subclass is a class like any other. */
function shallowCopy(value: object): object | undefined {
  if (Array.isArray(value))
    return value.constructor === Array || className(value) === "Array" ? value.slice() : undefined;
  const prototype: object | null = Object.getPrototypeOf(value);
  // A spread defines fields, where assignment would let a `__proto__` key change the prototype.
  if (prototype === Object.prototype) return { ...value };
  if (prototype === Map.prototype) return new Map(value as Map<unknown, unknown>);
  if (prototype === Set.prototype) return new Set(value as Set<unknown>);
  return isPlainObject(value) ? Object.setPrototypeOf({ ...value }, prototype) : undefined;
}

/** Replaces the members of a shallow copy by their copies. */
function deepen(copy: object, state: Copying, depth: number): void {
  if (Array.isArray(copy)) {
    for (let at = 0; at < copy.length; at++) {
      const item: unknown = copy[at];
      if (typeof item === "object" && item) copy[at] = copyOf(item, state, depth);
    }
  } else if (copy instanceof Map) {
    const entries = [...copy];
    copy.clear();
    for (const entry of entries) {
      deepen(entry, state, depth);
      copy.set(...entry);
    }
  } else if (copy instanceof Set) {
    const items = [...copy];
    copy.clear();
    deepen(items, state, depth);
    for (const item of items) copy.add(item);
  } else {
    for (const key in copy) {
      const member = (copy as Fields)[key];
      if (typeof member === "object" && member && Object.prototype.hasOwnProperty.call(copy, key)) {
        (copy as Fields)[key] = copyOf(member, state, depth);
      }
    }
  }
}

function copyLeaf(value: object, state: Copying): unknown {
  const type = value.constructor;
  if (type === Date || type === RegExp) return new (type as DateConstructor)(value as Date);
  if (/^(Shared)?ArrayBuffer$/.test(className(value))) return (value as ArrayBuffer).slice(0);
  if (ArrayBuffer.isView(value)) {
    const view = value as Uint8Array;
    // Node's Buffer lies in a pool with other people's bytes, so only its own are copied.
    if (className(view) === "Buffer") return Uint8Array.prototype.slice.call(view);
    if (className(view) === view[Symbol.toStringTag]) {
      const buffer = copyOf(view.buffer, state, 0) as ArrayBuffer;
      return new (type as Uint8ArrayConstructor)(buffer, view.byteOffset, view.length ?? view.byteLength);
    }
  }
  throw new TypeError(
    `Cannot clone ${pathTo(value, state.root)}: ${className(value)} has no clone() or tryClone() method`,
  );
}
