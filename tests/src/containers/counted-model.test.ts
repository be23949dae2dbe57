// Random handle operations, checked against a model that only counts the handles in hand.
import { Arc, drop, isErr, pack, packs, Rc, registerPackable, unpack, type Weak } from "borrowck";
import fc from "fast-check";
import { expect, test } from "vitest";

let destroyed: number[] = [];
let made = 0;

class Content {
  constructor(readonly id = made++) {}
  clone() {
    return new Content();
  }
  [packs]() {
    return this.id;
  }
  [Symbol.dispose]() {
    destroyed.push(this.id);
  }
}
registerPackable("model.Content", Content, (id) => new Content(id));

interface Allocation {
  id: number;
}
type Strong = { handle: Arc<Content>; of: Allocation };

class World {
  strong: Strong[] = [];
  weak: { handle: Weak<Arc<Content>>; of: Allocation }[] = [];

  constructor(readonly Counted: typeof Arc) {}

  strongOf = (of: Allocation) => this.strong.filter((held) => held.of === of).length;
  weakOf = (of: Allocation) => this.weak.filter((held) => held.of === of).length;

  create() {
    const content = new Content();
    this.strong.push({ handle: new this.Counted(content), of: { id: content.id } });
  }

  /** Each is given a handle that is no longer in the world, and puts back what remains. */
  onStrong: Record<string, (held: Strong, last: boolean) => unknown> = {
    clone: (held) => this.strong.push(held, { ...held, handle: held.handle.clone() }),
    drop: ({ handle }) => [drop(handle), drop(handle)],
    move: ({ handle, of }) => [this.strong.push({ handle: handle.move(), of }), drop(handle)],
    raw: ({ handle, of }) => this.strong.push({ handle: this.Counted.fromRaw(handle.intoRaw()), of }),
    trip: ({ handle, of }) => this.strong.push({ handle: this.trip(handle), of }),
    downgrade: (held) => [
      this.strong.push(held),
      this.weak.push({ ...held, handle: held.handle.downgrade() }),
    ],
    getMut: (held, last) => {
      expect(held.handle.getMut() !== undefined).toBe(last && !this.weakOf(held.of));
      this.strong.push(held);
    },
    makeMut: ({ handle, of }, last) => {
      const { id } = handle.makeMut();
      expect(id === of.id).toBe(last);
      this.strong.push({ handle, of: { id } });
    },
    intoInner: ({ handle }, last) => {
      const content = handle.intoInner();
      expect(content !== undefined).toBe(last);
      drop(content);
    },
    tryUnwrap: ({ handle, of }, last) => {
      const content = handle.tryUnwrap();
      expect(isErr(content)).toBe(!last);
      if (isErr(content)) this.strong.push({ handle: content.error, of });
      else drop(content);
    },
    unwrapOrClone: ({ handle, of }, last) => {
      const content = handle.unwrapOrClone();
      expect(content.id === of.id).toBe(last);
      drop(content);
    },
  };

  onWeak: Record<string, (held: World["weak"][number]) => unknown> = {
    cloneWeak: (held) => this.weak.push(held, { ...held, handle: held.handle.clone() }),
    dropWeak: ({ handle }) => drop(handle),
    tripWeak: ({ handle, of }) => this.weak.push({ handle: this.trip(handle), of }),
    upgrade: (held) => {
      const handle = held.handle.upgrade();
      expect(handle !== undefined).toBe(this.strongOf(held.of) > 0);
      this.weak.push(held);
      if (handle) this.strong.push({ handle, of: held.of });
    },
  };

  trip<Handle extends object>(handle: Handle): Handle {
    return this.Counted === Arc ? unpack(structuredClone(pack(handle as never).message)) : handle;
  }

  step(operation: string, pick: number) {
    const [onStrong, onWeak] = [this.onStrong[operation], this.onWeak[operation]];
    if (onStrong && this.strong.length) {
      const [held] = this.strong.splice(pick % this.strong.length, 1);
      onStrong(held, !this.strongOf(held.of));
    } else if (onWeak && this.weak.length) onWeak(this.weak.splice(pick % this.weak.length, 1)[0]);
    else this.create();
  }

  check() {
    for (const { handle, of } of [...this.strong, ...this.weak]) {
      const strong = this.strongOf(of);
      expect([handle.strongCount, handle.weakCount]).toEqual([strong, strong && this.weakOf(of)]);
    }
    const alive = new Set(this.strong.map(({ handle }) => handle.value.id));
    const gone = Array.from({ length: made }, (_, id) => id).filter((id) => !alive.has(id));
    expect(destroyed.toSorted((a, b) => a - b)).toEqual(gone);
  }
}

test.each([
  ["Rc", Rc as unknown as typeof Arc],
  ["Arc, packed at random", Arc],
])("%s: counts are right and content is destroyed once", (_, Counted) => {
  const { onStrong, onWeak } = new World(Counted);
  const operation = fc.constantFrom("create", "clone", "clone", ...Object.keys({ ...onStrong, ...onWeak }));
  const steps = fc.array(fc.tuple(operation, fc.nat(20)), { maxLength: 50, size: "max" });
  fc.assert(
    fc.property(steps, (sequence) => {
      [destroyed, made] = [[], 0];
      const world = new World(Counted);
      for (const step of sequence) {
        world.step(...step);
        world.check();
      }
      drop(world.strong.splice(0).map(({ handle }) => handle));
      world.check();
    }),
    { seed: 3, numRuns: 200 },
  );
});
