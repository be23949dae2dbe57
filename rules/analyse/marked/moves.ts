/**
 * Use after move, for marked values. The state is the set of moves that may be in force:
 *
 *     let a = make();      {}
 *     if (c) take(a);      {a at 2}
 *     read(a);             {}          reported; one mistake is heard of once
 *     take(p.left);        {p.left at 4}
 *     p.left = make();     {}          assignment revives
 */
import { calleeName } from "../../compiler/syntax.js";
import { EVERY } from "../../contracts/contract.js";
import { markerAt } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { opsOf, type Block, type Graph, type Op } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Certainty, Finding } from "../findings.js";
import { isCallersFault, replayOf } from "./rewrite.js";
import { solve } from "./solver.js";

interface Move {
  readonly op: Op<"move">;
  readonly bit: bigint;
  /** Shared by all the moves of one place. */
  readonly placeBit: bigint;
  /** What the move of `items[i]` becomes when `i` changes: that of some element, and nobody knows which. */
  readonly stale?: Move;
  readonly isStale?: boolean;
}

interface State {
  readonly possible: bigint;
  /** The places that are moved on every path, by whichever move. */
  readonly certain: bigint;
}

export interface Moves {
  readonly findings: readonly Finding[];
  /** Those that may be in force when the function returns. */
  readonly lasting: ReadonlySet<Op<"move">>;
}

export function findMoveErrors(project: Project, graph: Graph): Moves {
  const moves = new Map<Op, Move>();
  const byRoot = new Map<Place, Move[]>();
  const placeBits = new Map<Place, bigint>();
  const all: Move[] = [];
  const add = (op: Op<"move">, details: Partial<Move>): Move => {
    const bit = 1n << BigInt(all.length);
    const move = { op, bit, placeBit: (!details.isStale && placeBits.get(op.place)) || bit, ...details };
    if (!details.isStale) placeBits.set(op.place, move.placeBit);
    all.push(move);
    for (const root of [op.place.root, ...(move.stale ? op.place.indexes : [])])
      if (!byRoot.get(root)?.push(move)) byRoot.set(root, [move]);
    return move;
  };
  for (const op of opsOf(graph, "move")) {
    const isIndexed = op.place.indexes.length > 0 && !op.within;
    moves.set(op, add(op, { stale: isIndexed ? add(op, { isStale: true }) : undefined }));
  }
  const findings: Finding[] = [];
  const lasting = new Set<Op<"move">>();
  if (moves.size === 0) return { findings, lasting };
  const blamed = new Set<Op>();

  const report = (op: Op, place: Place, { op: move, placeBit }: Move, { certain }: State): void => {
    if ((blamed.has(move) && move !== op) || !isCallersFault(op, move)) return;
    const moved = move.within ?? move.place;
    const part = moved.depth <= place.depth ? undefined : (moved.name ?? "a part");
    const trail = { node: move.node, inner: replayOf(move)?.inner };
    const cause = {
      trail,
      by: trail.inner ? undefined : move.by,
      certainty: certaintyOf(op, move, (certain & placeBit) !== 0n),
    };
    const name = (part === undefined ? moved : place).name;
    findings.push({
      kind: "useAfter",
      state: "moved",
      node: op.node,
      inner: replayOf(op)?.inner,
      name,
      part,
      cause,
      isMarked: !move.isImplied,
    });
    // A move of what is gone already takes nothing more away.
    blamed.add(op).add(move);
  };
  const leave = ({ possible }: State): void => {
    for (const { op, bit } of possible === 0n ? [] : all) if (possible & bit) lasting.add(op);
  };
  const transfer = (entry: State, block: Block, isFinal: boolean): State => {
    let state = entry;
    for (const op of block.ops) {
      if (op.op === "exit" && !op.threw && isFinal) leave(state);

      const place = state.possible === 0n ? undefined : accessedBy(op);
      const before = state;
      for (const move of (place && byRoot.get(place.root)) ?? []) {
        if (!(before.possible & move.bit)) continue;
        if (isFinal && conflicts(project, op, place!, move)) report(op, place!, move, before);
        const isOutdated = !!move.stale && "target" in op && move.op.place.indexes.includes(place!);
        if (isOutdated || clears(project, op, place!, move)) {
          const possible = (state.possible & ~move.bit) | (isOutdated ? move.stale.bit : 0n);
          state = { possible, certain: state.certain & ~move.placeBit };
        }
      }
      const move = op.op === "move" && moves.get(op);
      if (!move) continue;
      state = { possible: state.possible | move.bit, certain: state.certain | move.placeBit };
      if (move.op.repeats && isFinal) report(op, move.op.place, move, state);
    }
    return state;
  };
  const join = (known: State, arriving: State): State => {
    const [possible, certain] = [known.possible | arriving.possible, known.certain & arriving.certain];
    return possible === known.possible && certain === known.certain ? known : { possible, certain };
  };
  solve(graph, { start: { possible: 0n, certain: 0n }, join, transfer });
  for (const op of lasting) {
    // A closure that takes what it may not is told so itself.
    const restraint = blamed.has(op) || replayOf(op)?.isCaptured ? undefined : graph.restraintOn(op.place);
    const name = (op.within?.field(EVERY) ?? op.place).name;
    if (restraint) findings.push({ kind: "movedOutOfBorrow", node: op.node, name, restraint });
  }
  return { findings, lasting };
}

function certaintyOf(effect: Op, cause: Op, isSure: boolean): Certainty {
  const [again, first] = [replayOf(effect), replayOf(cause)];
  if (again && first && again.run === first.run && again.turn > first.turn) return "rerun";
  return cause.id >= effect.id ? "iteration" : isSure ? "always" : "sometimes";
}

function accessedBy(op: Op): Place | undefined {
  if (op.op === "move") return op.isImplied ? undefined : op.place;
  if (op.op === "borrow") return op.activates || op.alias ? undefined : op.place;
  if (op.op === "use" || op.op === "vacate") return op.place;
  return op.op === "call" ? op.result : "target" in op && op.op !== "spread" ? op.target : undefined;
}

/** A method of an unmarked object may be what refills the field that was moved out of it. */
function mayRefill(project: Project, op: Op, place: Place): boolean {
  if (op.op !== "use" || (op.operand !== "this" && place.name !== "this") || markerAt(project, op.node))
    return false;
  return !project.program.typeOf(op.node).numberIndex;
}

function conflicts(project: Project, op: Op, place: Place, { op: move, isStale }: Move): boolean {
  const moved = move.within ?? move.place;
  if (op.op === "vacate") return false;
  if (!("place" in op) || "target" in op)
    return op.op === "assign" && !!op.written && moved !== place && moved.covers(place) && !isStale;
  // The same index leads to another element by now, and any other index may lead to this one.
  if (isStale && place.depth >= moved.depth)
    return (
      !moved.covers(place) && moved.mayOverlap(place) && place.key !== "length" && !hasIndexOf(place, moved)
    );
  if (moved.covers(place)) return true;
  // `record[key]` may be any field. The elements of a list are taken to differ, so that they can be swapped.
  if (moved.index && place.depth >= moved.depth && moved.mayOverlap(place)) {
    const { index, key } = place.ancestor(moved.depth);
    return !index && !/^(?:\d+|length)$/.test(key!);
  }
  return place.covers(moved) && !(op.op === "use" && op.access === "test") && !mayRefill(project, op, place);
}

const hasIndexOf = (place: Place, other: Place): boolean =>
  place.indexes.some((index) => other.indexes.includes(index));

function clears(project: Project, op: Op, place: Place, { op: move, isStale }: Move): boolean {
  const moved = move.within ?? move.place;
  if (op.op === "vacate") {
    const collection = place.parent!;
    return place.key === EVERY
      ? collection.covers(move.place) && collection !== move.place
      : place.covers(move.place);
  }
  if (!("place" in op) || "target" in op) return place.covers(move.place) && !(isStale && place.index);
  if (moved.covers(place)) return !isStale;
  const isKnown = op.op === "use" && (op.isFollowed || (!!op.call && calleeName(op.call) === moved.key));
  return place.covers(moved) && !isKnown && mayRefill(project, op, place);
}
