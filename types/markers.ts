import type { Case, InferredAs, Named, Primitive, Staged } from "./generic.js";
import type { BorrowedView, SharedView } from "./views.js";

/** @borrowck ownership */
declare const ownership: unique symbol;
declare const viewed: unique symbol;

// No mark uses its `Help`. The compiler prints type arguments, so the repair appears in its errors.
/* eslint-disable @typescript-eslint/no-unused-vars */

/** The phantom part of `Owned<T>`. Write `Owned<T>`; this is exported so that inferred types can be named. */
export interface OwnedMark<Help = "claim a value with own(value); give clone(view) for a view"> {
  readonly [ownership]: "owned" | "unique";
}

/** The phantom part of `Unique<T>`. */
export interface UniqueMark<Help = "make it with unique(fresh), or unique(clone(value))"> {
  readonly [ownership]: "unique";
}

/** The phantom part of `BorrowedMut<T>`. */
export interface BorrowedMutMark<Help = "to write, take a BorrowedMut, or clone(view)"> {
  readonly [ownership]?: "mut" | "owned" | "unique";
}

/** The phantom part of `Borrowed<T>`. */
export declare class BorrowedMark<T, Help = "to read, pass lend(view); to write or keep, clone(view)"> {
  readonly [ownership]?: "borrowed" | "mut" | "owned" | "unique" | "shared";
  // Remembers T for `clone`. A class method, because a spread leaves it behind; `| object`, so that it never
  // affects assignability.
  [viewed]?(): [T] | object;
}

/** The phantom part of `Shared<T>`. */
export declare class SharedMark<
  T,
  Help = "made by share(unique(value)); lend(view) reads, clone(view) copies",
> {
  readonly [ownership]: "shared";
  [viewed]?(): [T] | object;
}

/** What may be given away or destroyed: anything but a borrow or a shared value. */
export interface MovableMark<Help = "only an owner gives it away: take an Owned, or clone(view)"> {
  readonly [ownership]?: "owned" | "unique";
}

/* eslint-enable @typescript-eslint/no-unused-vars */

export type OwnershipKey = typeof ownership;
export type ViewedKey = typeof viewed;

/** An absent value needs no mark: without this, `Owned<Doc | undefined>` would lose its `undefined`. */
type UnlessAbsent<T, Mark> = Staged<T, Mark, Mark | Extract<T, null | undefined>>;

/**
 * A value with one owner, who may read it, write it, keep it, and give it away once. Rust's `T`.
 *
 * @example
 * declare function publish(doc: Owned<Doc>): void;
 * const doc = own<Doc>({ title: "Notes" });
 * publish(doc); // `doc` has moved: the linter reports any later use
 *
 * @borrowck Owned
 */
export type Owned<T> = T & UnlessAbsent<T, OwnedMark>;

/**
 * An owned value to which nothing else refers, so that it can become `Shared`.
 *
 * @example
 * const draft: Unique<string[]> = unique<string[]>([]);
 * draft.push("first");
 * const names = share(draft);
 *
 * @borrowck Unique
 */
export type Unique<T> = T & UnlessAbsent<T, UniqueMark>;

/**
 * A value that nobody writes again. Any number of holders may read it, deeply, and keep it.
 *
 * @example
 * const limits: Shared<{ sizes: number[] }> = share(unique({ sizes: [1, 2] }));
 * limits.sizes.includes(2); // but no `push`
 *
 * @borrowck Shared
 */
export type Shared<T> = SharedView<T> & Named<T>;

/**
 * A loan for reading and writing, held alone and for a while. Rust's `&mut T`.
 * It accepts a plain `T`, an `Owned`, a `Unique` or another `BorrowedMut`.
 *
 * @example
 * function retitle(doc: BorrowedMut<Doc>): void {
 *   doc.title = "New";
 * }
 *
 * @borrowck BorrowedMut
 */
export type BorrowedMut<T> = Staged<T, T, Writable<Stripped<T>>> & Named<T>;

/**
 * A loan for reading, held for a while. Rust's `&T`. Whatever is reached through it is borrowed too.
 * It accepts a plain `T` and every other marker.
 *
 * @example
 * function count(doc: Borrowed<Doc>): number {
 *   return doc.tags.length; // `doc.tags.push` does not exist
 * }
 *
 * @borrowck Borrowed
 */
export type Borrowed<T> = {
  // `Staged`, spelt out: an alias would compute both of its cases for every member of every view.
  generic: T | BorrowedView<T> | SharedView<T>;
  [known: number]: BorrowedView<T>;
}[Case<T>] &
  Named<T>;

/**
 * `T` without an outer `Owned`, `Unique` or `BorrowedMut`. A read-only view stays as it is.
 *
 * @example
 * type Content = Unmarked<Owned<Doc>>; // Doc
 */
export type Unmarked<T> = Staged<T, T, Stripped<T>>;

/**
 * A parameter that takes its argument over: it accepts a plain `T`, an `Owned` or a `Unique`, and refuses
 * a borrow or a shared value.
 *
 * @example
 * declare function archive<T>(value: Movable<T>): void;
 * archive({ title: "Notes" });
 */
export type Movable<T> = T &
  Staged<T, unknown, unknown extends T ? unknown : MovableMark | Extract<T, Primitive>>;

/** Takes what `Borrowed<T>` takes, but a `T` passes at once, not by comparing every member with its view. */
export type Lent<T, Also = unknown> = InferredAs<T, Borrowed<T>, NoInfer<(T | Borrowed<T>) & Also>>;

/** Infers `T` from an `Owned<T>` or `Unique<T>`: in generic code `Unmarked` cannot take the marker off later. */
export type OrOwned<T, Accepted> = InferredAs<T, InferredAs<T, Owned<T>, Unique<T>>, Accepted>;

type Writable<T> = unknown extends T ? T : T extends Primitive ? T : T & BorrowedMutMark;

export type Stripped<T> = T extends unknown
  ? OwnershipKey extends keyof T
    ? Without<Without<Without<T, UniqueMark>, OwnedMark>, BorrowedMutMark>
    : T
  : never;

export type Without<T, Mark> = T extends infer Rest & Mark ? Rest : T;

/** The type of which `T` is a read-only view, or `never`. */
export type Viewed<T> = T extends unknown
  ? ViewedKey extends keyof T
    ? T[ViewedKey] extends (() => [infer Original] | object) | undefined
      ? unknown extends Original
        ? never
        : Original
      : never
    : never
  : never;
