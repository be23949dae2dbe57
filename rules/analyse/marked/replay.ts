/** Puts what other functions do into a graph: the footprint of each that runs, and the aliases that each gives. */
import type { Call, FunctionNode, Node } from "../../compiler/tree.js";
import { EVERY, type Root, type Timing } from "../../contracts/contract.js";
import { opsOf, type Graph, type Op, type Operation, type Passing } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { placeIn, trailIn, type Destination, type Footprint, type Mark } from "./footprints.js";
import type { GivenBack } from "./results.js";
import { rewritten, type Emit } from "./rewrite.js";

export interface Callees {
  footprintOf(node: FunctionNode): Footprint;
  timingOf(op: Op<"run">): Timing | undefined;
  /** The parts of an operand, by their keys, that a call's result is or has as members. */
  givenBack(call: Call, operand: "this" | number): readonly GivenBack[];
  /** Where a call surely puts an argument. */
  keeperOf(call: Call, position: number): Root | undefined;
}

export function replayed(graph: Graph, callees: Callees): Graph {
  const runs = opsOf(graph, "run");
  if (runs.length === 0 && !graph.ops.some(isConditional)) return graph;
  const atStake = stakesIn(graph, runs, callees);
  return rewritten(graph, (op, emit) => {
    if (op.op === "run") return new Replayer(graph, op, callees, atStake, emit).replay();
    if (op.op === "outlive" && op.ifKept) return keep(graph, op, op.ifKept, callees, emit);
    if (op.op !== "borrow" || !op.alias?.ifGivenBack) return emit(op, op.node);
    const { call, operand } = op.alias.ifGivenBack;
    for (const { keys, isHeld } of callees.givenBack(call, operand)) {
      const place = keys.reduce((owner, key) => owner.field(key), op.place);
      const within = place.key === EVERY ? place.parent : undefined;
      emit({ ...op, place, alias: { ...op.alias, is: isHeld ? "held" : "itself", within } }, op.node);
    }
  });
}

const isConditional = (op: Op): boolean =>
  !!(op.op === "borrow" ? op.alias?.ifGivenBack : op.op === "outlive" && op.ifKept);

function keep(
  graph: Graph,
  { node, place }: Op<"outlive">,
  passing: Passing,
  callees: Callees,
  emit: Emit,
): void {
  const root = callees.keeperOf(passing.call, passing.position);
  if (root === undefined || root === passing.position) return;
  const keeper =
    typeof root === "object"
      ? root.how === "this"
        ? passing.receiver
        : graph.placeOf(root)
      : root === "this"
        ? passing.receiver
        : passing.arguments[root as number];
  if (keeper && graph.outlives(keeper.field("<item>")))
    emit({ op: "outlive", place, how: "stored", into: keeper.root }, node);
  else if (keeper) emit({ op: "hold", place, holder: keeper.root }, node);
}

/** A touch matters only where something is moved or lent. */
function stakesIn(
  graph: Graph,
  runs: readonly Op<"run">[],
  callees: Callees,
): ReadonlySet<Place | undefined> {
  const atStake = new Set<Place | undefined>(graph.borrowedParameters);
  for (const op of graph.ops) {
    if (op.op === "move" || op.op === "borrow" || op.op === "duplicate") atStake.add(op.place.root);
    if (op.op === "borrow" || op.op === "hold") atStake.add(op.holder?.root);
    else if (op.op === "assign" && op.carriesLoans) atStake.add(op.target.root);
  }
  for (const run of runs) {
    const { moves, loans } = callees.footprintOf(run.callee);
    for (const mark of [...moves, ...loans]) atStake.add(placeIn(graph, run, mark)?.root);
  }
  return atStake;
}

class Replayer {
  private readonly footprint: Footprint;
  private readonly timing: Timing | undefined;
  /** The caller's variables that the function mentions, each with its first mention. */
  private readonly captured = new Map<Place, Node>();

  constructor(
    private readonly graph: Graph,
    private readonly run: Op<"run">,
    callees: Callees,
    private readonly atStake: ReadonlySet<Place | undefined>,
    private readonly emit: Emit,
  ) {
    this.footprint = callees.footprintOf(run.callee);
    this.timing = callees.timingOf(run);
  }

  replay(): void {
    const { run, timing } = this;
    const { moves, loans } = this.footprint;
    if (
      run.value &&
      moves.some(({ root, lasts }) => lasts && typeof root !== "number" && root.how !== "this")
    )
      this.emit({ op: "move", place: run.value, by: "a call that gives away what it captures" }, run.node);
    const repeats = moves.length + loans.length > 0 && (timing === "each" || timing === "often");
    const turns = repeats ? 2 : 1;
    for (let turn = 0; turn < turns; turn++) this.turn(turn, turn === turns - 1);
    this.passLoansOn();
    this.letLoansOut();
    this.keepCaptures();
    // A method that only keeps a callback is not looking at its object when that runs.
    if (run.walk && (timing === "now" || timing === "each"))
      this.emit({ op: "hold", place: run.walk }, run.call!);
  }

  private each<Item extends Mark>(
    marks: Iterable<Item>,
    turn: number,
    make: (mark: Item, place: Place) => Operation[],
  ): void {
    const { graph, run } = this;
    for (const mark of marks) {
      const isCaptured = typeof mark.root !== "number";
      // Each run is given another argument.
      const place = isCaptured || turn === 0 ? placeIn(graph, run, mark) : undefined;
      if (!place || !this.atStake.has(place.root)) continue;
      const { node, inner } = trailIn(run, mark.trail);
      if (isCaptured && !this.captured.has(place.root)) this.captured.set(place.root, node);
      for (const op of make(mark, place)) this.emit(op, node, { run, turn, inner, isCaptured });
    }
  }

  private turn(turn: number, isLast: boolean): void {
    const { run } = this;
    const { touches, moves, fills, loans } = this.footprint;
    this.each(touches.values(), turn, ({ op }, place) => [
      op.op === "assign"
        ? { ...op, target: place, source: undefined }
        : op.op === "use"
          ? { ...op, place, isFollowed: false }
          : { ...op, place, holder: undefined, activates: false },
    ]);
    this.each(moves, turn, ({ by, lasts, ofElements }, place) => [
      ofElements ? { op: "move", place: place.field(EVERY), within: place, by } : { op: "move", place, by },
      ...(lasts ? [] : [{ op: "assign", target: place } as const]),
    ]);
    if (this.timing === "now") this.each(fills, turn, (_, target) => [{ op: "assign", target }]);
    // The methods of an ordinary object may hand out as many borrows as they like.
    if (!run.call || run.receiver) return;
    // Only a walk is known to keep one result while it asks for the next.
    const isGathered = isLast || run.isWalk;
    this.each(loans, turn, ({ op, to }, place) => {
      const holder = to !== "result" || isGathered ? this.holderAt(to) : undefined;
      return holder
        ? [{ op: "borrow", place, holder, kind: op.kind, mayDangle: op.mayDangle, activates: true }]
        : [];
    });
  }

  private holderAt(to: Destination): Place | undefined {
    const { graph, run } = this;
    if (typeof to === "string") return to === "result" ? run.results : graph.unfinished;
    const place = placeIn(graph, run, to);
    return place && (graph.outlives(place) ? graph.unfinished : place.root);
  }

  private passLoansOn(): void {
    const { graph, run, emit } = this;
    const { flows, moves } = this.footprint;
    for (const { from, to, trail } of flows) {
      const { node } = trailIn(run, trail);
      const isArgument = typeof from === "number";
      // An element that is taken is the taker's.
      if (isArgument && moves.some(({ root }) => root === from)) continue;
      if (isArgument && run.lender && to !== "unfinished" && (to !== "result" || run.lender === "lock")) {
        const parameter = run.callee.parameters[from]!.target;
        if (run.isVisible) emit({ op: "overstay", parameter, isReturned: to === "result" }, node);
        continue;
      }
      const given = placeIn(graph, run, { root: from, keys: [] });
      const target = typeof to === "object" ? placeIn(graph, run, to) : undefined;
      for (const place of [given, given && isArgument && target ? run.walk : undefined]) {
        const holder = place && this.holderAt(to);
        if (!place || !holder) continue;
        if (target && graph.outlives(target))
          emit({ op: "outlive", place, how: "stored", into: target.root }, node);
        else emit({ op: "hold", place, holder }, node);
      }
    }
  }

  private letLoansOut(): void {
    const { graph, run } = this;
    const { escapes, moves } = this.footprint;
    for (const { from, op } of run.isForeign || graph.node.role === "topLevel" ? [] : escapes) {
      const place = placeIn(graph, run, { root: from, keys: [] });
      if (place && !moves.some(({ root }) => root === from))
        this.emit({ op: "outlive", place, how: op.how }, trailIn(run, op).node);
    }
  }

  /** A function that may still run needs the variables that it captures, and the loans in them. */
  private keepCaptures(): void {
    const { graph, run, emit, timing } = this;
    const isLate = (timing === "later" || timing === "often") && run.isLeftRunning;
    const keeper = isLate ? graph.unfinished : run.keeper;
    const moved = new Set(this.footprint.moves.map((mark) => placeIn(graph, run, mark)?.root));
    const isFloating = !isLate && !!run.call && keeper === graph.unfinished;
    for (const place of (isFloating && run.given) || [])
      if (place) emit({ op: "outlive", place, how: "floating" }, run.node);
    for (const [place, node] of keeper ? this.captured : []) {
      if (isFloating) emit({ op: "outlive", place, how: "floating" }, node);
      if (isLate) emit({ op: "outlive", place, how: "late" }, node);
      else emit({ op: "hold", place, holder: run.call ? keeper : run.results }, run.node);
    }
    for (const touch of keeper ? this.footprint.touches.values() : []) {
      const place = typeof touch.root === "number" ? undefined : placeIn(graph, run, touch);
      const node = place && this.captured.get(place.root);
      const { variable } = place?.about ?? {};
      // A variable that is assigned again may have a new value by the time that the function runs.
      if (!node || moved.has(place.root) || variable?.isReassigned || variable?.how === "this") continue;
      emit(
        { op: "borrow", place, holder: keeper, kind: "interior", mayDangle: false, activates: true },
        node,
      );
    }
  }
}
