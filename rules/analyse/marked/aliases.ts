/**
 * Where an access through an alias lands:
 *
 *     const note = notes.get(id);     note is notes[id]
 *     const tags = note.tags;         tags is note.tags
 *     tags.push("x");                 changes tags, note.tags and notes[id].tags
 */
import { opsOf, type Graph, type Op } from "../../graph/graph.js";
import { Budget } from "../../graph/limits.js";
import type { Place } from "../../graph/places.js";
import type { Mask } from "./bits.js";
import { flowOf } from "./holders.js";

/** Longer chains of aliases are not followed to their ends. */
const MOST_ORIGINS = 32;
const DEEPEST = 32;

/** The variables that an alias may be in: as the value `itself`, or `held` as a member of something. */
export type Names = ReadonlyMap<Place, "itself" | "held">;

export interface Loan {
  readonly op: Op<"borrow">;
  readonly holders: ReadonlySet<Place>;
  readonly mask: Mask;
  /** Only an alias has these. */
  readonly names: Names | undefined;
}

/** Like the holders of a loan, these ignore the order of the steps. A borrow of an alias is a loan of its own. */
export function namesIn(graph: Graph): (loan: Op<"borrow">) => Names | undefined {
  let flows: Map<Place, { to: Place; isWhole: boolean }[]> | undefined;
  const budget = new Budget();
  const findFlows = (): NonNullable<typeof flows> => {
    const found: NonNullable<typeof flows> = new Map();
    const borrowers = new Set(
      opsOf(graph, "borrow").map(({ holder, alias }) => (alias ? undefined : holder)),
    );
    for (const op of graph.ops) {
      const [source, target] = flowOf(op) ?? [];
      if (!source || !target || borrowers.has(target)) continue;
      const flow = { to: target.root, isWhole: op.op === "assign" && source.depth + target.depth === 0 };
      if (!found.get(source.root)?.push(flow)) found.set(source.root, [flow]);
    }
    return found;
  };
  return ({ alias, holder }) => {
    if (!alias || !holder) return undefined;
    flows ??= findFlows();
    const names = new Map([[holder, alias.is]]);
    for (const [name, is] of names)
      for (const { to, isWhole } of flows.get(name) ?? [])
        if (!names.has(to)) names.set(to, isWhole ? is : "held");
    budget.spend(names.size);
    return names;
  };
}

/** The aliases that are in force at one operation. */
export class Aliases {
  private members: ReadonlySet<Loan> | undefined;

  /** `byName` has every alias of the function under each of its names. */
  constructor(
    readonly all: readonly Loan[],
    private readonly byName: ReadonlyMap<Place, readonly Loan[]>,
  ) {}

  namedBy(root: Place): readonly Loan[] {
    return this.byName.get(root)?.filter((loan) => (this.members ??= new Set(this.all)).has(loan)) ?? [];
  }
}

export interface Origin {
  readonly place: Place;
  /** The alias that led here; none for the place as it is written. */
  readonly through?: Op<"borrow">;
  /** It is a member of the place before it. */
  readonly isHeld?: boolean;
  /** The collection of which it is an element, or lies in one. */
  readonly within?: Place;
}

/**
 * A place, and those that it is another name for. An access that stays at the top of a new object, as a `push` on a
 * copied list does, reaches none of its members: `reach` says how many fields down the access has to be for that.
 */
export function originsOf(
  place: Place,
  aliases: Aliases,
  reach: number,
  follows: (loan: Op<"borrow">, from: Place) => boolean = () => true,
): Origin[] {
  const origins: Origin[] = [{ place }];
  for (const { place: from, through, within, isHeld } of origins) {
    for (const { op, names } of aliases.namedBy(from.root)) {
      const is = names?.get(from.root);
      if (!is || origins.length >= MOST_ORIGINS || origins.some((each) => each.through === op)) continue;
      if (
        (is === "held" && from.depth < (isHeld ? 0 : through ? Math.min(reach, 1) : reach)) ||
        !follows(op, from)
      )
        continue;
      const isExact = is === "itself" && from.depth + op.place.depth < DEEPEST;
      origins.push({
        place: isExact ? from.rebased(op.place) : op.place,
        through: op,
        isHeld: is === "held",
        within: op.alias!.within ?? (isExact ? within?.rebased(op.place) : undefined),
      });
    }
  }
  return origins;
}
