import fc from "fast-check";
import { expect, it } from "vitest";
import { maskOf, meets, noBits, union, withBit } from "../../rules/analyse/marked/bits.js";

const CAPACITY = 100;
const ALL = Array.from({ length: CAPACITY }, (_, member) => member);
const members = fc.array(fc.nat(CAPACITY - 1));
const SEEDED = { seed: 7, numRuns: 200 };

const bitsOf = (some: number[]) =>
  some.reduce((bits, member) => withBit(bits, member, true), noBits(CAPACITY));
const listed = (bits: readonly number[]) => ALL.filter((member) => meets(bits, maskOf([member])));

it("holds what was added and not removed", () => {
  fc.assert(
    fc.property(members, members, (added, removed) => {
      const before = bitsOf(added);
      const after = removed.reduce((bits, member) => withBit(bits, member, false), before);
      expect(listed(after)).toEqual(ALL.filter((n) => added.includes(n) && !removed.includes(n)));
      expect(listed(before)).toEqual(ALL.filter((n) => added.includes(n)));
    }),
    SEEDED,
  );
});

it("meets a mask that has one of its members", () => {
  fc.assert(
    fc.property(members, members, (held, asked) => {
      expect(meets(bitsOf(held), maskOf(asked))).toBe(asked.some((n) => held.includes(n)));
    }),
    SEEDED,
  );
});

it("is its own union with a subset, by which the solver knows that it has settled", () => {
  fc.assert(
    fc.property(members, members, (first, second) => {
      const both = union(bitsOf(first), bitsOf(second));
      expect(both).toEqual(bitsOf([...first, ...second]));
      expect(union(both, bitsOf(second))).toBe(both);
    }),
    SEEDED,
  );
});
