/**
 * Follows events on ordinary values through aliases and branches:
 *
 *     const view = new Uint8Array(bytes);      view.buffer is bytes
 *     if (fast) post(bytes, [bytes]);          transferred {bytes, view.buffer} given fast
 *     if (!fast) sum(view);                    the trace does not come this way
 *     sum(view);                               reported
 */
import type { FileFacts } from "../../facts/file.js";
import type { Block, Condition, Graph, Op } from "../graph.js";
import { MAX_ALIASES, MAX_PATH_DEPTH } from "../limits.js";
import { PENDING, type Place } from "../places.js";
import { solve } from "../solver.js";
import { Aliases } from "./aliases.js";
import { contradicts, excludes, learn, NOTHING, retain, type Knowledge } from "./knowledge.js";
import { lastBlocks } from "./lifetimes.js";
import { relevanceIn } from "./slice.js";
import { spentBy } from "./spent.js";
import { EMPTY, joinStates, type State } from "./state.js";
import {
  ABSENT_IF,
  DECIDED_BY,
  withoutPaths,
  YIELDED,
  type Scene,
  type Start,
  type Trace,
  type Tracker,
} from "./trace.js";

export type Trackers = { readonly [Name in Start["op"]]: Tracker<Op<Name>> };

export interface Setting {
  readonly facts: FileFacts;
  readonly graph: Graph;
  readonly trackers: Trackers;
  /** Whether code that runs while this function is suspended may assign to a place. */
  isVolatile(place: Place): boolean;
}

export function followEvents(setting: Setting): void {
  const { graph } = setting;
  const isRelevant = relevanceIn(graph);
  const slices = graph.blocks.map(({ ops }) => ops.filter(isRelevant));
  const lastBlock = lastBlocks(graph, slices);
  const transfer = (entry: State, { order }: Block, reports: boolean): State | undefined => {
    const ops = slices[order] ?? [];
    if (entry.traces.length === 0 ? ops.every(onlyConcernsTraces) : ops.length === 0) return entry;
    const walk = new Walk(setting, entry, reports);
    if (!ops.every((op) => walk.step(op))) return undefined;
    walk.forget((place) => (lastBlock.get(place.root) ?? -1) <= order);
    return walk.state(entry);
  };
  const weight = ({ traces, aliases, known }: State): number =>
    1 + traces.length + 4 * (aliases.size + known.size);
  solve<State>(graph, { start: EMPTY, transfer, join: joinStates, weight });
}

function onlyConcernsTraces({ op }: Op): boolean {
  return op === "use" || op === "unwind" || op === "exit" || op === "leave" || op === "repeat";
}

/** The state on its way through one block. */
class Walk implements Scene {
  readonly facts: FileFacts;
  aliases: Aliases;
  known: Knowledge;
  traces: readonly Trace[];
  private spent: readonly Place[] | undefined;

  constructor(
    private readonly setting: Setting,
    { aliases, known, traces }: State,
    readonly reports: boolean,
  ) {
    this.facts = setting.facts;
    this.aliases = aliases;
    this.known = known;
    this.traces = traces;
  }

  state(entry: State): State {
    const { aliases, known, traces } = this;
    return aliases === entry.aliases && known === entry.known && traces === entry.traces
      ? entry
      : { aliases, known, traces };
  }

  /** Every trace may ask, and the answer takes a search of the aliases. */
  spentBy(op: Op<"spend">): readonly Place[] {
    return (this.spent ??= spentBy(op, this));
  }

  /** Returns false if no run gets past the operation. */
  step(op: Op): boolean {
    this.spent = undefined;
    this.update((trace) => this.trackerOf(trace.cause).follow(trace, op, this));
    switch (op.op) {
      case "assign":
        this.assign(op);
        this.start(op);
        return true;
      case "assume":
        return this.assume(op);
      case "suspend":
        this.forgetNames((place) => place.hasKey((key) => key === PENDING) || this.setting.isVolatile(place));
        return true;
      case "spend":
      case "acquire":
      case "lock":
      case "escape":
        this.start(op);
        return true;
      default:
        // What a deferred callback does has not happened yet for the code that handed it over.
        return op.op !== "undefer";
    }
  }

  forget(isGone: (place: Place) => boolean): void {
    this.forgetNames(isGone);
    this.rewrite((known) => retain(known, ({ reads }) => !reads.some(isGone)));
  }

  private forgetNames(isGone: (place: Place) => boolean): void {
    this.aliases = this.aliases.without(isGone);
    this.update((trace) => withoutPaths(trace, isGone));
  }

  private trackerOf(cause: Start): Tracker<Start> {
    return this.setting.trackers[cause.op] as Tracker<Start>;
  }

  private update(change: (trace: Trace) => Trace | undefined): void {
    if (this.traces.length === 0) return;
    let changed: Trace[] | undefined;
    this.traces.forEach((trace, at) => {
      const next = change(trace);
      if (next !== trace) changed ??= this.traces.slice(0, at);
      if (next && changed && (next.paths.length > 0 || this.trackerOf(next.cause).outlivesPaths))
        changed.push(next);
    });
    this.traces = changed ?? this.traces;
  }

  private rewrite(change: (known: Knowledge) => Knowledge): void {
    this.known = change(this.known);
    this.update((trace) => {
      const given = trace.given.size > 0 ? change(trace.given) : trace.given;
      return given === trace.given ? trace : { ...trace, given };
    });
  }

  private start(cause: Start): void {
    const started = this.trackerOf(cause)
      .start(cause, this)
      .flatMap((paths): Trace[] =>
        paths[0]
          ? [
              {
                cause,
                paths,
                subject: this.aliases.oldest(paths[0]),
                given: NOTHING,
                isSure: true,
                since: undefined,
              },
            ]
          : [],
      );
    if (started.length > 0) this.traces = [...this.traces, ...started];
  }

  private assign({ target, source }: Op<"assign">): void {
    const spellings = this.aliases.spellings(target);
    const isOverwritten = (place: Place): boolean => spellings.some((spelling) => spelling.overwrites(place));
    const sources = source ? [source, this.aliases.oldest(source)] : [];
    this.update((trace) => {
      const kept = withoutPaths(trace, isOverwritten);
      if (!sources.some((from) => trace.paths.some((path) => from.covers(path)))) return kept;
      const copies = sources.flatMap((from) =>
        trace.paths
          .filter((path) => from.covers(path))
          .flatMap((path) => spellings.map((to) => path.rebased(from, to))),
      );
      const paths = new Set([...kept.paths, ...copies.filter(({ depth }) => depth <= MAX_PATH_DEPTH)]);
      return { ...trace, paths: [...paths].slice(0, MAX_ALIASES) };
    });

    const { graph } = this.setting;
    this.rewrite((known) => {
      if (known.size === 0) return known;
      const outcome = source && known.get(graph.truthOf(source));
      const rest = retain(known, ({ reads }) => !reads.some(isOverwritten));
      return outcome === undefined ? rest : learn(rest, graph.truthOf(target), outcome);
    });
    this.aliases = this.aliases.assigned(target, source);
  }

  private assume({ condition, holds }: Op<"assume">): boolean {
    const { subject, equals } = condition;
    if (!subject) return this.learn(condition, holds);
    const oldest = this.aliases.oldest(subject);
    const isTruth = equals === undefined;
    const ends = (path: Place, isSure: boolean): boolean => {
      if (path.key === YIELDED && isSure) return false;
      if (path.key === DECIDED_BY) return !!path.parent?.covers(subject) || !!path.parent?.covers(oldest);
      if (path.key === ABSENT_IF)
        return isTruth && holds && (path.parent === subject || path.parent === oldest);
      // An object is true, so where the place is false, the trace's object is not in it.
      return isTruth && !holds && (subject.covers(path) || oldest.covers(path));
    };
    this.update((trace) => (trace.paths.some((path) => ends(path, trace.isSure)) ? undefined : trace));
    if (isTruth && oldest !== subject && !this.learn(this.setting.graph.truthOf(oldest), holds)) return false;
    return this.learn(condition, holds);
  }

  private learn(condition: Condition, holds: boolean): boolean {
    if (contradicts(this.known, condition, holds)) {
      if (condition.reads.every(isConstant)) return false;
      // Code that we do not see may have changed the answer: keep the path, but blame nothing on it.
      this.update(() => undefined);
      this.known = retain(this.known, (other, outcome) => !excludes(other, outcome, condition, holds));
    }
    this.update((trace) => (contradicts(trace.given, condition, holds) ? undefined : trace));
    this.known = learn(this.known, condition, holds);
    return true;
  }
}

function isConstant({ parent, about: { storage, variable } }: Place): boolean {
  if (parent) return false;
  return (
    storage === "temporary" ||
    (!!variable && variable.references.every((reference) => !reference.isWrite() || reference.init))
  );
}
