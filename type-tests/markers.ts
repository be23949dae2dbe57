import { borrow, borrowMut, lend, own, share, unique } from "borrowck";
import type { Borrowed, BorrowedMut, Movable, Owned, Shared, Unique, Unmarked } from "borrowck";
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import { a, exactly } from "./exact.js";

interface Doc {
  title: string;
  tags: string[];
}
interface Point {
  x: number;
}

export function whatEachMarkerAccepts(): void {
  expectAssignable<Owned<Point>>(a<Unique<Point>>());
  expectAssignable<Point>(a<Owned<Point>>());
  expectAssignable<Point>(a<BorrowedMut<Point>>());
  expectAssignable<BorrowedMut<Point>>(a<Point | Owned<Point> | Unique<Point>>());
  expectAssignable<Borrowed<Doc>>(a<Doc>());
  expectAssignable<Borrowed<Doc>>(a<Owned<Doc>>());
  expectAssignable<Borrowed<Doc>>(a<Unique<Doc>>());
  expectAssignable<Borrowed<Doc>>(a<Shared<Doc>>());
  expectAssignable<Borrowed<Doc>>(a<BorrowedMut<Doc>>());
  expectAssignable<Borrowed<Doc>>({ title: "", tags: [] });
  expectAssignable<Borrowed<Point>>(a<Borrowed<Point & { y: number }>>());
  expectNotAssignable<Owned<Point>>(a<Point>());
  // @ts-expect-error a loan is not ownership
  expectAssignable<Owned<Point>>(a<BorrowedMut<Point>>());
  // @ts-expect-error not even a loan of something owned
  expectAssignable<Owned<Point>>(a<BorrowedMut<Owned<Point>>>());
  // @ts-expect-error likewise
  expectAssignable<Owned<Point>>(a<Borrowed<Owned<Point>>>());
  // @ts-expect-error others read it
  expectAssignable<Owned<Point>>(a<Shared<Point>>());
  // @ts-expect-error others may refer to it
  expectAssignable<Unique<Point>>(a<Owned<Point>>());
  // @ts-expect-error its owner can still write
  expectAssignable<Shared<Point>>(a<Unique<Point>>());
  // @ts-expect-error a loan ends
  expectAssignable<Shared<Point>>(a<Borrowed<Point>>());
  // @ts-expect-error anybody can write it
  expectAssignable<Shared<Point>>(a<Point>());
  // @ts-expect-error read-only
  expectAssignable<BorrowedMut<Point>>(a<Borrowed<Point>>());
  // @ts-expect-error read-only
  expectAssignable<BorrowedMut<Point>>(a<Shared<Point>>());
}

export function makers(doc: Doc, owned: Owned<Doc>): void {
  expectType<Owned<Doc>>(own(doc));
  exactly<Owned<Doc>>()(own(owned));
  exactly<Unique<Doc>>()(unique(doc));
  exactly<Shared<Doc>>()(share(unique(doc)));
  exactly<Borrowed<Doc>>()(borrow(owned));
  exactly<Borrowed<Doc>>()(borrow(borrow(doc)));
  exactly<Borrowed<Doc>>()(borrow(borrowMut(doc)));
  exactly<BorrowedMut<Doc>>()(borrowMut(owned));
  exactly<BorrowedMut<Doc>>()(borrowMut(borrowMut(doc)));
  exactly<Doc>()(a<Unmarked<Unique<Doc>>>());
  expectAssignable<Owned<Doc>>(own({ title: "", tags: [] }));
  expectAssignable<Shared<Doc>>(share(unique({ title: "", tags: [] })));
  expectAssignable<Shared<Doc>>(share<Doc>(unique({ title: "", tags: [] })));
  expectAssignable<Owned<{ kind: "a" | "b" }>>(own({ kind: "a" }));
  expectAssignable<Owned<[number, string]>>(own([1, "a"]));
  own({ count: 0 }).count = 1;
  expectAssignable<Borrowed<Doc | Point>>(borrow(a<Owned<Doc> | Owned<Point>>()));
  // @ts-expect-error a borrow cannot be claimed
  own(borrow(doc));
  // @ts-expect-error nor a writable one
  own(borrowMut(doc));
  // @ts-expect-error nor a shared value
  unique(a<Shared<Point>>());
  // @ts-expect-error a read-only loan does not become writable
  borrowMut(a<Borrowed<Point>>());
  // @ts-expect-error nor does a shared value
  borrowMut(a<Shared<Point>>());
  // @ts-expect-error only a unique value can be shared
  share(owned);
  // @ts-expect-error a loan cannot be given away
  expectAssignable<Owned<Doc>>(borrowMut(owned));
}

export function primitivesAndUnions(counter: BorrowedMut<number>, maybe: Doc | undefined): void {
  exactly<number>()(counter);
  exactly<string | undefined>()(a<Borrowed<string | undefined>>());
  exactly<number>()(a<Borrowed<Owned<number>>>());
  exactly<boolean>()(a<Shared<boolean>>());
  exactly<unknown>()(a<Borrowed<unknown>>());
  exactly<unknown>()(a<BorrowedMut<unknown>>());
  exactly<never>()(a<Borrowed<never>>());
  expectAssignable<Owned<number>>(own(3));
  expectAssignable<Owned<Doc | undefined>>(undefined);
  expectAssignable<Owned<Doc> | undefined>(own(maybe));
  expectAssignable<Borrowed<Doc | null>>(null);
  expectAssignable<BorrowedMut<Doc> | undefined>(borrowMut(maybe));
  expectAssignable<Borrowed<object>>(a<Doc>());
  expectAssignable<Borrowed<{ x?: number }>>({});
  own(a<unknown>());
  own(a<string | Doc>());
  // @ts-expect-error it may still be absent
  expectAssignable<Doc>(own(maybe));
  // @ts-expect-error one member is a borrow
  own(a<Borrowed<Doc> | undefined>());
}

export function genericCode<T, D extends Doc>(plain: T, owned: Owned<T>, fresh: Unique<T>, doc: D): void {
  expectAssignable<Borrowed<T>>(plain);
  expectAssignable<Borrowed<T>>(owned);
  expectAssignable<Borrowed<T>>(borrow(owned));
  expectAssignable<Borrowed<T>>(borrowMut(owned));
  expectAssignable<Borrowed<T>>(share(fresh));
  expectAssignable<Borrowed<T>>(a<Shared<T>>());
  expectAssignable<Borrowed<T>>(a<Borrowed<Owned<T>>>());
  expectAssignable<Borrowed<T[]>>([plain]);
  expectAssignable<Borrowed<{ item: T }>>({ item: plain });
  expectAssignable<Borrowed<T> | undefined>(a<Borrowed<T[]>>()[0]);
  expectAssignable<Shared<T>>(share(fresh));
  expectAssignable<BorrowedMut<T>>(plain);
  expectAssignable<BorrowedMut<T>>(borrowMut(owned));
  expectAssignable<T>(borrowMut(plain));
  expectAssignable<Owned<T>>(own(plain));
  expectAssignable<Owned<T>>(fresh);
  expectAssignable<Movable<T>>(owned);
  expectAssignable<string>(borrow(doc).title);
  borrowMut(doc).tags.push("new");
  own(doc).tags.push("new");
  // @ts-expect-error read-only
  borrow(doc).tags.push("new");
  // @ts-expect-error read-only
  a<Borrowed<D>>().title = "";
  // @ts-expect-error nobody has claimed it
  expectAssignable<Owned<T>>(plain);
  // @ts-expect-error a loan is not ownership
  expectAssignable<Owned<T>>(borrow(owned));
  // @ts-expect-error likewise
  expectAssignable<Owned<T>>(borrowMut(owned));
  // @ts-expect-error read-only
  expectAssignable<BorrowedMut<T>>(borrow(plain));
  // @ts-expect-error anybody can write it
  expectAssignable<Shared<T>>(plain);
}

export function lending<T>(generic: Borrowed<T>): T {
  exactly<Doc>()(lend(a<Borrowed<Doc>>()));
  exactly<string[]>()(lend(a<Shared<Doc>>().tags));
  exactly<Uint8Array | undefined>()(lend(a<Borrowed<Uint8Array> | undefined>()));
  exactly<Doc>()(lend(a<Doc>()));
  // @ts-expect-error lending is not giving
  expectAssignable<Owned<Doc>>(lend(a<Borrowed<Owned<Doc>>>()));
  return lend(generic);
}

declare function first<T>(list: Borrowed<T[]>): Borrowed<T>;
declare function last<T>(list: BorrowedMut<T[]>): BorrowedMut<T>;
declare function pass<T>(value: Owned<T>): Owned<T>;
declare function look<T>(value: Borrowed<T>): Borrowed<T>;

export function inference(docs: Doc[]): void {
  exactly<Borrowed<Doc>>()(first(docs));
  exactly<Borrowed<Doc>>()(first(own(docs)));
  exactly<Borrowed<Doc>>()(first(borrow(docs)));
  exactly<BorrowedMut<Doc>>()(last(own(docs)));
  exactly<Owned<Doc[]>>()(pass(own(docs)));
  exactly<Borrowed<Doc[]>>()(look(own(docs)));
  expectAssignable<Borrowed<Doc>[]>(docs.map(borrow));
}
