// Send and Sync are found by a breadth-first search over unions of questions. The compiler remembers each
// level's successor, so a cycle costs nothing after its first turn, and no two user types are ever compared.
// A recursive mapped type would be shorter, but the compiler gives up on it 100 levels down, and assumes
// the best of it after three nested arrays.
import type { IsFanningOut, Staler, Watch } from "./reach.js";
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

/** The nearest refusals. Only a generic type that expands without end has new parts after 256 levels. */
type Reasons<T, Asked> = [T, Asked] extends [infer Known, infer Demand]
  ? Text<Search<Ask<Known, Demand>, Watch<Known>>>
  : never;

// In generic code the compiler compares these types by unrolling them, which takes minutes. The `infer`s in
// `Reasons`, `Explain` and here leave it nothing to unroll until `T` is known.
type Text<Found> = [Found] extends [infer Level] ? Refusals<Level> : never;

type Refusals<Level> = Level extends string ? Level : never;

type Edges<Open> = Open extends Question ? Parts<Open["type"], Open["asked"]> : never;

type Below<Level> = Level extends unknown ? Step<Level>["below"] : never;

/** An interface, because the compiler remembers its members: each question is taken apart once in a program. */
interface Step<Open> {
  below: Targets<Edges<Open>>;
}

type Targets<Edge> = Edge extends [string, infer Level] ? Level : never;

/** Takes the first levels one by one, to leave a generic type that fans out before it has too many parts. */
type Search<Level, Stale, Seen = never, Depth extends 0[] = []> = [Level] extends [never]
  ? never
  : [Refusals<Level>] extends [never]
    ? "unwatched" extends Stale
      ? Descend<Level, 8>
      : IsFanningOut<TypesOf<Level>, Staler<Stale, TypesOf<Level>, Seen>> extends true
        ? never
        : Search<
            Below<Level>,
            Depth["length"] extends 24 ? "unwatched" : Staler<Stale, TypesOf<Level>, Seen>,
            Seen | TypesOf<Level>,
            [...Depth, 0]
          >
    : Refusals<Level>;

type TypesOf<Level> = Level extends Question ? Level["type"] : never;

/** Goes down 2 ** `Power` levels, or to the first with a refusal. Halving keeps the nesting shallow. */
type Descend<Level, Power extends number> = [Level] extends [never]
  ? never
  : [Refusals<Level>] extends [never]
    ? Power extends 0
      ? Below<Level>
      : Descend<Descend<Level, Previous[Power]>, Previous[Power]>
    : Refusals<Level>;

type Previous = [0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

/** Runs only after a refusal, so accepted types do not pay for paths. */
type Explain<T, Asked> = [T, Asked] extends [infer Known, infer Demand] ? Text<Locate<Known, Demand>> : never;

type Locate<T, Asked> =
  Distance<Ask<T, Asked>, []> extends infer Steps extends number
    ? number extends Steps
      ? Paths<Reasons<T, Asked>, 0, "a part deep inside the value", Asked>
      : Paths<Ask<T, Asked>, Steps, "value", Asked>
    : never;

/** How many levels down the first refusal is, or `number` if it is too far for a path to be of use. */
type Distance<Level, Passed extends 0[]> = [Refusals<Level>] extends [never]
  ? Passed["length"] extends 12
    ? number
    : Distance<Below<Level>, [...Passed, 0]>
  : Passed["length"];

/** Follows only the parts that are a step nearer to the refusal, so no cycle is entered. */
type Paths<Level, Steps extends number, Path extends string, Asked> = Level extends string
  ? `${Path} is not ${Asked extends "sync" ? "Sync" : "Send"}: ${Level}`
  : Distance<Level, []> extends Steps
    ? PathsThrough<Edges<Level>, Previous[Steps], Path, Asked>
    : never;

type PathsThrough<Edge, Steps extends number, Path extends string, Asked> = Edge extends [
  infer Step extends string,
  infer Level,
]
  ? Paths<Level, Steps, `${Path}${Step}`, Asked>
  : never;
