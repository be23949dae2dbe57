import { clone, drop, Mutex, pack, tryClone } from "borrowck";
import type {
  Borrowed,
  CloneError,
  Cow,
  Exclusive,
  IsSend,
  ManuallyDrop,
  MaybeTry,
  NeedsAsyncDrop,
  Rc,
} from "borrowck";
import { a, exactly } from "./exact.js";

interface Socket {
  clone(): MaybeTry<Socket, "busy">;
}

interface Growing<T> {
  value: T;
  left: Growing<T[]>;
  right: Growing<{ inner: T }>;
  more?: Growing<[T, T]>[];
}
interface Forking<T> {
  value: T;
  left: Forking<T[]>;
  right: Forking<{ inner: T }>;
}

export function aTypeThatFansOutHasAnAnswer(tree: Growing<number>): void {
  exactly<Growing<number>>()(clone(tree));
  drop(tree);
  drop(new Mutex(tree));
  pack(tree);
  exactly<"busy">()(a<CloneError<{ tree: Forking<Socket> }>>());
  exactly<true>()(a<NeedsAsyncDrop<Forking<AsyncDisposable>>>());
  exactly<false>()(a<IsSend<Forking<() => void>>>());
}

interface Box<T> {
  item: T;
}
type Boxed<T> = Box<Box<Box<Box<Box<Box<Box<Box<T>>>>>>>>;
interface Family<T> {
  parent?: Family<T>;
  index: Map<string, Set<Map<string, Set<T[][]>>>>;
}

// Two links each and no new name, but no declaration twice on a path.
type Hop0 = { near: Hop1[]; far?: Hop2 };
type Hop1 = { near: Hop2[]; far?: Hop3 };
type Hop2 = { near: Hop3[]; far?: Hop4 };
type Hop3 = { near: Hop4[]; far?: Hop5 };
type Hop4 = { near: Hop5[]; far?: Hop6 };
type Hop5 = { near: Hop6[]; far?: Hop7 };
type Hop6 = { near: Hop7[]; far?: Hop8 };
type Hop7 = { near: Hop8[]; far?: Hop9 };
type Hop8 = { near: Hop9[]; far?: Hop10 };
type Hop9 = { near: Hop10[]; far?: Hop11 };
type Hop10 = { near: Hop11[]; far?: Hop12 };
type Hop11 = { near: Hop12[]; far?: Hop13 };
type Hop12 = { near: Hop13[]; far?: Hop14 };
type Hop13 = { near: Hop14[]; far?: Hop15 };
type Hop14 = { near: Hop15[]; far?: Hop16 };
type Hop15 = { near: Hop16[]; far?: Hop17 };
type Hop16 = { near: Hop17[]; far?: Hop18 };
type Hop17 = { near: Hop18[]; far?: Hop19 };
type Hop18 = { near: Socket };
type Hop19 = { near: number };

export function repeatedNamesAloneDoNotEndASearch(): void {
  exactly<"busy">()(a<CloneError<Boxed<Socket>>>());
  exactly<"busy">()(a<CloneError<Family<Socket>>>());
  exactly<"busy">()(a<CloneError<Hop0>>());
  exactly<false>()(a<IsSend<Hop0>>());
  exactly<false>()(a<IsSend<Boxed<Socket>>>());
  exactly<false>()(a<IsSend<Family<Socket>>>());
}

interface Outline {
  children: Cow<Outline[]>;
}
interface Relay {
  next: Cow<Relay[]>;
  spare?: ManuallyDrop<Relay>;
  link: Exclusive<{ back: Relay; socket: Socket }>;
}

export function aTypeMayHoldItselfThroughAContainer(outline: Outline, relay: Relay): void {
  exactly<[never]>()(a<[CloneError<Outline>]>());
  exactly<Outline>()(clone(outline));
  exactly<Cow<Outline[]>>()(outline.children.clone());
  exactly<"busy">()(a<CloneError<Relay>>());
  exactly<MaybeTry<Relay[], "busy">>()(relay.next.intoOwned());
  exactly<"busy">()(a<CloneError<Borrowed<Cow<Socket>>>>());
  exactly<[never]>()(a<[CloneError<Cow<Socket, string> | Cow<Rc<Socket>>>]>());
  // @ts-expect-error its socket may be busy
  clone(relay);
}

export function genericContainers<T>(cow: Cow<T>): MaybeTry<Cow<T>, CloneError<T>> {
  return tryClone(cow);
}
