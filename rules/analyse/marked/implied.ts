/** What an operation on an alias does to the places behind it, as operations for the other analyses to follow. */
import type { Graph, Moving, Op, Operation } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { originsOf, type Aliases } from "./aliases.js";
import { flowOf } from "./holders.js";

/** An alias that is given away takes its value out of the place behind it, and one that escapes takes its loans. */
export function impliedBy(graph: Graph, op: Op, aliases: Aliases): Operation[] {
  const movesOf = (
    by: string,
    follows: (loan: Op<"borrow">, from: Place) => boolean,
  ): ({ op: "move" } & Moving)[] =>
    originsOf((op as Op<"move">).place, aliases, 0, follows)
      .slice(1)
      .map(({ place, within, through, isHeld }, at, all) => ({
        op: "move",
        place,
        within,
        by: (within && through!.alias!.by) || by,
        isImplied: true,
        // A list that has one value twice gives it away twice.
        repeats:
          op.op === "move" &&
          isHeld &&
          !within &&
          through!.alias!.owns &&
          all.slice(0, at).some((other) => other.place === place),
      }));
  if (op.op === "move") return movesOf(op.by, ({ alias }) => alias!.owns || op.place.depth === 0);
  if (op.op !== "outlive") return [...refillsBy(op, aliases), ...handedOnBy(graph, op, aliases)];
  const escapes = aliases.all.flatMap(({ op: loan, holders }) =>
    holders.has(op.place.root) && !loan.alias!.owns ? [{ ...op, place: loan.place, alias: loan }] : [],
  );
  if (op.how !== "stored" && op.how !== "given") return escapes;
  // A part that is only put somewhere else in the same value has not left it.
  const leaves = ({ alias, place }: Op<"borrow">): boolean =>
    !alias!.owns &&
    (place.depth > 0 || aliases.namedBy(place).length > 0) &&
    place.root !== op.into &&
    !graph.restraintOn(place);
  const moves = movesOf(op.how === "given" ? "its new owner" : "being stored", leaves);
  // What is merely stored may keep its name.
  return [...escapes, ...moves.filter(({ place }) => op.how === "given" || place.depth > 0)];
}

function refillsBy(op: Op, aliases: Aliases): Operation[] {
  if (op.op !== "assign" || !op.written || !op.target.parent) return [];
  const origins = originsOf(op.target, aliases, Infinity, ({ alias }) => alias!.is === "itself").slice(1);
  return origins.map(({ place }) => ({ op: "assign", target: place }));
}

/** What a caller is left holding of the places behind an alias. */
function handedOnBy({ result, unfinished }: Graph, op: Op, aliases: Aliases): Operation[] {
  const [source, holder] = flowOf(op) ?? [];
  if (!source || (holder !== result && holder !== unfinished && holder!.about.storage !== "captured"))
    return [];
  return aliases.all.flatMap(({ op: { place }, holders }) =>
    holders.has(source.root) ? [{ op: "hold", place, holder }] : [],
  );
}
