// A breadth-first search over all that a type reaches. Each type stands for an instance of an interface, a `Part`,
// and a level is a union of them. The compiler works out an interface's member once in a program, and reads it
// from a whole union without instantiating anything, so a search costs little beyond the types that are new.
// A recursive mapped type would be shorter, but the compiler gives up on it 100 levels down, and assumes the best
// of it after three nested arrays.
import type { Contents, Known, Opaque, Unpacked } from "./contents.js";
import type { IsSame } from "./generic.js";

/**
 * One type in a search. Each kind of search adds `below`, the next parts; `decisive`, which ends the search unless
 * it is `never`; and whatever else it looks for.
 */
export interface Part<in out T> {
  record: Records<T>;
  names: [Records<T>] extends [never] ? never : keyof T;
}

type Records<T> = T extends Opaque | readonly unknown[] ? never : string extends keyof T ? never : T;

/** The member `Key` of each of `Parts`. Not by `keyof`, which is slow on a large union. */
export type Each<Parts, Key extends string> = [Parts] extends [Record<Key, unknown>] ? Parts[Key] : never;

/**
 * The member `Key` of every part that is reached from `Start`, the parts of `Root`. Only a generic type that
 * expands without end has new parts after 256 levels. The `infer`s leave the compiler nothing to unroll in
 * generic code, where that would take minutes.
 */
export type Search<Root, Start, Key extends string> = [Root, Start] extends [infer Type, infer Level]
  ? Each<RepeatsItself<Type> extends true ? Watched<Level, never, 0, []> : Within<Level, 8>, Key>
  : never;

/** The next 2 ** `Power` levels. Halving keeps the nesting shallow, and a level that comes again is remembered. */
type Within<Level, Power extends number> = [Level] extends [never]
  ? never
  : Power extends 0
    ? Level
    : Within<Level, Previous[Power]> | Within<Down<Level, Previous[Power]>, Previous[Power]>;

/** The level that lies 2 ** `Power` below this one. */
type Down<Level, Power extends number> = [Level] extends [never]
  ? never
  : Power extends 0
    ? Next<Level>
    : Down<Down<Level, Previous[Power]>, Previous[Power]>;

type Next<Level> = [Level] extends [{ decisive: never; below: unknown }] ? Level["below"] : never;

export type Previous = [0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

// A generic type that expands in k directions has k ** depth parts, so a search has to notice it early. Its sign
// is level after level of new record types without a new member name.
type Watched<Level, Seen, Stale extends number, Depth extends 0[]> =
  HasNothingNew<Level, Seen> extends true
    ? Seen
    : [Depth["length"], Stale] extends [256, number] | [LongestChain, 4]
      ? Seen
      : IsFanningOut<Level, Staler<Stale, Level, Seen>> extends true
        ? Seen | Level
        : Watched<Next<Level>, Seen | Level, Staler<Stale, Level, Seen>, [...Depth, 0]>;

/** Each level is compared with all before it, so a chain that brings no new name is given up sooner. */
type LongestChain = 64;

/** By identity, not assignability: a subtype of a type that was seen may have more fields. */
type HasNothingNew<Level, Seen> = IsSame<Seen | Level, Seen>;

/** How many such levels there have been since the last new name, `Level` included. */
type Staler<Stale extends number, Level, Seen> = [Each<Level, "names">] extends [Each<Seen, "names">]
  ? HasNothingNew<Each<Level, "record">, Each<Seen, "record">> extends true
    ? Stale
    : [1, 2, 3, 4, 4][Stale]
  : 0;

/** A single chain costs little, so it is followed. */
type IsFanningOut<Level, Stale> = Stale extends 4
  ? false extends IsSingle<Each<Level, "record">>
    ? true
    : false
  : false;

type IsSingle<T, Whole = T> = T extends unknown ? IsSame<T, Whole> : never;

/**
 * Whether every path from `T` soon ends or meets one declaration again and again. A long way through different
 * declarations is searched to its end. Only the compiler knows declarations: it takes a comparison for true once
 * both sides have nested in themselves three times.
 */
type RepeatsItself<T> = [Outline<Known<T>>] extends [EndsWithin<[]>] ? true : false;

type Outline<T> = T extends Opaque | readonly unknown[]
  ? { items: Outline<Contents<T>> }
  : { [Key in keyof T]-?: Outline<Unpacked<Known<T[Key]>, never>> };

type EndsWithin<Depth extends 0[]> = Depth["length"] extends 16
  ? never
  : { [key: string]: EndsWithin<[...Depth, 0]> };
