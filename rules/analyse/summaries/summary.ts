/** A contract that is being written, and the bounds on its size. */
import type { Condition, Contract, Effect } from "../../contracts/contract.js";
import { TRUE, type Guard } from "../machine/logic.js";
import type { State } from "../machine/state.js";
import type { Thing, Value } from "../machine/things.js";
import type { Run } from "../ordinary/run.js";
import { Exporter } from "./exporter.js";
import type { Stakes } from "./stakes.js";

/** A condition of more nodes than this is told in part, in the way that holds less against the caller. */
export const LARGEST_CONDITION = 24;
/** The same for when it returns or throws, which every path of every caller has to carry. */
export const LARGEST_WAY_OUT = 8;
/** Past this many uses or assignments, those furthest from the operands are left out. */
const MOST_EFFECTS = 96;

export class Summary {
  readonly exporter: Exporter;
  readonly defers: Contract["defers"];
  readonly told: Set<Thing> = new Set();
  readonly toldCells: Set<string> = new Set();

  constructor(
    readonly run: Run,
    givesPromise: boolean,
    readonly stakes: Stakes,
  ) {
    this.exporter = new Exporter(run);
    this.defers = run.node.isGenerator
      ? "generator"
      : givesPromise || run.node.isAsync
        ? "promise"
        : undefined;
  }

  when(guard: Guard, how: "some" | "every"): Condition | undefined {
    return guard === TRUE
      ? undefined
      : this.exporter.conditionOf(this.run.logic.bounded(guard, how, LARGEST_CONDITION));
  }

  isTooFine(value: Value): boolean {
    const { logic, path } = this.run;
    const most = value.some(({ item }) => this.stakes.has(item)) ? LARGEST_CONDITION : LARGEST_WAY_OUT;
    return value.some(
      ({ guard }) => logic.isLarger(guard, most) && logic.isLarger(logic.restrict(guard, path), most),
    );
  }

  isLater(isLate: State["isLate"]): boolean | undefined {
    return (!!isLate && !!this.defers) || undefined;
  }
}

export function nearestOf(effects: readonly Effect[]): { kept: readonly Effect[]; left: readonly Effect[] } {
  if (effects.length <= MOST_EFFECTS) return { kept: effects, left: [] };
  const distanceOf = ({ on }: Effect): number =>
    on.length + (typeof on[0] === "number" ? 0 : typeof on[0] === "object" ? 2 : 1);
  const kept = new Set(effects.toSorted((a, b) => distanceOf(a) - distanceOf(b)).slice(0, MOST_EFFECTS));
  return {
    kept: effects.filter((effect) => kept.has(effect)),
    left: effects.filter((effect) => !kept.has(effect)),
  };
}

/** In place of the effects that are left out, their operands go to unseen code. */
export function withinLimit(effects: readonly Effect[], forgo?: (effect: Effect) => Effect[]): Effect[] {
  const { kept, left } = nearestOf(effects);
  const roots = new Set(left.map(({ on: [root] }) => root));
  const handed = [...roots].flatMap((root): Effect[] =>
    typeof root === "object" && root.owner.role === "topLevel"
      ? []
      : [{ does: "keep", how: "handed", on: [root] }],
  );
  return [...kept, ...handed, ...(forgo ? left.flatMap(forgo) : [])];
}
