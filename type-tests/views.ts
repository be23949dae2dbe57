import type { Borrowed, BorrowedMut, Owned, Shared } from "borrowck";
import { expectAssignable } from "tsd";
import { a, exactly } from "./exact.js";

interface Point {
  x: number;
}

/** Compiles only if a plain, an owned and a shared `T` can all be lent. */
declare function lends<T>(): (plain: Borrowed<T>, owned: Borrowed<T>, shared: Borrowed<T>) => void;

export function fields(
  view: Borrowed<{ at?: Point; kept: Owned<Point>; lent: BorrowedMut<Point>; run(n: number): Point }>,
): void {
  exactly<Borrowed<Point> | undefined>()(view.at);
  exactly<Borrowed<Point>>()(view.kept);
  exactly<Borrowed<Point>>()(view.lent);
  exactly<Point>()(view.run(1));
  exactly<Shared<Point>>()(a<Shared<{ kept: Owned<Point> }>>().kept);
  exactly<Shared<Point>>()(a<Borrowed<{ kept: Shared<Point> }>>().kept);
  expectAssignable<number[]>(Object.values(a<Borrowed<Record<string, number>>>()));
  expectAssignable<Borrowed<Record<string, Point>>>(a<Record<string, Point>>());
  // @ts-expect-error read-only
  view.kept.x++;
  // @ts-expect-error read-only
  delete view.at;
  // @ts-expect-error an owned field stays with its owner
  expectAssignable<Owned<Point>>(view.kept);
  // @ts-expect-error read-only
  expectAssignable<BorrowedMut<Point>>(view.lent);
  // @ts-expect-error read-only
  a<Borrowed<Record<string, Point>>>().key = { x: 1 };
  // @ts-expect-error read-only
  a<Borrowed<Record<PropertyKey, Point>>>().key.x++;
}

export function unionsNarrow(
  shape: Borrowed<{ kind: "dot"; at: Point } | { kind: "line"; ends: Point[] }>,
): number {
  return shape.kind === "dot" ? shape.at.x : shape.ends.length;
}

type Branded = Point[] & { readonly brand: "path" };
type Pair = [at: Point, weight?: number];

export function arraysAndTuples(
  list: Borrowed<Point[]>,
  pair: Borrowed<Pair>,
  path: Borrowed<Branded>,
): void {
  exactly<number[]>()(list.map((point) => point.x));
  exactly<1 | 2>()(pair.length);
  exactly<number | undefined>()(pair[1]);
  exactly<Borrowed<Point>>()(pair[0]);
  exactly<"path">()(path.brand);
  exactly<string>()(a<Borrowed<[string, ...number[]]>>()[0]);
  expectAssignable<readonly number[]>(a<Borrowed<number[]>>());
  expectAssignable<Borrowed<Point[]>>(a<readonly Point[]>());
  expectAssignable<Borrowed<Point[]>>(a<Borrowed<readonly Point[]>>());
  expectAssignable<Borrowed<Point[]>>(list.filter((point) => point.x));
  expectAssignable<Borrowed<Pair>>([{ x: 1 }]);
  lends<Pair>()(a<Pair>(), a<Owned<Pair>>(), a<Shared<Pair>>());
  lends<Branded>()(a<Branded>(), a<Owned<Branded>>(), a<Shared<Branded>>());
  a<Shared<Point[]>>().includes({ x: 1 });
  // @ts-expect-error read-only
  list.sort();
  // @ts-expect-error read-only
  list[0] = { x: 1 };
  // @ts-expect-error read-only
  list.length = 0;
  // @ts-expect-error read-only
  for (const point of list) point.x++;
  // @ts-expect-error read-only
  pair[1] = 1;
  // @ts-expect-error a brand does not bring the mutators back
  path.push({ x: 1 });
  // @ts-expect-error nor does a marker
  a<Borrowed<Owned<Point[]>>>().pop();
}

declare class Registry extends Map<string, Point> {
  origin: Point;
  nearest(): string;
}

export function collections(
  map: Borrowed<Map<string, Point>>,
  set: Borrowed<Set<Point>>,
  registry: Borrowed<Registry>,
): void {
  exactly<Borrowed<Point> | undefined>()(map.get(""));
  exactly<string>()(registry.nearest());
  exactly<Borrowed<Point>>()(registry.origin);
  set.has({ x: 1 });
  a<Shared<Set<Point>>>().has({ x: 1 });
  exactly<Shared<Point> | undefined>()(a<Shared<Map<Point, Point>>>().get({ x: 1 }));
  a<Borrowed<WeakSet<Point>>>().has({ x: 1 });
  lends<Map<Point, Point[]>>()(
    a<Map<Point, Point[]>>(),
    a<Owned<Map<Point, Point[]>>>(),
    a<Shared<Map<Point, Point[]>>>(),
  );
  lends<Set<Point>>()(a<Set<Point>>(), a<Owned<Set<Point>>>(), a<Shared<Set<Point>>>());
  lends<Registry>()(a<Registry>(), a<Owned<Registry>>(), a<Shared<Registry>>());
  expectAssignable<Borrowed<WeakMap<Point, Point>>>(a<WeakMap<Point, Point>>());
  // @ts-expect-error read-only
  map.set("", { x: 1 });
  // @ts-expect-error read-only
  map.forEach((point) => point.x++);
  // @ts-expect-error read-only
  set.clear();
  // @ts-expect-error read-only
  registry.delete("");
  // @ts-expect-error read-only
  a<Borrowed<WeakMap<Point, Point>>>().delete({ x: 1 });
  // @ts-expect-error read-only
  a<Borrowed<WeakSet<Point>>>().add({ x: 1 });
}

export function bytes(
  data: Borrowed<Uint8Array<ArrayBuffer>>,
  view: Borrowed<DataView>,
  buffer: Borrowed<Buffer>,
): void {
  exactly<number>()(data[0] + view.getUint8(0) + buffer.readUInt8(0) + data.buffer.byteLength);
  data.slice().fill(0);
  new TextDecoder().decode(data);
  new Uint8Array(4).set(data);
  expectAssignable<number[]>([...data]);
  expectAssignable<Borrowed<Uint8Array>>(data.subarray(1));
  expectAssignable<Borrowed<Uint8Array>>(a<Buffer>());
  expectAssignable<Borrowed<Uint8Array>>(buffer);
  lends<Float32Array>()(a<Float32Array>(), a<Owned<Float32Array>>(), a<Shared<Float32Array>>());
  lends<ArrayBuffer>()(a<ArrayBuffer>(), a<Owned<ArrayBuffer>>(), a<Shared<ArrayBuffer>>());
  lends<DataView>()(a<DataView>(), a<Owned<DataView>>(), a<Shared<DataView>>());
  // @ts-expect-error read-only
  data[0] = 1;
  // @ts-expect-error read-only
  data.fill(0);
  // @ts-expect-error the same memory
  data.subarray(1).set([1]);
  // @ts-expect-error read-only
  data.buffer.transfer();
  // @ts-expect-error read-only
  view.setUint8(0, 1);
  // @ts-expect-error read-only
  buffer.writeUInt8(1);
}

export async function otherBuiltIns(date: Borrowed<Date>, later: Borrowed<Promise<Point>>): Promise<void> {
  exactly<number>()(date.getTime());
  exactly<Borrowed<Point>>()(await later);
  exactly<boolean>()(a<Borrowed<RegExp>>().test(""));
  lends<Date>()(a<Date>(), a<Owned<Date>>(), a<Shared<Date>>());
  lends<Promise<Point>>()(a<Promise<Point>>(), a<Owned<Promise<Point>>>(), a<Shared<Promise<Point>>>());
  expectAssignable<Borrowed<HTMLElement>>(a<HTMLDivElement>());
  expectAssignable<Borrowed<Error>>(new RangeError());
  // @ts-expect-error read-only
  date.setTime(0);
}

declare class Account<T> {
  // eslint-disable-next-line no-unused-private-class-members -- an ambient class has no bodies
  #secret: T;
  private hidden: number;
  get content(): T;
  set content(value: T);
  get lent(): Borrowed<T>;
  describe(): string;
  peek(this: Borrowed<Account<T>>): number;
  deposit(this: BorrowedMut<Account<T>>): void;
  close(this: Owned<Account<T>>): T;
  [Symbol.dispose](): void;
}

export function classes(view: Borrowed<{ accounts: Account<Point>[] }>, owned: Owned<Account<Point>>): void {
  const account = view.accounts[0];
  account.describe();
  account.peek();
  owned.peek();
  owned.deposit();
  owned.close();
  a<Account<Point>>().deposit();
  a<BorrowedMut<Account<Point>>>().content = { x: 1 };
  expectAssignable<Borrowed<Account<Point>>>(owned);
  expectAssignable<Account<Point>>(a<Account<Point & { y: number }>>());
  expectAssignable<Borrowed<Account<Point>>>(a<Shared<Account<Point>>>());
  // @ts-expect-error it writes
  account.deposit();
  // @ts-expect-error it consumes
  account.close();
  // @ts-expect-error a loan cannot consume either
  a<BorrowedMut<Account<Point>>>().close();
  // @ts-expect-error read-only
  account.content = { x: 1 };
  // @ts-expect-error only the owner destroys it
  account[Symbol.dispose]();
  // @ts-expect-error it writes
  a<Shared<Account<Point>>>().deposit();
}

interface Holder<T> {
  readonly lent: Borrowed<T>;
  readonly writable: BorrowedMut<T>;
  readonly owned: Owned<T>;
  readonly shared: Shared<T>;
}

export function markersAreCovariant(): void {
  expectAssignable<Holder<Point>>(a<Holder<Point & { y: number }>>());
  // @ts-expect-error y is missing
  expectAssignable<Holder<Point & { y: number }>>(a<Holder<Point>>());
}

type Json = null | number | string | Json[] | { [key: string]: Json };
type Sum = number | ["+", Sum, Sum];
interface Tree {
  parent?: Tree;
  children: Owned<Tree>[];
}

export function recursiveTypes(tree: Borrowed<Tree>, sum: Borrowed<Sum>): void {
  lends<Json>()(a<Json>(), a<Owned<Json>>(), a<Shared<Json>>());
  lends<Sum>()(a<Sum>(), a<Owned<Sum>>(), a<Shared<Sum>>());
  lends<Tree>()(a<Tree>(), a<Owned<Tree>>(), a<Shared<Tree>>());
  exactly<Borrowed<Tree> | undefined>()(tree.children[0].parent);
  if (typeof sum !== "number") exactly<"+">()(sum[0]);
}
