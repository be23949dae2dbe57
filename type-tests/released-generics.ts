// Generic code as it was written against the first release, where the deep types have to give way.
import {
  all,
  attempt,
  clone,
  Cow,
  drop,
  err,
  isErr,
  mapErr,
  pack,
  toOwned,
  tryClone,
  unwrap,
} from "borrowck";
import type {
  Borrowed,
  Clone,
  Cloned,
  CloneError,
  Err,
  Exclusive,
  ManuallyDrop,
  MaybeTry,
  Mutex,
  Owned,
  OwnedFormOf,
  Rc,
  Send,
  TryClone,
} from "borrowck";
import { expectAssignable } from "tsd";
import { a } from "./exact.js";

interface Doc {
  tags: string[];
}
interface Stamp<T> {
  item: T;
  clone(): Stamp<T>;
}

export function bounds<T extends Clone<T>, D extends Doc, E>(
  item: T,
  doc: D,
  fallible: TryClone<Doc, E>,
): void {
  expectAssignable<T>(clone(item));
  expectAssignable<Stamp<E>>(clone(a<Stamp<E>>()));
  expectAssignable<Stamp<E>>(tryClone(a<Stamp<E>>()));
  expectAssignable<Rc<E>>(clone(a<Rc<E>>()));
  expectAssignable<MaybeTry<Cloned<D>, CloneError<D>>>(tryClone(doc));
  expectAssignable<string[]>(unwrap(tryClone(doc)).tags);
  expectAssignable<MaybeTry<TryClone<Doc, E>, CloneError<TryClone<Doc, E>>>>(tryClone(fallible));
  expectAssignable<MaybeTry<TryClone<Doc, E>, unknown>>(tryClone(fallible));
  expectAssignable<OwnedFormOf<D>>(toOwned(doc));
}

export function shapes<T, U>(value: T, other: U): void {
  expectAssignable<MaybeTry<T | undefined, CloneError<T | undefined>>>(tryClone(a<T | undefined>()));
  expectAssignable<MaybeTry<[T, U], CloneError<[T, U]>>>(tryClone<[T, U]>([value, other]));
  expectAssignable<MaybeTry<{ value: T; other: U }, CloneError<T | U>>>(tryClone({ value, other }));
  expectAssignable<MaybeTry<readonly T[], CloneError<T>>>(tryClone(a<readonly T[]>()));
  expectAssignable<MaybeTry<Set<T>, CloneError<T>>>(tryClone(a<Set<T>>()));
  expectAssignable<MaybeTry<T[], CloneError<T>>>(tryClone(a<Borrowed<T[]>>()));
  expectAssignable<MaybeTry<Record<string, T>, CloneError<T>>>(tryClone(a<Record<string, T>>()));
  expectAssignable<T>(unwrap(tryClone(value)));
  expectAssignable<MaybeTry<T[], CloneError<T>>>(all([value].map((item) => tryClone(item))));
  expectAssignable<MaybeTry<T, string>>(mapErr(tryClone(value), String));
  expectAssignable<Promise<MaybeTry<T, unknown>>>(attempt(async () => value));
  drop(a<MaybeTry<Owned<T>, U>>());
  pack(a<Send<MaybeTry<T, U>>>());
}

export async function containers<T>(rc: Rc<T>, list: Rc<T[]>, mutex: Mutex<{ item: T }>): Promise<void> {
  rc.makeMut();
  list.makeMut();
  expectAssignable<MaybeTry<T, CloneError<T>>>(rc.unwrapOrClone());
  expectAssignable<MaybeTry<{ item: T }, CloneError<T>>>(await mutex.getCloned());
  expectAssignable<MaybeTry<T, CloneError<T>>>(await a<Borrowed<Mutex<T>>>().getCloned());
  expectAssignable<MaybeTry<T, CloneError<T>>>(Cow.owned(a<T>()).intoOwned());
  a<Cow<T[]>>().toMut();
  a<Cow<T>>().clone();
  a<ManuallyDrop<T>>().clone();
  a<Exclusive<Doc>>().clone();
}

export function failures<T, E, F>(result: MaybeTry<T, E>, change: (error: E) => F): MaybeTry<T, F> {
  const mapped = mapErr(result, change);
  if (isErr(mapped)) {
    expectAssignable<F>(mapped.error);
    expectAssignable<Err<F>>(mapped);
    return err(mapped.error);
  }
  return mapped;
}

export function passesOnAViewedFailure(
  view: Borrowed<MaybeTry<number, { code: number }>>,
): MaybeTry<string, { code: number }> {
  return isErr(view) ? view : `${view}`;
}
