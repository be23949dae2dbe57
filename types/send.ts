import type { Each, Part, Previous, Search } from "./search.js";
import type { Ask, Parts, Question } from "./send-rules.js";

/**
 * Whether a `T` arrives in another thread as the same type.
 *
 * @example
 * type Yes = IsSend<{ names: string[] }>; // true
 * type No = IsSend<{ onDone: () => void }>; // false
 */
export type IsSend<T> = Holds<T, "send">;

/**
 * Whether several threads may hold a `T` at once.
 *
 * @example
 * type Yes = IsSync<Mutex<number[]>>; // true
 * type No = IsSync<MessagePort>; // false
 */
export type IsSync<T> = Holds<T, "sync">;

/**
 * A bound for parameters: `T` if it is Send, and otherwise a type that names the culprit and the reason.
 *
 * @example
 * function post<T>(port: MessagePort, value: Send<T>): void {
 *   send(port, value);
 * }
 */
export type Send<T> = IsSend<T> extends true ? T : Refused<Explain<T, "send">> & T;

/**
 * A bound for parameters: `T` if it is Sync, and otherwise a type that names the culprit and the reason.
 *
 * @example
 * declare function publish<T>(table: Sync<T>): void;
 * publish({ rates: [1.1, 0.9] });
 */
export type Sync<T> = IsSync<T> extends true ? T : Refused<Explain<T, "sync">> & T;

/** The `this` of a method that exists only where `T` is Sync. */
export type WhereSync<T> = IsSync<T> extends true ? unknown : Refused<Explain<T, "sync">>;

declare const refused: unique symbol;

/** No value has this type. It is there to be printed. */
interface Refused<Why> {
  readonly [refused]: Why;
}

type Holds<T, Asked> = [Reasons<T, Asked>] extends [never] ? true : false;

/** The nearest refusals. */
type Reasons<T, Asked> = [T, Asked] extends [infer Known, infer Demand]
  ? Text<Ask<Known, Demand> | Search<Known, Steps<Ask<Known, Demand>>, "decisive">>
  : never;

// In generic code the compiler compares these types by unrolling them, which takes minutes. The `infer`s in
// `Reasons`, `Explain` and here leave it nothing to unroll until `T` is known.
type Text<Found> = [Found] extends [infer Level] ? Refusals<Level> : never;

type Refusals<Level> = Level extends string ? Level : never;

type Edges<Open> = Open extends Question ? Parts<Open["type"], Open["asked"]> : never;

type Targets<Edge> = Edge extends [string, infer Level] ? Level : never;

type Steps<Level> = Level extends Question ? Step<Level> : never;

/** A question as a part of the search. */
interface Step<in out Open extends Question> extends Part<Open["type"]> {
  targets: Targets<Edges<Open>>;
  below: Steps<Step<Open>["targets"]>;
  decisive: Refusals<Step<Open>["targets"]>;
}

type Below<Level> = Each<Steps<Level>, "targets">;

/** Runs only after a refusal, so accepted types do not pay for paths. */
type Explain<T, Asked> = [T, Asked] extends [infer Known, infer Demand] ? Text<Locate<Known, Demand>> : never;

type Locate<T, Asked> =
  Distance<Ask<T, Asked>, []> extends infer Count extends number
    ? number extends Count
      ? Paths<Reasons<T, Asked>, 0, "a part deep inside the value", Asked>
      : Paths<Ask<T, Asked>, Count, "value", Asked>
    : never;

/** How many levels down the first refusal is, or `number` if it is too far for a path to be of use. */
type Distance<Level, Passed extends 0[]> = [Refusals<Level>] extends [never]
  ? Passed["length"] extends 12
    ? number
    : Distance<Below<Level>, [...Passed, 0]>
  : Passed["length"];

/** Follows only the parts that are a step nearer to the refusal, so no cycle is entered. */
type Paths<Level, Count extends number, Path extends string, Asked> = Level extends string
  ? `${Path} is not ${Asked extends "sync" ? "Sync" : "Send"}: ${Level}`
  : Distance<Level, []> extends Count
    ? PathsThrough<Edges<Level>, Previous[Count], Path, Asked>
    : never;

type PathsThrough<Edge, Count extends number, Path extends string, Asked> = Edge extends [
  infer Step extends string,
  infer Level,
]
  ? Paths<Level, Count, `${Path}${Step}`, Asked>
  : never;
