/** Runs generated programs on the real containers, with every outcome of their conditions. */
import { transformSync } from "esbuild";
import { Handle, slot } from "../../src/containers/handle.js";
import * as borrowck from "../../src/index.js";

export interface Failure {
  readonly kind: "use after move" | "leak" | "other";
  readonly detail: string;
  /** What `flag` and then each `flip()` gave. */
  readonly choices: readonly boolean[];
}

type Runnable = (flag: boolean) => unknown;
type AnyHandle = { [slot]: unknown; [Symbol.toStringTag]: string };

/** Later choices are all false, which ends every loop. */
const MAX_CHOICES = 9;
const MUST_BE_RELEASED = ["Rc", "Arc", "Weak", "MutexGuard"];

class Planned extends Error {}

/** Every handle sets its slot when it is made, however it is made, so a setter on the prototype sees them all. */
function watchHandles(): { made: AnyHandle[] } & Disposable {
  const made: AnyHandle[] = [];
  Object.defineProperty(Handle.prototype, slot, {
    configurable: true,
    set(value) {
      made.push(Object.defineProperty(this, slot, { value, writable: true, enumerable: true }));
    },
  });
  return { made, [Symbol.dispose]: () => void Reflect.deleteProperty(Handle.prototype, slot) };
}

/** Programs only wait for each other's microtasks, so one that outlasts them waits for a lock that it holds. */
const stalled = (): Promise<never> =>
  new Promise((_, reject) => setImmediate(reject, new Error("The program deadlocked")));

const isLive = (handle: AnyHandle): boolean => typeof handle[slot] === "object";

/** Gives a function that finds the first failing run of one of a module's programs. */
export function load(text: string): (name: string) => Promise<Failure | undefined> {
  let choices: boolean[] = [];
  let asked = 0;
  let errors: unknown[] = [];
  const flip = (): boolean => asked < MAX_CHOICES && (choices[asked++] ??= false);
  const caught = (error: unknown): void => void (error instanceof Planned || errors.push(error));
  const mayReject = (): Promise<void> => (flip() ? Promise.reject(new Planned()) : Promise.resolve());
  const module = { exports: {} as Record<string, Runnable> };
  const globals = { module, require: () => borrowck, flip, caught, mayReject, Planned, note() {} };
  const { code } = transformSync(text, { loader: "ts", format: "cjs", target: "es2022" });
  new Function(...Object.keys(globals), code)(...Object.values(globals));

  async function runOnce(program: Runnable): Promise<Failure | undefined> {
    [asked, errors] = [0, []];
    using watch = watchHandles();
    try {
      const result = (await Promise.race([program(flip()), stalled()])) as borrowck.Rc<unknown> | undefined;
      // A caller uses what it gets, and then releases it.
      if (result) borrowck.drop(result.move());
    } catch (error) {
      caught(error);
    }
    if (errors.length > 0) {
      const detail = String(errors[0]);
      return { kind: detail.includes("already consumed") ? "use after move" : "other", detail, choices };
    }
    const tags = watch.made.filter(isLive).map((handle) => handle[Symbol.toStringTag]);
    const detail = tags.find((tag) => MUST_BE_RELEASED.includes(tag));
    return detail ? { kind: "leak", detail, choices } : undefined;
  }

  return async (name) => {
    for (choices = []; ; choices = [...choices.slice(0, choices.lastIndexOf(false)), true]) {
      const failure = await runOnce(module.exports[name]!);
      if (failure || !choices.includes(false)) return failure;
    }
  };
}
