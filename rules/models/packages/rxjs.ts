import { RESULT, type Effect, type Root, type Term } from "../../contracts/contract.js";
import {
  any,
  calls,
  constant,
  isOfType,
  keeps,
  makes,
  not,
  stores,
  term,
  when,
  type PackageLibrary,
} from "../model.js";

/** Marks an observable that emits one value at most, or an operator that makes one. */
const ONCE = "<emits once>";
const emitsOnce = (on: Root): Term => term("surely", [on, ONCE]);
const MARKS = stores([RESULT, ONCE], constant(true));
const POSITIONS = [0, 1, 2, 3, 4, 5, 6, 7, 8];

/** What an observable is made of may run, or be released, at any time. */
const BUILDS: readonly Effect[] = [makes(RESULT), ...POSITIONS.map((at) => keeps(at))];

export const RXJS: PackageLibrary = {
  name: "rxjs",
  models: [
    {
      calls: ["first", "last", "single", "elementAt", "find", "reduce", "toArray", "count", "forkJoin"],
      effects: [...BUILDS, MARKS],
    },
    { calls: ["timer", "of"], if: { atMost: 1 }, effects: [...BUILDS, MARKS] },
    { calls: ["take", "takeLast"], effects: [makes(RESULT), ...when(term("===", [0], constant(1)), MARKS)] },
    { calls: ["from"], effects: [...BUILDS, ...when(isOfType(0, "Promise"), MARKS)] },
    {
      calls: ["pipe"],
      of: ["Observable"],
      effects: [...BUILDS, ...when(any(emitsOnce("this"), ...POSITIONS.map(emitsOnce)), MARKS)],
    },
    {
      calls: ["subscribe"],
      of: ["Observable"],
      if: { callbackAt: 0 },
      effects: [
        ...when(emitsOnce("this"), calls(0, "later")),
        ...when(not(emitsOnce("this")), calls(0, "often")),
      ],
    },
    {
      calls: ["subscribe"],
      of: ["Observable"],
      if: { callbackAt: -1 },
      effects: [
        ...when(emitsOnce("this"), calls([0, "next"], "later")),
        ...when(not(emitsOnce("this")), calls([0, "next"], "often")),
        keeps(0),
      ],
    },
  ],
};
