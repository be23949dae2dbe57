import type { FileHandle } from "node:fs/promises";
import {
  Arc,
  Cow,
  drop,
  dropAsync,
  Exclusive,
  ManuallyDrop,
  Mutex,
  own,
  Rc,
  SyncWrapper,
  UniqueArc,
  Weak,
  isErr,
  err,
  clone,
  borrow,
} from "borrowck";
import type {
  Borrowed,
  BorrowedMut,
  CloneError,
  MaybeTry,
  MutexGuard,
  Owned,
  Shared,
  WouldBlock,
} from "borrowck";
import { exactly } from "./exact.js";

interface Doc {
  title: string;
  tags: string[];
}
interface Socket {
  clone(): MaybeTry<Socket, "busy">;
}
interface Link {
  next: Rc<Link> | undefined;
  previous: Weak<Rc<Link>>;
}
declare const doc: Doc;
declare const socket: Socket;
declare const file: FileHandle;

export function constructorsTakePlainAndOwnedValues(): void {
  exactly<Rc<number>>()(new Rc(5));
  const fromOwned: Rc<Doc> = new Rc(own(doc));
  const locked: Arc<Mutex<Doc>> = new Arc(new Mutex(own(doc)));
  const wider: Rc<unknown> = new Rc(doc);
  const inferred = new Rc(own(doc));
  const later: Rc<Doc> = inferred;
  const date = new Rc(new Date());
  const anything: Rc<unknown> = date;
  const dangling: Weak<Rc<Doc>> = new Weak();
  // @ts-expect-error the two are different types
  const confused: Arc<Doc> = fromOwned;
  // @ts-expect-error and so are their contents
  const wrong: Rc<string> = date;
  drop([fromOwned, locked, wider, later, anything, dangling, confused, wrong]);
}

export function countedHandles(rc: Rc<Doc>, owned: Owned<Rc<Doc>>, anything: Rc<unknown>): void {
  exactly<Borrowed<Doc>>()(rc.value);
  exactly<Rc<Doc>>()(owned.clone());
  exactly<Rc<Doc>>()(owned.move());
  exactly<Rc<Doc> | undefined>()(rc.downgrade().upgrade());
  exactly<BorrowedMut<Doc> | undefined>()(rc.getMut());
  exactly<BorrowedMut<Doc>>()(rc.makeMut());
  exactly<MaybeTry<Doc, Rc<Doc>>>()(rc.tryUnwrap());
  exactly<Doc | undefined>()(rc.intoInner());
  exactly<Doc>()(rc.unwrapOrClone());
  exactly<MaybeTry<Rc<Date>, Rc<unknown>>>()(anything.downcast(Date));
  exactly<MaybeTry<Rc<string>, Rc<unknown>>>()(anything.downcast(String));
  exactly<Rc<Link>>()(Rc.newCyclic<Link>((self) => ({ next: undefined, previous: self.clone() })));
  rc.ptrEq(owned);
  rc.equals(borrow(owned));
  // @ts-expect-error the content is shared
  rc.value.tags.push("x");
  // @ts-expect-error and cannot be replaced
  rc.value = doc;
  // @ts-expect-error the Weak is only lent
  Rc.newCyclic<Link>((self) => ({ next: undefined, previous: self }));
}

export function cloningFollowsTheContent(
  rc: Rc<Socket>,
  cow: Cow<Socket>,
  mutex: Mutex<Socket>,
  plain: Cow<Doc>,
): void {
  exactly<Rc<Socket>>()(clone(rc));
  exactly<MaybeTry<BorrowedMut<Socket>, "busy">>()(rc.makeMut());
  exactly<MaybeTry<Socket, "busy">>()(rc.unwrapOrClone());
  exactly<MaybeTry<BorrowedMut<Socket>, "busy">>()(cow.toMut());
  exactly<MaybeTry<Socket, "busy">>()(cow.intoOwned());
  exactly<MaybeTry<Cow<Socket>, "busy">>()(cow.clone());
  exactly<Promise<MaybeTry<Socket, "busy">>>()(mutex.getCloned());
  exactly<MaybeTry<ManuallyDrop<Socket>, "busy">>()(new ManuallyDrop(socket).clone());
  exactly<BorrowedMut<Doc>>()(plain.toMut());
  exactly<Cow<Doc>>()(plain.clone());
  exactly<[never]>()({} as [CloneError<{ links: Link[]; cow: Cow<Doc> }>]);
}

export function cowForms(lent: Borrowed<Doc>, span: { toOwned(): number[] }, flag: boolean): void {
  exactly<Cow<Doc>>()(Cow.borrowed(lent));
  exactly<Cow<Doc>>()(Cow.borrowed(own(doc)));
  exactly<Cow<Doc>>()(Cow.owned(doc));
  exactly<Cow<string>>()(Cow.borrowed("text"));
  exactly<Cow<number[]>>()(Cow.borrowed([1, 2]));
  exactly<number[]>()(Cow.borrowed(span).intoOwned());
  exactly<string[]>()(Cow.borrowed("abc", (text) => [...text]).intoOwned());
  exactly<MaybeTry<number, "empty">>()(
    Cow.borrowed("1", (text) => (text ? Number(text) : err("empty" as const))).intoOwned(),
  );
  const either: Cow<string, string[]> = flag ? Cow.borrowed("a", (text) => [text]) : Cow.owned(["a"]);
  // @ts-expect-error only `toMut` gives write access
  Cow.owned(doc).value.tags.push(`${either}`);
}

export async function guards(count: Mutex<number>, list: Arc<Mutex<number[]>>): Promise<number[]> {
  using counting = await count.lock({ signal: AbortSignal.timeout(1) });
  counting.value += 1;
  counting.value++;
  exactly<MaybeTry<MutexGuard<number>, WouldBlock>>()(count.tryLock());
  exactly<number>()(await count.replace(counting.value + 1));
  exactly<boolean>()(list.value.isLocked);
  exactly<number>()(await count.withLock((held) => ++held.value));
  exactly<number>()(await list.value.withLock(async (held) => held.value.push(1)));
  // @ts-expect-error the guard is only lent
  await count.withLock((held) => drop(held));
  await list.value.set([1]);
  using guard = list.value.lockSync();
  guard.value.push(1);
  guard.value = [...guard.value];
  // @ts-expect-error it may have failed
  count.tryLock().value = 1;
  return guard.value;
}

export function uniqueArcs(draft: UniqueArc<Doc>): void {
  draft.value.tags.push("x");
  exactly<Weak<Arc<Doc>>>()(draft.downgrade());
  exactly<Arc<Doc>>()(draft.intoArc());
  exactly<UniqueArc<string>>()(draft.map((value) => value.title));
  exactly<UniqueArc<string>>()(draft.tryMap((value) => value.title));
  exactly<MaybeTry<UniqueArc<Socket>, "busy">>()(draft.tryMap(() => socket.clone()));
}

export async function exclusives(
  port: Exclusive<MessagePort>,
  steps: Exclusive<Generator<number, void>>,
): Promise<void> {
  exactly<Borrowed<Doc>>()(new Exclusive(doc).asRef());
  exactly<Exclusive<Doc>>()(new Exclusive(doc).clone());
  exactly<number>()(new Exclusive((n: number) => n + 1).call(1));
  exactly<number>()(await new Exclusive(Promise.resolve(1)));
  exactly<Exclusive<MessagePort>>()(await Promise.resolve(port));
  exactly<IteratorResult<number, void>>()(steps.resume());
  Exclusive.fromMut(doc).getMut().tags.push("x");
  // @ts-expect-error a port is not Sync
  port.asRef();
  // @ts-expect-error so there is no shared access to clone through
  port.clone();
  // @ts-expect-error it is no function
  port.call();
  // @ts-expect-error it shows nothing, so it compares nothing
  new SyncWrapper(1).equals(new SyncWrapper(1));
}

interface Everything {
  rc: Rc<Doc>;
  arc: Arc<Doc>;
  weak: Weak<Rc<Doc>>;
  cow: Cow<Doc>;
  draft: UniqueArc<Doc>;
  manual: ManuallyDrop<Doc>;
  exclusive: Exclusive<() => void>;
  steps: Exclusive<Generator<number>>;
  pending: Exclusive<Promise<number>>;
  wrapper: SyncWrapper<Doc>;
  mutex: Mutex<Doc>;
  guard: MutexGuard<Doc>;
}

export async function borrowsCannotMutateOrConsume(
  deep: Borrowed<{ all: Map<string, Everything[]> }>,
  shared: Shared<Everything>,
): Promise<void> {
  const all = deep.all.get("key")![0]!;
  exactly<Rc<Doc>>()(all.rc.clone());
  exactly<Rc<Doc> | undefined>()(all.weak.upgrade());
  exactly<MutexGuard<Doc>>()(await all.mutex.lock());
  exactly<MutexGuard<Doc>>()(shared.mutex.lockSync());
  all.rc.equals(all.rc);
  // @ts-expect-error needs exclusive access
  all.rc.getMut();
  // @ts-expect-error needs exclusive access
  all.rc.makeMut();
  // @ts-expect-error needs exclusive access
  all.rc.tryUnwrap();
  // @ts-expect-error needs exclusive access
  all.rc.intoInner();
  // @ts-expect-error needs exclusive access
  all.rc.unwrapOrClone();
  // @ts-expect-error needs exclusive access
  all.rc.intoRaw();
  // @ts-expect-error needs exclusive access
  all.rc.downcast(Date);
  // @ts-expect-error needs exclusive access
  all.rc.move();
  // @ts-expect-error needs exclusive access
  all.rc[Symbol.dispose]();
  // @ts-expect-error needs exclusive access
  all.rc[Symbol.asyncDispose]();
  // @ts-expect-error needs exclusive access
  all.arc.getMut();
  // @ts-expect-error needs exclusive access
  all.arc.downcast(Date);
  // @ts-expect-error needs exclusive access
  all.weak.move();
  // @ts-expect-error needs exclusive access
  all.cow.toMut();
  // @ts-expect-error needs exclusive access
  all.cow.intoOwned();
  // @ts-expect-error needs exclusive access
  all.draft.value.tags.push("x");
  // @ts-expect-error needs exclusive access
  all.draft.value = doc;
  // @ts-expect-error needs exclusive access
  all.draft.intoArc();
  // @ts-expect-error needs exclusive access
  all.draft.map(String);
  // @ts-expect-error needs exclusive access
  all.draft.tryMap(String);
  // @ts-expect-error needs exclusive access
  all.manual.value.title = "";
  // @ts-expect-error needs exclusive access
  all.manual.take();
  // @ts-expect-error needs exclusive access
  all.manual.intoInner();
  // @ts-expect-error needs exclusive access
  all.manual.drop();
  // @ts-expect-error needs exclusive access
  all.manual.dropAsync();
  // @ts-expect-error needs exclusive access
  all.exclusive.getMut();
  // @ts-expect-error needs exclusive access
  all.exclusive.intoInner();
  // @ts-expect-error needs exclusive access
  all.exclusive.call();
  // @ts-expect-error needs exclusive access
  all.steps.resume();
  // @ts-expect-error needs exclusive access
  await all.pending;
  // @ts-expect-error needs exclusive access
  all.wrapper.getMut();
  // @ts-expect-error needs exclusive access
  all.wrapper.intoInner();
  // @ts-expect-error needs exclusive access
  all.mutex.getMut();
  // @ts-expect-error needs exclusive access
  all.mutex.intoInner();
  // @ts-expect-error needs exclusive access
  all.guard.value.tags.push("x");
  // @ts-expect-error needs exclusive access
  all.guard[Symbol.dispose]();
  // @ts-expect-error needs exclusive access
  shared.rc.makeMut();
  // @ts-expect-error needs exclusive access
  shared.mutex.getMut();
  // @ts-expect-error needs exclusive access
  drop(all.rc);
}

export async function asyncContentNeedsAwaitUsing(link: Link): Promise<void> {
  await using log = new Rc(file);
  await using second = log.clone();
  await second.value.write("line");
  using weak = log.downgrade();
  using chain = new Rc(link);
  using manual = new Rc(new ManuallyDrop(file));
  using guard = await new Mutex(file).lock();
  await dropAsync([weak.upgrade(), chain.clone(), manual.clone(), guard.move()]);
  drop(new ManuallyDrop(file));
  // @ts-expect-error a file closes asynchronously
  using direct = new Rc(file);
  // @ts-expect-error at any depth
  using nested = new Arc(new Mutex({ files: [file] }));
  // @ts-expect-error in any container
  using cow = Cow.owned(file);
  // @ts-expect-error by any means
  drop({ direct, nested, cow });
  // @ts-expect-error even by hand
  new ManuallyDrop(file).drop();
  // @ts-expect-error and this one is never disposable
  using never = new ManuallyDrop(doc);
  never.take();
}

export async function genericCode<T>(value: T, lent: Borrowed<Rc<T>>): Promise<T | undefined> {
  using rc = new Rc(value);
  using other = lent.clone();
  using shared = new Arc(new Mutex(value));
  using cow = Cow.owned(value);
  using guard = await shared.value.lock();
  guard.value = value;
  const unwrapped = other.move().tryUnwrap();
  if (!isErr(unwrapped)) return unwrapped;
  cow.toMut();
  new Mutex(value).getMut();
  return rc.move().intoInner();
}
