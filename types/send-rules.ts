// The rules of Send and Sync for one type, a level deep. `send.ts` applies them to all that a type reaches.
import type { FailedKey } from "./failure.js";
import type { Callable, Primitive } from "./generic.js";
import type { ContentOf, HoldsKey, KindOf } from "./holder.js";
import type { OwnershipKey, Stripped, Viewed, ViewedKey } from "./markers.js";
import type { NotSendKey, NotSyncKey, Packable, PacksKey } from "./send-marks.js";

/**
 * What is asked of a type. `store`: it is Send, and fits a `Mutex`'s shared memory. `lent`: it is Send,
 * and packing takes nothing from it, because it belongs to someone else.
 */
export type Demand = "send" | "sync" | "store" | "lent";

/** A question that is still open. A refusal is a string, its reason; what is granted is `never`. */
export interface Question<T = unknown, Asked = Demand> {
  type: T;
  asked: Asked;
}

export type Ask<T, Asked> = [Asked] extends [never]
  ? never
  : 0 extends 1 & T
    ? never
    : unknown extends T
      ? "nothing is known about `unknown`"
      : T extends symbol
        ? "a symbol cannot leave its thread"
        : T extends Primitive
          ? never
          : Asked extends unknown
            ? T extends Callable
              ? "a function cannot leave its thread, nor a class with methods unless it declares [packs]()"
              : Question<T, Asked>
            : never;

/** What the answer for `T` depends on, as a union of `[step of the path, question or refusal]`. */
export type Parts<T, Asked> =
  OwnershipKey extends SymbolsOf<T>
    ? MarkedParts<T, Asked>
    : (Asked extends "sync" ? NotSyncKey : NotSendKey) extends SymbolsOf<T>
      ? Refuse<Asked extends "sync" ? "it extends NotSync" : "it extends NotSend">
      : HoldsKey extends SymbolsOf<T>
        ? Owning<Asked, ContainerParts<KindOf<T>, ContentOf<T>, Asked>>
        : PacksKey extends SymbolsOf<T>
          ? Owning<Asked, T extends Packable<infer State> ? ["[packs]()", Ask<State, Asked>] : never>
          : FailedKey extends SymbolsOf<T>
            ? ErrorParts<T["error" & keyof T], Asked>
            : BuiltInParts<T, Asked>;

/** What `attempt` caught is `unknown`. Like an error's `cause`, it is checked when it is packed. */
type ErrorParts<E, Asked> = unknown extends E ? never : [".error", Ask<E, Asked>];

type Refuse<Reason> = ["", Reason];

/** Leaves out a `symbol` index signature, which would match every mark. */
type SymbolsOf<T> = symbol extends keyof T ? never : keyof T;

type Owning<Asked, Otherwise> = Asked extends "lent"
  ? Refuse<"packing would take it from its owner: send a clone">
  : Otherwise;

type Unstorable<Asked, Otherwise> = Asked extends "store"
  ? Refuse<"it cannot be stored in the shared memory of a Mutex">
  : Otherwise;

type MarkedParts<T, Asked> = ViewedKey extends keyof T
  ? ["", Ask<Viewed<T>, Lent<Asked>>]
  : ["", Ask<Stripped<T>, "mut" extends T[OwnershipKey & keyof T] ? Lent<Asked> : Asked>];

type Lent<Asked> = Asked extends "sync" ? Asked : Asked | "lent";

type ContainerParts<Kind, Content, Asked> = Kind extends "Rc"
  ? Refuse<"an Rc stays on its thread: use Arc">
  : Kind extends "Arc" | "UniqueArc"
    ? Unstorable<Asked, [".value", Ask<Content, "send" | "sync">]>
    : Kind extends "Weak"
      ? [".upgrade()", Ask<Content, Asked>]
      : Kind extends "Mutex"
        ? Unstorable<Asked, [".value", Ask<Content, "store">]>
        : [Kind, Asked] extends ["MutexGuard", "send" | "store"]
          ? Refuse<"a MutexGuard must be released by the thread that locked it">
          : [".value", Ask<Content, WrapperDemand<Kind, Asked>>];

type WrapperDemand<Kind, Asked> = Kind extends "Cow"
  ? Asked | "sync"
  : [Kind, Asked] extends ["Exclusive", "sync"]
    ? never
    : [Kind, Asked] extends ["SyncWrapper", "sync"]
      ? "send"
      : Asked;

type BuiltInParts<T, Asked> = T extends readonly unknown[]
  ? ArrayParts<T, Asked>
  : T extends ReadonlyMap<infer Key, infer Value>
    ? Exactly<T, keyof Map<Key, Value>, [".keys()", Ask<Key, Asked>] | [".get()", Ask<Value, Asked>]>
    : T extends ReadonlySet<infer Item>
      ? Exactly<T, keyof Set<Item>, [".values()", Ask<Item, Asked>]>
      : T extends Date | RegExp
        ? Exactly<T, keyof Date | keyof RegExp, never>
        : T extends ArrayBufferLike
          ? BufferParts<T, Asked>
          : T extends ArrayBufferView
            ? Exactly<T, ViewKeys<T>, BufferParts<T["buffer"], Asked>>
            : T extends PromiseLike<unknown>
              ? Refuse<"a promise cannot leave its thread">
              : T extends TransferOnly
                ? Asked extends "sync"
                  ? Refuse<"it can be transferred, but two threads cannot hold it">
                  : Owning<Asked, Unstorable<Asked, never>>
                : T extends CopiedByPlatform
                  ? Unstorable<Asked, never>
                  : T extends { dispatchEvent: Callable }
                    ? Refuse<"a DOM node or other event target cannot leave its thread">
                    : ObjectParts<T, Asked>;

type Exactly<T, BuiltInKeys, Otherwise> = [Exclude<keyof T, BuiltInKeys | symbol>] extends [never]
  ? Otherwise
  : Refuse<"a subclass of a built-in loses its members unless it declares [packs]()">;

type ArrayParts<T extends readonly unknown[], Asked> =
  ["[number]", Ask<T[number], Asked>] | Fields<T, Exclude<keyof T, keyof unknown[] | `${number}`>, Asked>;

/** Node's `Buffer`, known by `readUInt8`, arrives as a `Buffer`. */
type ViewKeys<T> = "readUInt8" extends keyof T ? keyof T : keyof Uint8Array | keyof DataView;

type BufferParts<Buffer, Asked> = [Buffer] extends [SharedArrayBuffer]
  ? Unstorable<Asked, never>
  : Owning<Asked, never>;

/** Ports, streams and blobs are known by shape, since Node and the DOM each declare their own. */
type TransferOnly =
  | { postMessage: Callable; start: Callable; close: Callable }
  | { locked: boolean; getReader: Callable; pipeThrough: Callable }
  | { locked: boolean; getWriter: Callable; abort: Callable }
  | Instance<"OffscreenCanvas" | "ImageBitmap" | "VideoFrame" | "AudioData">;

type CopiedByPlatform =
  | { size: number; type: string; arrayBuffer: Callable; slice: Callable; stream: Callable }
  | Instance<"FileList" | "ImageData" | "CryptoKey" | "FileSystemHandle">
  | Instance<`DOM${"Point" | "Rect" | "Matrix"}ReadOnly` | "DOMQuad">;

/** The instances of a global class, or `never` where the program's types lack it. */
type Instance<Name> = Name extends keyof typeof globalThis
  ? (typeof globalThis)[Name] extends { prototype: infer Prototype }
    ? unknown extends Prototype
      ? (typeof globalThis)[Name] extends abstract new (...values: never) => infer Made
        ? Made
        : never
      : Prototype
    : never
  : never;

type ObjectParts<T, Asked> = [keyof T] extends [never]
  ? string extends T
    ? never
    : Refuse<"its members are private or unknown">
  : { [Key in keyof T]: T[Key] } extends T
    ? Fields<T, "stack" extends keyof T ? Exclude<keyof T, UnknownCause<T>> : keyof T, Asked>
    : Refuse<"a class loses its private state unless it declares [packs]()">;

/** Every `Error` has a `cause` of type `unknown`. It is checked when the error is packed. */
type UnknownCause<T> = unknown extends T["cause" & keyof T] ? "cause" : never;

type Fields<T, Keys, Asked> = Keys extends keyof T
  ? Keys extends string | number
    ? Field<T[Keys], string extends Keys ? "[string]" : `.${Keys}`, Asked>
    : SymbolField<T, Keys>
  : never;

/** Steps over a plain array, so that a chain of lists uses up no more levels than a chain of fields. */
type Field<T, Step extends string, Asked> = 0 extends 1 & T
  ? never
  : T extends readonly unknown[]
    ? keyof T extends keyof unknown[]
      ? [`${Step}[number]`, Ask<T[number], Asked>]
      : [Step, Ask<T, Asked>]
    : [Step, Ask<T, Asked>];

/** An optional member under a symbol is taken for a phantom brand. */
type SymbolField<T, Key extends keyof T> = undefined extends T[Key]
  ? never
  : Refuse<"a member under a symbol does not arrive">;
