// Clones that wait, that the platform refuses, and that do not exist.
import { clone, step, toOwned, tryBlock, tryClone, tryCloneAsync } from "borrowck";
import type {
  Arc,
  BodyUnusable,
  Borrowed,
  CloneError,
  Cow,
  Err,
  ManuallyDrop,
  MaybeTry,
  Mutex,
  MutexGuard,
  Rc,
  SyncWrapper,
  UniqueArc,
} from "borrowck";
import { expectAssignable } from "tsd";
import { a, exactly } from "./exact.js";

interface Socket {
  clone(): MaybeTry<Socket, "busy">;
}
interface Remote {
  tryClone(): Promise<MaybeTry<Remote, "gone">>;
}
interface Session {
  clone(): Promise<Session>;
}
interface Query extends PromiseLike<string[]> {
  clone(): Query;
}

export function aPromiseIsNeverTypedAsAValue(): void {
  exactly<"gone" | "busy">()(a<CloneError<{ files: Remote[]; socket: Socket }>>());
  exactly<Promise<MaybeTry<Remote, "gone">>>()(tryClone(a<Remote>()));
  exactly<Promise<MaybeTry<Remote, "gone">>>()(tryClone(a<Borrowed<Remote>>()));
  exactly<Promise<Session> | undefined>()(clone(a<Session | undefined>()));
  exactly<Promise<Session>>()(toOwned(a<Session>()));
  exactly<Promise<MaybeTry<Remote[], "gone">>>()(tryCloneAsync(a<Borrowed<Remote[]>>()));
  exactly<Promise<{ session: Session }>>()(tryCloneAsync({ session: a<Session>() }));
  exactly<Promise<MaybeTry<Remote[], "gone">>>()(a<Mutex<Remote[]>>().getCloned());
  exactly<Query[]>()(clone([a<Query>()]));
  // @ts-expect-error a member has to be awaited
  clone({ session: a<Session>() });
  // @ts-expect-error at any depth
  tryClone(a<Map<string, { files: Remote[] }>>());
  // @ts-expect-error and through a container
  tryClone(a<Cow<Remote>>());
  // @ts-expect-error whose methods cannot wait
  a<Rc<Session>>().makeMut();
  // @ts-expect-error likewise
  a<Cow<Session>>().toMut();
}

class Buffered<Reader> {
  constructor(readonly reader: Reader) {}
  tryClone() {
    const { reader } = this;
    return tryBlock(function* () {
      return new Buffered(yield* step(tryClone(reader)));
    });
  }
}

export async function oneWrapperServesAllThree(): Promise<void> {
  exactly<Buffered<string>>()(a<Buffered<string>>().tryClone());
  exactly<MaybeTry<Buffered<Socket>, "busy">>()(a<Buffered<Socket>>().tryClone());
  exactly<MaybeTry<Buffered<Remote>, "gone">>()(await a<Buffered<Remote>>().tryClone());
  exactly<Buffered<string>[]>()(clone(a<Buffered<string>[]>()));
  exactly<MaybeTry<Buffered<Remote>[], "gone">>()(await tryCloneAsync(a<Buffered<Remote>[]>()));
  // @ts-expect-error it has to be awaited
  expectAssignable<MaybeTry<Buffered<Remote>, "gone">>(a<Buffered<Remote>>().tryClone());
  // @ts-expect-error also as a member
  tryClone([a<Buffered<Remote>>()]);
}

export function bodies(reply: Response): void {
  exactly<MaybeTry<Response, BodyUnusable>>()(tryClone(reply));
  exactly<BodyUnusable>()(a<CloneError<{ retries: Request[] }>>());
  exactly<Response>()(clone(reply));
  exactly<{ reply: Response }>()(clone({ reply }));
  // @ts-expect-error the socket can still fail
  clone({ reply, socket: a<Socket>() });
  // @ts-expect-error and so can anything else that fails with a TypeError
  clone(a<{ clone(): MaybeTry<1, TypeError> }>());
}

export function failuresAndNamedMembers(): void {
  exactly<Err<string>[]>()(clone(a<Err<string>[]>()));
  exactly<"busy">()(a<CloneError<Err<Socket>>>());
  exactly<"busy">()(a<CloneError<number[] & { source: Socket }>>());
}

export function containersWithoutAClone(): void {
  clone({ hits: a<Arc<Mutex<number>>>() });
  a<Cow<number, Mutex<number>>>().intoOwned();
  // @ts-expect-error a Mutex has no clone
  clone(a<Mutex<number>>());
  // @ts-expect-error at any depth
  tryClone(a<Borrowed<{ locks: Mutex<number>[] }>>());
  // @ts-expect-error however long one waits
  void tryCloneAsync([a<MutexGuard<number>>()]);
  // @ts-expect-error nor has this
  clone(a<Cow<SyncWrapper<number>>>());
  // @ts-expect-error nor this
  a<Rc<UniqueArc<number>>>().unwrapOrClone();
  // @ts-expect-error by any method
  a<Arc<Mutex<number>>>().makeMut();
  // @ts-expect-error by any method
  a<Cow<Mutex<number>>>().intoOwned();
  // @ts-expect-error by any method
  a<ManuallyDrop<Mutex<number>>>().clone();
  // @ts-expect-error by any method
  void a<Mutex<{ inner: Mutex<number> }>>().getCloned();
}
