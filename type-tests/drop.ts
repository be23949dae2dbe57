import { drop, dropAsync, forget, own } from "borrowck";
import type { Borrowed, BorrowedMut, Err, NeedsAsyncDrop, Owned, Rc, Shared } from "borrowck";
import { expectType } from "tsd";
import { a, exactly } from "./exact.js";

interface Tree<T> {
  item: T;
  children: Tree<T>[];
}
declare class Keeper {
  private kept: unknown;
  get file(): AsyncDisposable;
}

export function whatCanBeDropped<T>(generic: T, owned: Owned<T>): void {
  drop(own({ n: 1 }));
  drop(3);
  drop(undefined);
  drop(a<unknown>());
  drop(a<Tree<Disposable> | undefined>());
  drop(a<Disposable & AsyncDisposable>());
  drop(a<HTMLElement>());
  drop(a<Keeper>());
  drop(generic);
  drop(owned);
  drop([generic]);
  drop({ owned });
  forget(owned);
  forget(a<AsyncDisposable>());
  expectType<Promise<void>>(dropAsync(a<Tree<AsyncDisposable>>()));
}

export function onlyAnOwnerDrops(): void {
  // @ts-expect-error borrowed
  drop(a<Borrowed<{ n: number }>>());
  // @ts-expect-error borrowed
  drop(a<BorrowedMut<Disposable>>());
  // @ts-expect-error others hold it
  void dropAsync(a<Shared<{ n: number }>>());
  // @ts-expect-error borrowed
  forget(a<Borrowed<number[]>>());
}

export function asyncDestructorsAreNeverSkipped(): void {
  exactly<true>()(a<NeedsAsyncDrop<Map<string, Tree<AsyncDisposable>>>>());
  exactly<false>()(a<NeedsAsyncDrop<Disposable & { inner: AsyncDisposable }>>());
  exactly<true>()(a<NeedsAsyncDrop<Err<AsyncDisposable>>>());
  exactly<true>()(a<NeedsAsyncDrop<Rc<Err<AsyncDisposable>>>>());
  exactly<false>()(a<NeedsAsyncDrop<Err<Disposable>>>());
  // @ts-expect-error needs dropAsync
  drop(a<AsyncDisposable>());
  // @ts-expect-error at any depth
  drop(own({ logs: [a<AsyncDisposable | undefined>()] }));
}
