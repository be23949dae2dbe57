/**
 * What a function does to the marked values that it captures, and to those arguments of which its signature says
 * nothing. Markers follow places, not objects, so `replay.ts` acts a footprint out on the caller's places:
 *
 *     const send = () => file(note);      moves note
 *     send();                             move note
 *     send();                             reported
 */
import type { Variable } from "../../compiler/tree.js";
import { EVERY, type Trail } from "../../contracts/contract.js";
import { opsOf, type Graph, type Op } from "../../graph/graph.js";
import type { Place } from "../../graph/places.js";
import { flowOf, holdersIn } from "./holders.js";
import { replayOf } from "./rewrite.js";

/** Past this many places, a footprint leaves out the further ones that are only touched. */
const MOST_TOUCHES = 300;

/** A place of the callee's that hangs on a variable that is not its own, or on the argument at a position. */
export interface Mark {
  readonly root: Variable | number;
  readonly keys: readonly string[];
  readonly trail: Trail;
}

interface Touch extends Mark {
  readonly op: Op<"use" | "borrow" | "assign">;
}

/** Where loans end up: in a captured variable, in the result, or in work that is left running. */
export type Destination = Mark | "result" | "unfinished";

export interface Footprint {
  /** The reads, writes and loans, which need the place as it was. */
  readonly touches: ReadonlyMap<string, Touch>;
  readonly moves: readonly (Mark & {
    readonly by: string;
    readonly lasts: boolean;
    readonly ofElements: boolean;
  })[];
  /** The places that it gives a new value. */
  readonly fills: readonly Mark[];
  /** The loans that it makes, and that are not over when it returns. */
  readonly loans: readonly (Mark & { readonly op: Op<"borrow">; readonly to: Destination })[];
  /** The variables and arguments whose loans it lets out of anyone's reach. */
  readonly escapes: readonly { readonly from: Variable | number; readonly op: Op<"outlive"> }[];
  /** The loans of a variable or an argument that it passes on. */
  readonly flows: readonly {
    readonly from: Variable | number;
    readonly to: Destination;
    readonly trail: Trail;
  }[];
}

export const NO_FOOTPRINT: Footprint = {
  touches: new Map(),
  moves: [],
  fills: [],
  loans: [],
  flows: [],
  escapes: [],
};

/** The caller's place for one of the callee's. */
export function placeIn(
  graph: Graph,
  run: Op<"run">,
  { root, keys }: Omit<Mark, "trail">,
): Place | undefined {
  const { callee, receiver, given, isForeign } = run;
  if (typeof root !== "number" && isForeign) return undefined;
  const start =
    typeof root === "number" ? given?.[root] : root === callee.self ? receiver : graph.placeOf(root);
  return start && keys.reduce((place, key) => place.field(key), start);
}

export function trailIn({ node, isVisible }: Op<"run">, trail: Trail): Trail {
  return isVisible ? trail : { node, inner: trail.inner?.inner?.inner ? trail.inner : trail };
}

const trailOf = (op: Op): Trail => ({ node: op.node, inner: replayOf(op)?.inner });

type Marker = (place: Place, trail: Trail) => Mark | undefined;

function markerFor(graph: Graph, positions: ReadonlyMap<Place, number>): Marker {
  return (place, trail) => {
    const { variable } = place.about;
    const isShared =
      variable &&
      (variable.owner !== graph.node || variable.how === "this") &&
      !/^(?:import|function|class|namespace)$/.test(variable.how);
    const root = isShared ? variable : positions.get(place.root);
    if (root === undefined) return undefined;
    const keys: string[] = [];
    for (let step = place; step.parent; step = step.parent) keys.unshift(step.index ? EVERY : step.key!);
    return { root, keys, trail };
  };
}

/** `graph` is as it was lowered, and `whole` has its runs replayed and its aliases resolved. */
export function footprintOf(
  graph: Graph,
  whole: Graph,
  lasting: ReadonlySet<Op<"move">>,
  footprintOfCallee: (run: Op<"run">) => Footprint,
): Footprint {
  const positions = new Map(opsOf(graph, "parameter").map(({ target, position }) => [target, position]));
  const markOf = markerFor(graph, positions);
  const touches = new Map<string, Touch>();
  const filled: Place[] = [];
  const touch = (op: Touch["op"], place: Place | undefined, trail: Trail): void => {
    // The caller has read an argument in passing it.
    const isRead = op.op === "use" ? !op.call : op.op === "borrow" && op.kind !== "mutable";
    if (!place || touches.size >= MOST_TOUCHES || (isRead && positions.has(place.root))) return;
    const mark = !filled.some((each) => each.covers(place)) && markOf(place, trail);
    if (!mark) return;
    const key = `${place.id} ${op.op} ${op.op === "use" ? (op.call?.pos ?? op.access) : op.op === "borrow" && op.kind}`;
    if (!touches.has(key)) touches.set(key, { ...mark, op });
  };
  const fill = (place: Place | undefined): void => {
    if (
      place &&
      place.indexes.length === 0 &&
      filled.length < MOST_TOUCHES &&
      (place.parent || !positions.has(place))
    )
      filled.push(place);
  };
  for (const op of graph.ops) {
    if (op.op === "use" || (op.op === "borrow" && !op.alias)) touch(op, op.place, trailOf(op));
    else if (op.op === "assign" && op.written && markOf(op.target, op)) {
      if (op.target.parent) touch(op, op.target, trailOf(op));
      fill(op.target);
    } else if (op.op === "run") {
      const inner = footprintOfCallee(op);
      for (const each of inner.touches.values())
        touch(each.op, placeIn(graph, op, each), trailIn(op, each.trail));
      if (op.receiver) for (const each of inner.fills) fill(placeIn(graph, op, each));
    }
  }
  const lastingPlaces = [...lasting].map(({ place }) => place);
  return {
    touches,
    moves: movesOf(whole, lasting, markOf),
    fills: filled.flatMap((place) =>
      lastingPlaces.some((each) => each.overlaps(place)) ? [] : (markOf(place, { node: graph.node }) ?? []),
    ),
    ...keptBy(whole, positions, markOf),
  };
}

function movesOf(graph: Graph, lasting: ReadonlySet<Op<"move">>, markOf: Marker): Footprint["moves"] {
  const moved = new Map<Place, Op<"move">>();
  for (const op of opsOf(graph, "move")) {
    const place = op.within ?? op.place;
    if (!moved.has(place) || lasting.has(op)) moved.set(place, op);
  }
  return [...moved].flatMap(([place, op]) => {
    const mark = place.parent && moved.has(place.parent) ? undefined : markOf(place, trailOf(op));
    const lasts = lasting.has(op);
    // What may not leave its place has been reported in the function itself.
    if (!mark || (typeof mark.root === "number" && (!lasts || graph.restraintOn(op.place)))) return [];
    const element = mark.keys.indexOf(EVERY);
    if (!lasts && (op.within || element >= 0)) return [];
    const keys = element < 0 ? mark.keys : mark.keys.slice(0, element);
    return [{ ...mark, keys, by: op.by, lasts, ofElements: !!op.within || element >= 0 }];
  });
}

function keptBy(
  graph: Graph,
  positions: ReadonlyMap<Place, number>,
  markOf: Marker,
): Pick<Footprint, "loans" | "flows" | "escapes"> {
  const ends = graph.ops.flatMap((op): { source: Place; to: Destination; trail: Trail }[] => {
    const [source, target] = flowOf(op) ?? [];
    if (!source || !target) return [];
    const to =
      target === graph.result
        ? "result"
        : target === graph.unfinished
          ? "unfinished"
          : target.about.storage === "captured" &&
            markOf(op.op === "hold" && !target.parent ? target.field("<item>") : target, op);
    return to ? [{ source: source.root, to, trail: op }] : [];
  });
  const made = opsOf(graph, "borrow").filter(({ alias, kind }) => !alias && kind !== "interior");
  // Nothing is known of how long another argument lives.
  const outliving = opsOf(graph, "outlive").filter(({ into }) => !into || !positions.has(into));
  const holdersOf = ends.length + outliving.length > 0 ? holdersIn(graph, false) : undefined;
  const reachedFrom = (start: Place | undefined): typeof ends => {
    const holders = start && holdersOf?.(start);
    return holders ? ends.filter(({ source }) => holders.has(source)) : [];
  };
  const loans = made.flatMap((op) => {
    const mark = markOf(op.place, trailOf(op));
    if (!mark || typeof mark.root === "number") return [];
    // The promise of an asynchronous function stands for the calls that it is waiting for.
    const waits = graph.node.isAsync && op.isPending;
    const destinations = new Set([
      ...reachedFrom(op.holder).map(({ to }) => to),
      ...(waits ? ["result" as const] : []),
    ]);
    return [...destinations].map((to) => ({ ...mark, op, to }));
  });
  const starts = [
    ...[...positions].map(([place, position]) => [position, place] as const),
    ...[...graph.node.captures.keys()].map((variable) => [variable, graph.placeOf(variable)] as const),
  ];
  const flows = (holdersOf ? starts : []).flatMap(([from, place]) =>
    reachedFrom(place).flatMap(({ to, trail }) =>
      typeof to === "object" && to.root === from ? [] : [{ from, to, trail }],
    ),
  );
  // A parameter that is a borrow by its own type has been reported where it escapes.
  const escapes = (outliving.length > 0 ? starts : []).flatMap(([from, start]) => {
    const holders = graph.borrowedParameters.includes(start) ? undefined : holdersOf!(start);
    return outliving.flatMap((op) =>
      holders?.has(op.place.root) && op.into !== start ? [{ from, op }] : [],
    );
  });
  return { loans, flows, escapes };
}
