/**
 * Use after move, for marked values. The state is the set of moves that may be in force:
 *
 *     let a = make();      {}
 *     if (c) take(a);      {a at 2}
 *     read(a);             {}          reported; one mistake is heard of once
 *     take(p.left);        {p.left at 4}
 *     p.left = make();     {}          assignment revives
 */
import type { FileFacts } from "../../facts/file.js";
import { markerAt } from "../../facts/markers.js";
import { causeOf, isCallersFault, nameOf, shownAt } from "../blame.js";
import type { Finding } from "../findings.js";
import { opsOf, type Block, type Graph, type Op } from "../graph.js";
import type { Place } from "../places.js";
import { solve } from "../solver.js";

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

type Visitor = (op: Op, place: Place | undefined, moves: readonly Move[], state: State) => void;

export function findMoveErrors(facts: FileFacts, graph: Graph): Finding[] {
  const moves = new Map<Op, Move>();
  const byRoot = new Map<Place, Move[]>();
  const placeBits = new Map<Place, bigint>();
  for (const op of opsOf(graph, "move")) {
    const bit = 1n << BigInt(moves.size);
    const move = { op, bit, placeBit: placeBits.get(op.place) ?? bit };
    placeBits.set(op.place, move.placeBit);
    moves.set(op, move);
    for (const root of [op.place.root, ...op.place.indexes]) {
      if (!byRoot.has(root)) byRoot.set(root, []);
      byRoot.get(root)?.push(move);
    }
  }
  if (moves.size === 0) return [];
  const throughBorrows = [...moves.values()].filter(({ op }) => op.throughBorrow);

  const transfer = (entry: State, block: Block, visit?: Visitor): State => {
    let state = entry;
    const inForce = (candidates: readonly Move[] = []): Move[] =>
      state.possible === 0n ? [] : candidates.filter(({ bit }) => state.possible & bit);
    for (const op of block.ops) {
      if (op.op === "exit" && op.result) visit?.(op, undefined, inForce(throughBorrows), state);
      const place = state.possible === 0n ? undefined : accessedBy(op);
      const relevant = place && byRoot.has(place.root) && inForce(byRoot.get(place.root));
      if (place && relevant && relevant.length > 0) {
        visit?.(
          op,
          place,
          relevant.filter((move) => conflicts(facts, op, place, move.op.place)),
          state,
        );
        for (const { bit, placeBit } of relevant.filter((move) => clears(facts, op, place, move.op.place))) {
          state = { possible: state.possible & ~bit, certain: state.certain & ~placeBit };
        }
      }
      const move = op.op === "move" && moves.get(op);
      if (move) state = { possible: state.possible | move.bit, certain: state.certain | move.placeBit };
    }
    return state;
  };

  const findings: Finding[] = [];
  const blamed = new Set<Op>();
  const report: Visitor = (op, place, found, { certain }) => {
    for (const { op: move, placeBit } of found) {
      if ((blamed.has(move) && move !== op) || !isCallersFault(op, move)) continue;
      const name = nameOf(facts, [move.place], move.node);
      if (!place) findings.push({ kind: "movedOutOfBorrow", node: shownAt(move), name });
      else {
        const part = move.place.covers(place) ? undefined : name;
        const cause = causeOf(op, move, (certain & placeBit) !== 0n);
        const whole = part === undefined ? name : nameOf(facts, [place], op.node);
        findings.push({
          kind: "useAfter",
          state: "moved",
          node: shownAt(op),
          name: whole,
          part,
          cause,
          isMarked: true,
        });
        // A move of what is gone already takes nothing more away.
        blamed.add(op);
      }
      blamed.add(move);
    }
  };

  const join = (known: State, arriving: State): State => {
    const [possible, certain] = [known.possible | arriving.possible, known.certain & arriving.certain];
    return possible === known.possible && certain === known.certain ? known : { possible, certain };
  };
  const start = { possible: 0n, certain: 0n };
  solve(graph, {
    start,
    join,
    transfer: (state, block, isFinal) => transfer(state, block, isFinal ? report : undefined),
  });
  return findings;
}

function accessedBy(op: Op): Place | undefined {
  if (op.op === "assign") return op.target;
  return op.op === "use" || op.op === "move" || (op.op === "borrow" && !op.activates) ? op.place : undefined;
}

/** A method of an unmarked object may be what refills the field that was moved out of it. */
function mayRefill(facts: FileFacts, op: Op, place: Place): boolean {
  return op.op === "use" && (op.access === "call" || place.name === "this") && !markerAt(facts, op.node);
}

function conflicts(facts: FileFacts, op: Op, place: Place, moved: Place): boolean {
  if (op.op === "assign") return !!op.written && moved !== place && moved.covers(place);
  if (moved.covers(place)) return true;
  return place.covers(moved) && !(op.op === "use" && op.access === "test") && !mayRefill(facts, op, place);
}

function clears(facts: FileFacts, op: Op, place: Place, moved: Place): boolean {
  if (op.op === "assign") return place.overwrites(moved);
  return moved.covers(place) || (place.covers(moved) && mayRefill(facts, op, place));
}
