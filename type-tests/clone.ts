import { all, clone, cloneFrom, isErr, map, own, toOwned, try_clone, tryClone } from "borrowck";
import type {
  Borrowed,
  BorrowedMut,
  Clone,
  CloneError,
  Err,
  MaybeTry,
  Owned,
  Shared,
  ToOwned,
  TryClone,
} from "borrowck";
import { expectAssignable, expectType } from "tsd";
import { a, exactly } from "./exact.js";

interface Io {
  errno: number;
}
interface Busy {
  retryAt: Date;
}
interface Doc {
  title: string;
  tags: string[];
}
declare class Cat implements Clone<Cat> {
  name: string;
  clone(): Cat;
}
declare class Socket implements Clone<Socket, Io> {
  fd: number;
  clone(): MaybeTry<Socket, Io>;
}
declare class Port implements TryClone<Port, Busy> {
  tryClone(): MaybeTry<Port, Busy>;
  try_clone(): MaybeTry<Port, Io>;
  clone(): Port;
}
interface Tree<T> {
  item: T;
  parent?: Tree<T>;
  children: Tree<T>[];
}
type Json = null | number | string | Json[] | { [key: string]: Json };
interface Growing<T> {
  item: T;
  next?: Growing<T[]>;
}

export function errorsAreFoundAtAnyDepth(): void {
  exactly<never>()(a<CloneError<Doc | Cat | Json | Date | Uint8Array | (() => Socket) | undefined>>());
  exactly<never>()(a<CloneError<unknown> | CloneError<never> | CloneError<ReturnType<typeof JSON.parse>>>());
  exactly<never>()(a<CloneError<Tree<Cat>> | CloneError<HTMLElement>>());
  exactly<Io>()(a<CloneError<Socket>>());
  exactly<Busy>()(a<CloneError<Port>>());
  exactly<Io>()(a<CloneError<{ try_clone(): MaybeTry<Cat, Io>; clone(): Cat }>>());
  exactly<Io>()(a<CloneError<Tree<Socket>>>());
  exactly<Io>()(a<CloneError<Growing<Socket>>>());
  exactly<Io>()(a<CloneError<{ extra: unknown; maybe?: Record<string, Owned<Socket>> }>>());
  exactly<Io>()(a<CloneError<Borrowed<{ pool: Set<Socket> }>>>());
  exactly<Io | Busy>()(a<CloneError<Map<Port, readonly [number, Socket?]>>>());
  exactly<Io>()(a<CloneError<{ base: Doc; deeper: { derived: Doc & { socket: Socket } } }>>());
  exactly<never>()(a<CloneError<Cat & { socket: Socket }>>());
}

export function results(doc: Doc, view: Borrowed<Doc>): void {
  expectType<Doc>(clone(doc));
  exactly<Doc>()(clone(view));
  exactly<Doc>()(clone(a<Shared<Doc>>()));
  exactly<Doc>()(clone(a<BorrowedMut<Doc>>()));
  exactly<Doc | undefined>()(clone(a<Borrowed<Doc> | undefined>()));
  exactly<Doc | Cat | string>()(clone(a<Borrowed<Doc> | Shared<Cat> | string>()));
  exactly<Doc[]>()(clone([view]));
  exactly<{ n: number }>()(clone({ n: 1 }));
  exactly<Doc>()(clone<Doc>(view));
  exactly<string[]>()(clone(view.tags));
  exactly<Owned<Doc>>()(clone(own(doc)));
  exactly<number>()(clone({ ...view, extra: 1 }).extra);
  exactly<Json>()(clone(a<Json>()));
  exactly<unknown>()(clone(a<unknown>()));
  exactly<Cat>()(tryClone(a<Cat>()));
  exactly<Socket[] | Err<Io>>()(try_clone(a<Borrowed<Socket[]>>()));
  expectAssignable<Owned<Doc>>(clone(view));
  expectAssignable<Doc[]>([doc].map(clone));
  // @ts-expect-error it can fail
  clone(a<Socket>());
  // @ts-expect-error at any depth
  clone(a<Borrowed<Tree<Socket | undefined>>>());
  // @ts-expect-error tryClone comes first
  clone(a<Port>());
}

export function genericCode<T, C extends Clone<C>>(value: T, view: Borrowed<T>, cloneable: C): void {
  expectAssignable<MaybeTry<T, CloneError<T>>>(tryClone(value));
  expectAssignable<MaybeTry<T, CloneError<T>>>(tryClone(view));
  expectAssignable<MaybeTry<T, CloneError<T>>>(tryClone(a<Owned<T>>()));
  expectAssignable<MaybeTry<T[], CloneError<T>>>(tryClone([value]));
  expectAssignable<MaybeTry<T[], CloneError<T>>>(all([value].map((item) => tryClone(item))));
  expectAssignable<MaybeTry<{ value: T }, CloneError<T>>>(tryClone({ value }));
  expectAssignable<MaybeTry<Map<string, T>, CloneError<T>>>(tryClone(a<Map<string, T>>()));
  expectAssignable<C>(clone(cloneable));
  expectAssignable<C>(clone(a<Borrowed<C>>()));
  // @ts-expect-error T may be fallible
  clone(value);
}

class Buffered<R> {
  constructor(readonly reader: R) {}
  clone(): MaybeTry<Buffered<R>, CloneError<R>> {
    const reader = tryClone(this.reader);
    if (isErr(reader)) return reader;
    return new Buffered(reader);
  }
}

class Duplex<R, W> implements Clone<Duplex<R, W>, CloneError<R> | CloneError<W>> {
  constructor(
    readonly input: Buffered<R>,
    readonly outputs: W[],
  ) {}
  clone(): MaybeTry<Duplex<R, W>, CloneError<R> | CloneError<W>> {
    const input = tryClone(this.input);
    if (isErr(input)) return input;
    return map(tryClone(this.outputs), (outputs) => new Duplex(input, outputs));
  }
}

export function wrappersFollowTheirContent(): void {
  exactly<Buffered<Cat>>()(new Buffered(a<Cat>()).clone());
  exactly<Buffered<Socket> | Err<Io>>()(new Buffered(a<Socket>()).clone());
  exactly<Io>()(a<CloneError<Buffered<Buffered<Socket>>[]>>());
  exactly<Duplex<Cat, Doc>>()(clone(a<Duplex<Cat, Doc>>()));
  exactly<MaybeTry<Duplex<Port, Socket>, Busy | Io>>()(a<Duplex<Port, Socket>>().clone());
}

export function derivedTraits(doc: Owned<Doc>, view: Borrowed<Doc>): void {
  exactly<Doc>()(toOwned(view));
  exactly<MaybeTry<Socket, Io>>()(toOwned(a<Socket>()));
  exactly<MaybeTry<number[], Busy>>()(toOwned(a<ToOwned<number[], Busy>>()));
  exactly<void>()(cloneFrom(doc, view));
  exactly<MaybeTry<void, Io>>()(cloneFrom(a<Socket[]>(), []));
  // @ts-expect-error read-only
  cloneFrom(view, doc);
  // @ts-expect-error another type
  cloneFrom(doc, { title: "" });
}
