/// <reference lib="esnext.disposable" preserve="true" />
import { isFailure } from "./failed.js";
import { pathTo } from "./path-to.js";
import { className, membersOf } from "./plain.js";

/** The method by which a container tells what disposing it now would destroy. */
export const doomed: unique symbol = Symbol.for("borrowck.doomed");

/** Marks an `Err` whose content was destroyed. */
const spent = Symbol.for("borrowck.spent");

type Resource = Partial<Disposable & AsyncDisposable & { [doomed](): unknown }>;

/** Destructors that destroy other values nest this deep at most; the rest is put off. */
const MAX_NESTING = 64;
let nesting = 0;
let postponed: Resource[][] | undefined;

/** Containers in containers are looked into this deep. Each vets its own content too, so a chain stays linear. */
const VETTED_DEPTH = 3;

export function hasDestructor(value: Resource): boolean {
  return typeof value[Symbol.dispose] === "function" || typeof value[Symbol.asyncDispose] === "function";
}

/** The values with a destructor that `root` owns, in order, each once, but for those that `kept` holds too. */
export function resourcesIn(root: unknown, kept?: unknown): Resource[] {
  const seen = new Set<unknown>();
  gather(kept, seen);
  return gather(root, seen);
}

function gather(root: unknown, seen: Set<unknown>): Resource[] {
  const resources: Resource[] = [];
  for (const pending = [root]; pending.length;) {
    const value = pending.pop() as Resource;
    if (Object(value) !== value || seen.has(value)) continue;
    seen.add(value);
    if (isFailure(value)) {
      // Not left to the `Err`'s own destructor, which cannot know that its content is reached twice.
      if (spent in value) continue;
      resources.push({ [Symbol.dispose]: () => Reflect.defineProperty(value, spent, {}) });
      pending.push(value.error);
    } else if (hasDestructor(value)) {
      resources.push(value);
    } else {
      for (const member of membersOf(value).reverse()) pending.push(member);
    }
  }
  return resources;
}

function throwAll(errors: unknown[]): void {
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} destructors threw`);
  if (errors.length) throw errors[0];
}

/**
 * Throws if destroying `value` would need `Symbol.asyncDispose`, as for a file in an `Arc<Mutex>`. A container
 * calls it before it gives up its content, so that a refusal changes nothing. Returns the values that have a
 * destructor.
 */
export function vetSync(value: unknown, depth = 0): Resource[] {
  const resources = resourcesIn(value);
  for (const resource of resources) {
    if (typeof resource[Symbol.dispose] !== "function") {
      throw new TypeError(
        `${pathTo(resource, value)} (${className(resource)}) only has Symbol.asyncDispose: use \`await using\` or dropAsync()`,
      );
    }
    if (depth < VETTED_DEPTH && doomed in resource) vetSync(resource[doomed]!(), depth + 1);
  }
  return resources;
}

/** Runs every destructor in `value`, then throws what they threw. */
export function destroy(value: unknown): void {
  const resources = vetSync(value);
  if (postponed && nesting >= MAX_NESTING) return void postponed.push(resources);
  const errors: unknown[] = [];
  const batches = [resources];
  postponed ??= batches;
  nesting++;
  // The outermost call's loop also meets the batches that deeper calls append.
  for (const batch of batches) {
    for (const resource of batch) {
      try {
        resource[Symbol.dispose]!();
      } catch (error) {
        errors.push(error);
      }
    }
  }
  if (!--nesting) postponed = undefined;
  throwAll(errors);
}

/** Like `destroy`, but prefers `Symbol.asyncDispose`, and awaits each destructor before the next. */
export async function destroyAsync(value: unknown, kept?: unknown): Promise<void> {
  const errors: unknown[] = [];
  for (const resource of resourcesIn(value, kept)) {
    try {
      const asyncDispose = resource[Symbol.asyncDispose];
      // Waiting first gives each link of a long chain a fresh stack.
      if (typeof asyncDispose === "function") await (await asyncDispose).call(resource);
      else resource[Symbol.dispose]!();
    } catch (error) {
      errors.push(error);
    }
  }
  throwAll(errors);
}

/** For when a refusal would lose `value`: destroys it at once if that can be done, and otherwise starts to. */
export function destroySomehow(value: unknown): Promise<void> | void {
  try {
    vetSync(value);
  } catch {
    return destroyAsync(value);
  }
  destroy(value);
}

/** Destroys a value on the way out of a failure, which stays the one that is reported. */
export function discard(value: unknown, kept?: unknown): void {
  for (const resource of resourcesIn(value, kept)) {
    (async () => destroySomehow(resource))().catch(() => {});
  }
}
