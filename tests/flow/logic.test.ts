import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FALSE, Logic, TRUE, type Guard } from "../../rules/analyse/machine/logic.js";
import { Budget } from "../../rules/graph/limits.js";

const VALUES = [0, 1, 2, 3];
const WORLDS = VALUES.flatMap((a) => VALUES.flatMap((b) => VALUES.map((c) => [a, b, c])));

type Formula = { level: number; cuts: number[] } | ["and" | "or" | "without", Formula, Formula];

const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
  formula: fc.oneof({ maxDepth: 5 }, fc.record({ level: fc.nat(2), cuts: fc.subarray([1, 2, 3]) }), {
    weight: 4,
    arbitrary: fc.tuple(fc.constantFrom("and", "or", "without"), tie("formula"), tie("formula")),
  }),
}));

function holds(given: Formula, world: number[]): boolean {
  if ("level" in given) return given.cuts.filter((cut) => cut <= world[given.level]!).length % 2 === 1;
  const [left, right] = [holds(given[1], world), holds(given[2], world)];
  return given[0] === "or" ? left || right : left && right === (given[0] === "and");
}

// One for all the cases, so that its arrays are outgrown on the way.
const logic = new Logic(new Budget());

const built = (given: Formula): Guard =>
  "level" in given
    ? logic.within(given.level, given.cuts)
    : logic[given[0]](built(given[1]), built(given[2]));
const tableOf = (guard: Guard) => WORLDS.map((world) => logic.fix(guard, (level) => world[level]) === TRUE);

const forPairs = (check: (a: Formula, b: Formula) => void) =>
  fc.assert(
    fc.property(formula, formula, (a, b) => void check(a, b)),
    { seed: 7, numRuns: 300 },
  );

describe("guards", () => {
  it("hold where their formulas do", () => {
    forPairs((a) => expect(tableOf(built(a))).toEqual(WORLDS.map((world) => holds(a, world))));
  });

  it("are one if they mean the same", () => {
    forPairs((a, b) => {
      const [left, right] = [built(a), built(b)];
      expect(logic.not(logic.and(left, right))).toBe(logic.or(logic.not(left), logic.not(right)));
      expect(left === right).toBe(WORLDS.every((world) => holds(a, world) === holds(b, world)));
    });
  });

  it("meet and imply as their formulas do", () => {
    forPairs((a, b) => {
      const worlds = WORLDS.filter((world) => holds(a, world));
      expect(logic.meets(built(a), built(b))).toBe(worlds.some((world) => holds(b, world)));
      expect(logic.implies(built(a), built(b))).toBe(worlds.every((world) => holds(b, world)));
    });
  });

  it("are restricted without a change where the other holds", () => {
    forPairs((a, b) => {
      const [guard, given] = [built(a), built(b)];
      expect(logic.and(logic.restrict(guard, given), given)).toBe(logic.and(guard, given));
    });
  });

  it("are projected onto the unknowns that stay", () => {
    forPairs((a) => {
      for (const how of ["some", "every"] as const)
        expect(tableOf(logic.project(built(a), how, (level) => level === 1))).toEqual(
          WORLDS.map(([first, , last]) => VALUES[how]((value) => holds(a, [first!, value, last!]))),
        );
    });
  });

  it("are bounded from outside and from inside", () => {
    forPairs((a) => {
      const guard = built(a);
      const [outer, inner] = [logic.bounded(guard, "some", 2), logic.bounded(guard, "every", 2)];
      expect([logic.without(guard, outer), logic.without(inner, guard)]).toEqual([FALSE, FALSE]);
      expect([logic.isLarger(outer, 2), logic.isLarger(inner, 2)]).toEqual([false, false]);
    });
  });
});
