// The markers' promises, checked while a program runs. Every crate is a proxy, and so is every view.
import type { Random } from "../judge/random.js";

interface Crate {
  weight: number;
  labels: string[];
}

export type Fault =
  "use after a move" | "write through a view" | "change under a view" | "two exclusive borrows";

/** One run's stand-ins for borrowck and for `fixtures/tracked.d.ts`. Faults are noted, so none can be caught. */
export function tracking(random: Random) {
  const faults = new Set<Fault>();
  const [moved, shared, busy] = [new WeakSet<object>(), new WeakSet<object>(), new WeakSet<object>()];
  const fault = (name: Fault, isSo: boolean): void => void (isSo && faults.add(name));

  function tracked<T extends object>(target: T): T {
    const proxy: T = new Proxy(target, {
      get(_, key) {
        // A promise asks this of whatever it is resolved with.
        fault("use after a move", moved.has(proxy) && key !== "then");
        return Reflect.get(target, key);
      },
      set(_, key, value) {
        fault("use after a move", moved.has(proxy));
        fault("change under a view", shared.has(proxy));
        return Reflect.set(target, key, value);
      },
    });
    return proxy;
  }

  function viewOf<T>(value: T, check: () => void): T {
    if (typeof value !== "object" || value === null) return value;
    return new Proxy(value, {
      get: (target, key) => (check(), viewOf(Reflect.get(target, key), check)),
      set: () => !!faults.add("write through a view"),
    });
  }

  function borrow<T>(value: T): T {
    const before = JSON.stringify(value);
    return viewOf(value, () => fault("change under a view", JSON.stringify(value) !== before));
  }

  const crate = (): Crate => tracked({ weight: 1, labels: tracked(["new"]) });
  const weigh = (one: Crate): number => one.weight + one.labels.length;
  const stamp = (one: Crate): void => void one.labels.push(String(one.weight++));

  const library = {
    own: <T>(value: T): T => value,
    borrowMut: <T>(value: T): T => value,
    borrow,
    share(value: Crate): Crate {
      shared.add(value).add(value.labels);
      return viewOf(value, () => {});
    },
  };
  const world = {
    coin: () => random.chance(0.5),
    crate,
    uniqueCrate: crate,
    weigh,
    stamp,
    ship(one: Crate): void {
      weigh(one);
      moved.add(one.labels).add(one);
    },
    balance(one: Crate, other: Crate): void {
      fault("two exclusive borrows", one.labels === other.labels);
      [one, other].forEach(stamp);
    },
    // Nobody may be waiting for these two, so a lookup that found nothing must not fail them.
    async weighLater(one: Crate = crate()): Promise<number> {
      const view = borrow(one);
      await null;
      return weigh(view);
    },
    async stampLater(one: Crate = crate()): Promise<void> {
      const { labels } = one;
      fault("two exclusive borrows", busy.has(labels));
      busy.add(labels);
      await null;
      stamp(one);
      busy.delete(labels);
    },
  };
  return { faults, library, world };
}
