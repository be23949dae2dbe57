/// <reference lib="esnext.disposable" preserve="true" />
import { pathTo } from "./path-to.js";
import { className, membersOf } from "./plain.js";

type Resource = Partial<Disposable & AsyncDisposable>;

/** Destructors that destroy other values nest this deep at most; the rest is put off. */
const MAX_NESTING = 64;
let nesting = 0;
let postponed: Resource[][] | undefined;

/** The values with a destructor that `root` owns, in order, each once. */
function resourcesIn(root: unknown): Resource[] {
  const resources: Resource[] = [];
  const seen = new Set<unknown>();
  for (const pending = [root]; pending.length;) {
    const value = pending.pop() as Resource;
    if (Object(value) !== value || seen.has(value)) continue;
    seen.add(value);
    if (typeof value[Symbol.dispose] === "function" || typeof value[Symbol.asyncDispose] === "function") {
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
 * Throws if `value` holds something that only has `Symbol.asyncDispose`. A container calls it before it
 * gives up its content, so that a refusal changes nothing. Returns the values that have a destructor.
 */
export function assertSyncDestroyable(value: unknown): Resource[] {
  const resources = resourcesIn(value);
  for (const resource of resources) {
    if (typeof resource[Symbol.dispose] !== "function") {
      throw new TypeError(
        `${pathTo(resource, value)} (${className(resource)}) only has Symbol.asyncDispose: use \`await using\` or dropAsync()`,
      );
    }
  }
  return resources;
}

/** Runs every destructor in `value`, then throws what they threw. */
export function destroy(value: unknown): void {
  const resources = assertSyncDestroyable(value);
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
export async function destroyAsync(value: unknown): Promise<void> {
  const errors: unknown[] = [];
  for (const resource of resourcesIn(value)) {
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

/** Destroys values on the way out of a failure, which stays the one that is reported. */
export function discard(values: unknown[]): void {
  for (const resource of resourcesIn(values)) {
    try {
      if (resource[Symbol.dispose]) destroy(resource);
      else destroyAsync(resource).catch(() => {});
    } catch {
      // The first failure matters more.
    }
  }
}
