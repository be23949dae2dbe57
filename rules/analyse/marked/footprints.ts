/**
 * What a function does to the marked values that it captures. Markers follow places, not objects, so a closure's
 * footprint is replayed on its caller's places wherever it may run:
 *
 *     const send = () => file(note);      moves note
 *     send();                             move note
 *     send();                             reported
 */
import type { FunctionNode, Node, Variable } from "../../compiler/tree.js";
import type { Timing, Trail } from "../../contracts/contract.js";
import { opsOf, type Graph, type Op, type Operation } from "../../graph/graph.js";
import { MAX_OPERATIONS, TooComplex } from "../../graph/limits.js";
import type { Place } from "../../graph/places.js";
import { holdersIn } from "./holders.js";

/** Past this many places, a footprint leaves out the further ones that are only touched. */
const MOST_TOUCHES = 300;

/** A place of the callee's that hangs on a variable that is not its own. */
interface Mark {
  readonly variable: Variable;
  readonly keys: readonly string[];
  readonly trail: Trail;
}

interface Touch extends Mark {
  readonly op: Op<"use" | "borrow" | "assign">;
}

export interface Footprint {
  /** The reads, writes and loans, which need the place as it was. */
  readonly touches: ReadonlyMap<string, Touch>;
  readonly moves: readonly (Mark & { readonly by: string; readonly lasts: boolean })[];
  /** The places that it gives a new value. */
  readonly fills: readonly Mark[];
  /** The loans of a variable, or of its first parameter, that it puts in another variable. */
  readonly flows: readonly { readonly from: Variable | "given"; readonly to: Mark }[];
}

export const NO_FOOTPRINT: Footprint = { touches: new Map(), moves: [], fills: [], flows: [] };

/** An operation that stands for one inside a function that runs here. */
export interface Replay {
  readonly run: Op<"run">;
  readonly turn: number;
  /** The steps inside the function, unless it is written right here. */
  readonly inner: Trail | undefined;
}

export function replayOf(op: Op): Replay | undefined {
  return (op as { replay?: Replay }).replay;
}

/** False when both lie in one run of a function, whose own check reports them. */
export function isCallersFault(effect: Op, cause: Op): boolean {
  const [one, other] = [replayOf(effect), replayOf(cause)];
  return !one || !other || one.run !== other.run || one.turn !== other.turn || cause.id >= effect.id;
}

export interface Callees {
  footprintOf(node: FunctionNode): Footprint;
  timingOf(op: Op<"run">): Timing | undefined;
}

function markOf(graph: Graph, place: Place, trail: Trail): Mark | undefined {
  const { variable } = place.about;
  const isShared = variable && (variable.owner !== graph.node || variable.how === "this");
  if (!isShared || /^(?:import|function|class|namespace)$/.test(variable.how)) return undefined;
  const keys: string[] = [];
  for (let step = place; step.parent; step = step.parent) {
    if (step.index) keys.length = 0;
    else keys.unshift(step.key!);
  }
  return { variable, keys, trail };
}

function placeIn(
  graph: Graph,
  { callee, receiver }: Op<"run">,
  { variable, keys }: Omit<Mark, "trail">,
): Place | undefined {
  const root = variable === callee.self ? receiver : graph.placeOf(variable);
  return root && keys.reduce((place, key) => place.field(key), root);
}

function trailIn({ node, isVisible }: Op<"run">, trail: Trail): Trail {
  return isVisible ? trail : { node, inner: trail.inner?.inner?.inner ? trail.inner : trail };
}

/** The graph with each `run` replaced by its function's footprint. */
export function replayed(graph: Graph, callees: Callees): Graph {
  const runs = opsOf(graph, "run");
  if (runs.length === 0) return graph;
  // A touch matters only where something is moved or lent.
  const atStake = new Set(
    graph.ops.flatMap((op) =>
      op.op === "move" || op.op === "borrow" || op.op === "duplicate" ? op.place.root : [],
    ),
  );
  for (const op of graph.ops) if (op.op === "assign" && op.carriesLoans) atStake.add(op.target.root);
  for (const op of opsOf(graph, "hold")) if (op.holder) atStake.add(op.holder.root);
  for (const run of runs)
    for (const move of callees.footprintOf(run.callee).moves)
      atStake.add(placeIn(graph, run, move)?.root ?? graph.result);
  for (const parameter of graph.borrowedParameters) atStake.add(parameter);

  const ops: Op[] = [];
  const blocks = graph.blocks.map((block) => ({ ...block, ops: [] as Op[] }));
  for (const block of blocks) {
    const emit = (op: Operation, node: Node, replay?: Replay): void => {
      if (ops.length >= MAX_OPERATIONS) throw new TooComplex("its functions share too many variables");
      const placed = { ...op, id: ops.length, node, replay };
      ops.push(placed);
      block.ops.push(placed);
    };
    for (const op of graph.blocks[block.order]!.ops) {
      if (op.op === "run") replay(graph, op, callees, atStake, emit);
      else emit(op, op.node);
    }
  }
  for (const block of blocks) {
    const [successors, predecessors] = [block.successors, block.predecessors].map((list) =>
      list.map(({ order }) => blocks[order]!),
    );
    Object.assign(block, { successors, predecessors });
  }
  return { ...graph, blocks, ops };
}

function replay(
  graph: Graph,
  run: Op<"run">,
  callees: Callees,
  atStake: ReadonlySet<Place>,
  emit: (op: Operation, node: Node, replay?: Replay) => void,
): void {
  const { touches, moves, fills, flows } = callees.footprintOf(run.callee);
  const timing = callees.timingOf(run);
  const captured = new Map<Place, Node>();
  const each = <Item extends Mark>(
    marks: Iterable<Item>,
    turn: number,
    make: (mark: Item, place: Place) => Operation[],
  ): void => {
    for (const mark of marks) {
      const place = placeIn(graph, run, mark);
      if (!place || !atStake.has(place.root)) continue;
      const { node, inner } = trailIn(run, mark.trail);
      if (!captured.has(place.root)) captured.set(place.root, node);
      for (const op of make(mark, place)) emit(op, node, { run, turn, inner });
    }
  };
  const repeats = moves.length > 0 && (timing === "each" || timing === "often");
  for (let turn = 0; turn < (repeats ? 2 : 1); turn++) {
    each(touches.values(), turn, ({ op }, place) => [
      op.op === "assign"
        ? { ...op, target: place, source: undefined }
        : op.op === "use"
          ? { ...op, place }
          : { ...op, place, holder: undefined, activates: false },
    ]);
    each(moves, turn, ({ by, lasts }, place) => [
      { op: "move", place, by },
      ...(lasts ? [] : [{ op: "assign", target: place } as const]),
    ]);
    if (timing === "now") each(fills, turn, (_, target) => [{ op: "assign", target }]);
  }
  for (const { from, to } of flows) {
    const [place, holder] = [
      from === "given" ? run.given : placeIn(graph, run, { variable: from, keys: [] }),
      placeIn(graph, run, to),
    ];
    if (!place || !holder || (from === "given" && !run.call)) continue;
    const op: Operation = graph.outlives(holder)
      ? { op: "outlive", place, how: "stored" }
      : { op: "hold", place, holder: holder.root };
    emit(op, trailIn(run, to.trail).node);
  }
  const isLate = (timing === "later" || timing === "often") && run.isLeftRunning;
  for (const [place, node] of captured) {
    if (isLate) emit({ op: "outlive", place, how: "late" }, node);
    else if (!run.call && run.given) emit({ op: "hold", place, holder: run.given }, run.node);
  }
}

/** `graph` is as it was lowered, and `whole` has its runs replayed. */
export function footprintOf(
  graph: Graph,
  whole: Graph,
  lasting: ReadonlySet<Op<"move">>,
  callees: Callees,
): Footprint {
  const trailOf = (op: Op): Trail => ({ node: op.node, inner: replayOf(op)?.inner });
  const touches = new Map<string, Touch>();
  const filled: Place[] = [];
  const touch = (op: Touch["op"], place: Place | undefined, trail: Trail): void => {
    const mark =
      place &&
      touches.size < MOST_TOUCHES &&
      !filled.some((each) => each.covers(place)) &&
      markOf(graph, place, trail);
    if (!mark) return;
    const key = `${place.id} ${op.op} ${op.op === "use" ? (op.call?.pos ?? op.access) : op.op === "borrow" && op.kind}`;
    // An element at an unknown position is written in its list, which stays where it is.
    const isElement = op.op === "assign" && mark.keys.length < place.depth;
    if (!touches.has(key))
      touches.set(key, { ...mark, keys: isElement ? [...mark.keys, "<item>"] : mark.keys, op });
  };
  for (const op of graph.ops) {
    if (op.op === "use" || op.op === "borrow") touch(op, op.place, trailOf(op));
    else if (op.op === "assign" && op.written && markOf(graph, op.target, op)) {
      if (op.target.parent) touch(op, op.target, trailOf(op));
      if (op.target.indexes.length === 0 && filled.length < MOST_TOUCHES) filled.push(op.target);
    } else if (op.op === "run")
      for (const inner of callees.footprintOf(op.callee).touches.values())
        touch(inner.op, placeIn(graph, op, inner), trailIn(op, inner.trail));
  }

  const moved = new Map<Place, Op<"move">>();
  for (const op of opsOf(whole, "move"))
    if (op.place.indexes.length === 0 && (!moved.has(op.place) || lasting.has(op))) moved.set(op.place, op);
  const lastingPlaces = [...lasting].map(({ place }) => place);
  return {
    touches,
    moves: [...moved.values()].flatMap((op) => {
      const mark =
        op.place.parent && moved.has(op.place.parent) ? undefined : markOf(graph, op.place, trailOf(op));
      return mark ? [{ ...mark, by: op.by, lasts: lasting.has(op) }] : [];
    }),
    fills: filled.flatMap((place) =>
      lastingPlaces.some((each) => each.overlaps(place))
        ? []
        : (markOf(graph, place, { node: graph.node }) ?? []),
    ),
    flows: flowsOf(whole),
  };
}

function flowsOf(graph: Graph): Footprint["flows"] {
  const stores = graph.ops.flatMap((op) => {
    const [source, target] =
      op.op === "assign" && op.carriesLoans
        ? [op.source, op.target]
        : op.op === "hold"
          ? [op.place, op.holder?.field("<item>")]
          : [];
    const to = source && target?.about.storage === "captured" && markOf(graph, target, op);
    return to ? [{ source: source.root, to }] : [];
  });
  if (stores.length === 0) return [];
  const holdersOf = holdersIn(graph);
  const first = opsOf(graph, "parameter")[0]?.target;
  const starts = [
    ...(first ? [["given", first] as const] : []),
    ...[...graph.node.captures.keys()].map((variable) => [variable, graph.placeOf(variable)] as const),
  ];
  return starts.flatMap(([from, place]) => {
    const holders = holdersOf(place);
    return stores.flatMap(({ source, to }) =>
      holders.has(source) && to.variable !== from ? [{ from, to }] : [],
    );
  });
}
