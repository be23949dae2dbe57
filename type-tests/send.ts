import type { Blob as NodeBlob } from "node:buffer";
import type { ReadableStream as NodeStream } from "node:stream/web";
import { type MessagePort as NodePort, Worker as NodeWorker } from "node:worker_threads";
import { own, pack, packs, send, unpack } from "borrowck";
import type {
  Arc,
  Borrowed,
  BorrowedMut,
  Cow,
  Err,
  Exclusive,
  IsSend,
  IsSync,
  ManuallyDrop,
  Mutex,
  MutexGuard,
  NotSend,
  NotSync,
  Owned,
  Rc,
  Send,
  Shared,
  Sync,
  SyncWrapper,
  Unique,
  UniqueArc,
  Weak,
} from "borrowck";

type Both = [send: true, sync: true];
type SendOnly = [send: true, sync: false];
type SyncOnly = [send: false, sync: true];
type Neither = [send: false, sync: false];
/** `true` if every type in `Types` is `Expected`, and otherwise the ones that are not. */
type Each<Types extends unknown[], Expected> = {
  [At in keyof Types]: [IsSend<Types[At]>, IsSync<Types[At]>] extends Expected ? true : { wrong: Types[At] };
}[number];
declare function holds<Verdict extends true>(): Verdict;

interface Doc {
  title: string;
  tags: readonly string[];
  at?: Date;
}
interface Tree {
  value: number;
  children: Tree[];
  parent?: Tree;
}
interface Gadget {
  self: Weak<Arc<Gadget>>;
  hits: Mutex<number>;
}
type Json = null | string | number | boolean | Json[] | { [key: string]: Json };
interface Pinned extends NotSend {
  index: number;
}
interface Ticket extends NotSync {
  serial: number;
}
declare const brand: unique symbol;
declare class Point {
  x: number;
}
declare class Greeter {
  greet(): string;
}
declare class Secret {
  private key;
  name: string;
}
declare class Hidden {
  private key;
}
declare class IoError extends Error {
  code: number;
}
declare class Registry extends Map<string, number> {
  lookup(): number;
}
declare class Packs<State> {
  private state;
  [packs](): State;
  method(): void;
}
type Callback = () => void;

// Plain data, and built-ins that structured clone keeps.
holds<
  Each<[number, string, bigint, boolean, null, undefined, void, never, string & { [brand]: true }], Both>
>();
holds<Each<[Doc, Tree, Json, Point, [Doc, number?], Record<string, Doc>, Record<string, never>], Both>>();
holds<
  Each<
    [Date, RegExp, Error, IoError, Map<string, Doc>, ReadonlySet<Doc>, RegExpMatchArray, Err<string>],
    Both
  >
>();
holds<
  Each<
    [
      ArrayBuffer,
      SharedArrayBuffer,
      Uint8Array,
      Float64Array,
      DataView,
      Buffer,
      Blob,
      NodeBlob,
      File,
      ImageData,
      DOMRect,
    ],
    Both
  >
>();

// Transfer-only objects.
holds<
  Each<
    [
      MessagePort,
      NodePort,
      ReadableStream<string>,
      NodeStream,
      WritableStream,
      TransformStream,
      OffscreenCanvas,
      { ports: MessagePort[] },
    ],
    SendOnly
  >
>();

// What stays, unless a class declares how it is packed.
holds<
  Each<
    [
      Callback,
      symbol,
      Promise<number>,
      URL,
      Greeter,
      Secret,
      Hidden,
      Registry,
      WeakMap<object, 1>,
      unknown,
      object,
    ],
    Neither
  >
>();
holds<
  Each<
    [
      HTMLElement,
      Window,
      Response,
      Worker,
      AbortSignal,
      { [brand]: number },
      { name: string; message: string; f(): void },
    ],
    Neither
  >
>();
holds<
  Each<
    [
      { id: number } | { id: number; f: Callback },
      Map<string, Callback>,
      Set<symbol>,
      [1, Callback],
      { f?: Callback },
      { a: { b: Callback[][][][][] }[] },
    ],
    Neither
  >
>();
holds<
  Each<[{ [key: string]: Callback }, number[] & { f: Callback }, Err<Callback>, { data: unknown }], Neither>
>();
holds<Each<[Packs<Doc>, Packs<Arc<Mutex<number>>>], Both>>();
holds<Each<[Packs<MessagePort>], SendOnly>>();
holds<Each<[Packs<Callback>], Neither>>();

// A failure is as its error; what `attempt` caught is checked when it is packed.
holds<Each<[Err<unknown>, Err<Arc<Doc>>, Borrowed<Err<Doc>>], Both>>();
holds<Each<[Err<Rc<Doc>>, Err<{ data: unknown }>, { id: number } & Disposable], Neither>>();

// Opting out.
holds<Each<[Pinned, { inner: Pinned[] }], SyncOnly>>();
holds<Each<[Ticket, Map<string, Ticket>], SendOnly>>();

// Counted handles.
holds<Each<[Rc<number>, Weak<Rc<number>>, { deep: [Rc<Doc>] }], Neither>>();
holds<
  Each<
    [Arc<Doc>, Weak<Arc<Doc>>, UniqueArc<Doc>, Arc<Gadget>, Arc<Mutex<Ticket>>, Arc<Exclusive<MessagePort>>],
    Both
  >
>();
holds<Each<[Arc<Ticket>, Weak<Arc<Ticket>>, UniqueArc<Ticket>, Arc<MessagePort>], Neither>>();
holds<
  Each<
    [Arc<Pinned>, Weak<Arc<Pinned>>, UniqueArc<Pinned>, Arc<Rc<number>>, Arc<Exclusive<Callback>>],
    Neither
  >
>();

// Cow.
holds<Each<[Cow<Doc>], Both>>();
holds<Each<[Cow<Pinned>], SyncOnly>>();
holds<Each<[Cow<Ticket>, Cow<Callback>], Neither>>();

// As their content.
holds<
  Each<[Unique<Doc>, Owned<Doc>, ManuallyDrop<Doc>, Owned<Arc<Doc>>, Owned<Uint8Array>, Owned<Doc[]>], Both>
>();
holds<Each<[Unique<MessagePort>, Owned<MessagePort>, ManuallyDrop<MessagePort>], SendOnly>>();
holds<Each<[Unique<Pinned>, Owned<Pinned>, ManuallyDrop<Pinned>], SyncOnly>>();
holds<Each<[Unique<Greeter>, Owned<Rc<Doc>>, ManuallyDrop<Callback>], Neither>>();

// The wrappers that make a value Sync.
holds<Each<[Exclusive<Doc>, Exclusive<MessagePort>, SyncWrapper<Doc>, SyncWrapper<MessagePort>], Both>>();
holds<Each<[Exclusive<Callback>, Exclusive<Rc<Doc>>, Exclusive<Pinned>], SyncOnly>>();
holds<Each<[SyncWrapper<Callback>, SyncWrapper<Pinned>], Neither>>();

// Mutex and its guard.
holds<
  Each<
    [
      Mutex<Doc>,
      Mutex<Tree>,
      Mutex<Ticket>,
      Mutex<Map<string, Uint8Array>>,
      Mutex<Packs<Doc>[]>,
      Mutex<Cow<Doc>>,
    ],
    Both
  >
>();
holds<
  Each<
    [Mutex<Callback>, Mutex<Pinned>, Mutex<MessagePort>, Mutex<Blob>, Mutex<Exclusive<MessagePort>>],
    Neither
  >
>();
holds<
  Each<
    [
      Mutex<Arc<1>>,
      Mutex<Weak<Arc<1>>>,
      Mutex<Mutex<1>>,
      Mutex<SharedArrayBuffer>,
      Mutex<Int32Array<SharedArrayBuffer>>,
    ],
    Neither
  >
>();
holds<Each<[MutexGuard<Doc>], SyncOnly>>();
holds<Each<[MutexGuard<Ticket>], Neither>>();

// What belongs to someone else may be copied, but nothing may be taken from it.
holds<Each<[Borrowed<Doc>, Shared<Tree>, BorrowedMut<Doc>, Shared<Map<string, Date>>], Both>>();
holds<Each<[Borrowed<Arc<Doc>>, Shared<{ bytes: Uint8Array }>, BorrowedMut<ArrayBuffer>], SyncOnly>>();

export function nothingIsTakenFromAGuard(
  guard: MutexGuard<{ bytes: Uint8Array }>,
  text: MutexGuard<Doc>,
): void {
  pack(text.value);
  // @ts-expect-error the bytes would be transferred
  pack(guard.value);
  // @ts-expect-error also inside a message
  pack({ content: guard.value });
}

export function post<T>(port: MessagePort, value: Send<T>): T {
  send(port, value);
  pack(value);
  return value;
}

declare function publish<T>(value: Sync<T>): void;

export function bounds(
  port: MessagePort,
  nodePort: NodePort,
  worker: Worker,
  doc: Doc,
  rc: Rc<Doc>,
  either: Doc | Callback,
  arc: Arc<Doc>,
): Arc<Doc> {
  send(nodePort, { doc, port });
  send(worker, own(doc));
  post(port, [1, "two"]);
  send(port, JSON.parse("1"));
  send<Doc>(port, { title: "", tags: [] });
  publish(doc);
  const { message, transfer } = pack({ arc, port });
  port.postMessage(message, transfer);
  worker.postMessage(message, { transfer });
  new NodeWorker("worker.js", { workerData: message, transferList: transfer });
  // @ts-expect-error an Rc stays
  post(port, { rc });
  // @ts-expect-error one member of the union stays
  pack(either);
  // @ts-expect-error so does a method
  pack({ run() {} });
  // @ts-expect-error a port has one holder
  publish({ port });
  return unpack(message).arc;
}

export function unboundedGenericsAreRefused<T>(value: T, data: unknown): T {
  // @ts-expect-error nothing says that T is Send
  pack(value);
  return unpack<T>(data);
}
