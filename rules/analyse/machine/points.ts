/**
 * Every value has a point on one line, so that any test against constants is a set of ranges. Whole numbers,
 * short of the very large, are their own points. What else is false lies below them all, and what else is true above.
 */
import type { Constant } from "../../compiler/tree.js";
import { perProject, type Project } from "../../contracts/project.js";

/** It leaves room for every point in 32 bits. */
const EDGE = 2 ** 30;

export const UNDEFINED_POINT = -EDGE - 4;
export const NULL_POINT = -EDGE - 3;
export const FALSE_POINT = -EDGE - 2;

export const TRUE_POINT = EDGE;
export const ERR_POINT = EDGE + 1;
export const OBJECT_POINT = EDGE + 2;

/** A value is false below the first of these, and between the other two. */
export const TRUTH_CUTS: readonly number[] = [-EDGE, 0, 1];

const FIXED = new Map<Constant, number>([
  [undefined, UNDEFINED_POINT],
  [null, NULL_POINT],
  [false, FALSE_POINT],
  ["", -EDGE - 1],
  [true, TRUE_POINT],
]);

const pointsOf = perProject(() => new Map(FIXED));

export function isWhole(value: Constant): value is number {
  return Number.isInteger(value) && Math.abs(value as number) < EDGE / 2;
}

export function pointOf(project: Project, value: Constant): number {
  if (isWhole(value)) return value;
  const points = pointsOf(project);
  if (!points.has(value)) points.set(value, OBJECT_POINT + points.size);
  return points.get(value)!;
}

/** The same ranges for a number that cannot be negative. */
export function withoutNegatives(cuts: readonly number[]): number[] {
  const [below, above] = [cuts.filter((cut) => cut < -EDGE), cuts.filter((cut) => cut > 0)];
  return [...below, ...((cuts.length - below.length - above.length) % 2 ? [-EDGE] : []), ...above];
}
