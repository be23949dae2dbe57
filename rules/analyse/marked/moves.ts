/**
 * Use after move, for marked values. The state is the set of moves that may be in force:
 *
 *     let a = make();      {}
 *     if (c) take(a);      {a at 2}
 *     read(a);             {}          reported; one mistake is heard of once
 *     take(p.left);        {p.left at 4}
 *     p.left = make();     {}          assignment revives
 */
import { markerAt } from "../../contracts/markers.js";
import type { Project } from "../../contracts/project.js";
import { opsOf, type Block, type Graph, type Op } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import type { Certainty, Finding } from "../findings.js";
import { isCallersFault, replayOf } from "./footprints.js";
import { solve } from "./solver.js";

interface Move {
  readonly op: Op<"move">;
  readonly bit: bigint;
  /** Shared by all the moves of one place. */
  readonly placeBit: bigint;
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
  for (const op of opsOf(graph, "move")) {
    const bit = 1n << BigInt(moves.size);
    const move = { op, bit, placeBit: placeBits.get(op.place) ?? bit };
    placeBits.set(op.place, move.placeBit);
    moves.set(op, move);
    for (const root of [op.place.root, ...op.place.indexes])
      if (!byRoot.get(root)?.push(move)) byRoot.set(root, [move]);
  }
  const findings: Finding[] = [];
  const lasting = new Set<Op<"move">>();
  if (moves.size === 0) return { findings, lasting };
  const outliving = [...moves.values()].filter(
    ({ op }) => op.throughBorrow || /^(?:captured|lasting)$/.test(op.place.about.storage),
  );
  const blamed = new Set<Op>();

  const report = (op: Op, place: Place, { op: move, placeBit }: Move, { certain }: State): void => {
    if ((blamed.has(move) && move !== op) || !isCallersFault(op, move)) return;
    const part = move.place.covers(place) ? undefined : (move.place.name ?? "a part");
    const trail = { node: move.node, inner: replayOf(move)?.inner };
    const cause = {
      trail,
      by: trail.inner ? undefined : move.by,
      certainty: certaintyOf(op, move, (certain & placeBit) !== 0n),
    };
    const name = (part === undefined ? move.place : place).name;
    findings.push({
      kind: "useAfter",
      state: "moved",
      node: op.node,
      inner: replayOf(op)?.inner,
      name,
      part,
      cause,
      isMarked: true,
    });
    // A move of what is gone already takes nothing more away.
    blamed.add(op).add(move);
  };
  const leave = (state: State): void => {
    for (const { op, bit } of outliving) {
      if (!(state.possible & bit)) continue;
      lasting.add(op);
      if (op.throughBorrow && !blamed.has(op))
        findings.push({ kind: "movedOutOfBorrow", node: op.node, name: op.place.name });
    }
  };
  const transfer = (entry: State, block: Block, isFinal: boolean): State => {
    let state = entry;
    for (const op of block.ops) {
      if (op.op === "exit" && !op.threw && isFinal) leave(state);
      const place = state.possible === 0n ? undefined : accessedBy(op);
      const before = state;
      for (const move of (place && byRoot.get(place.root)) ?? []) {
        if (!(before.possible & move.bit)) continue;
        if (isFinal && conflicts(project, op, place!, move.op.place)) report(op, place!, move, before);
        if (clears(project, op, place!, move.op.place))
          state = { possible: state.possible & ~move.bit, certain: state.certain & ~move.placeBit };
      }
      const move = op.op === "move" && moves.get(op);
      if (move) state = { possible: state.possible | move.bit, certain: state.certain | move.placeBit };
    }
    return state;
  };
  const join = (known: State, arriving: State): State => {
    const [possible, certain] = [known.possible | arriving.possible, known.certain & arriving.certain];
    return possible === known.possible && certain === known.certain ? known : { possible, certain };
  };
  solve(graph, { start: { possible: 0n, certain: 0n }, join, transfer });
  return { findings, lasting };
}

function certaintyOf(effect: Op, cause: Op, isSure: boolean): Certainty {
  const [again, first] = [replayOf(effect), replayOf(cause)];
  if (again && first && again.run === first.run && again.turn > first.turn) return "rerun";
  return cause.id >= effect.id ? "iteration" : isSure ? "always" : "sometimes";
}

function accessedBy(op: Op): Place | undefined {
  if (op.op === "use" || op.op === "move" || (op.op === "borrow" && !op.activates)) return op.place;
  return op.op === "call" ? op.result : "target" in op && op.op !== "spread" ? op.target : undefined;
}

/** A method of an unmarked object may be what refills the field that was moved out of it. */
function mayRefill(project: Project, op: Op, place: Place): boolean {
  return op.op === "use" && (op.operand === "this" || place.name === "this") && !markerAt(project, op.node);
}

function conflicts(project: Project, op: Op, place: Place, moved: Place): boolean {
  if (!("place" in op) || "target" in op)
    return op.op === "assign" && !!op.written && moved !== place && moved.covers(place);
  if (moved.covers(place)) return true;
  return place.covers(moved) && !(op.op === "use" && op.access === "test") && !mayRefill(project, op, place);
}

function clears(project: Project, op: Op, place: Place, moved: Place): boolean {
  if (!("place" in op) || "target" in op) return place.overwrites(moved);
  return moved.covers(place) || (place.covers(moved) && mayRefill(project, op, place));
}
