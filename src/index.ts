export type { Clone, Cloned, CloneError, OwnedFormOf, ToOwned, TryClone, TryCloned } from "../types/clone.js";
export type { BodyUnusable } from "../types/clone-parts.js";
export type { NeedsAsyncDrop } from "../types/drop.js";
export type { Err, ErrorOf, MappedError, MaybeTry, SuccessOf } from "../types/effects.js";
export type { Borrowed, BorrowedMut, Movable, Owned, Shared, Unique, Unmarked } from "../types/markers.js";
// Nobody needs to write these, but a user's declaration files may have to name them.
export type { ClonedNow, CloneErrorNow } from "../types/clone.js";
export type { Stepped, StepFailures, StepWaits, TryBlock } from "../types/try-block.js";
export type { Failure } from "../types/failure.js";
export type { BorrowedMark, BorrowedMutMark, OwnedMark, SharedMark, UniqueMark } from "../types/markers.js";
export { clone, toOwned, tryClone, tryClone as try_clone } from "./cloning/clone.js";
export { tryCloneAsync } from "./cloning/clone-async.js";
export { cloneFrom } from "./cloning/clone-from.js";
export { drop, dropAsync, forget } from "./drop.js";
export { borrow, borrowMut, lend, own, share, unique } from "./markers.js";
export { err } from "./err.js";
export {
  all,
  andThen,
  attempt,
  isErr,
  isOk,
  map,
  mapErr,
  match,
  orElse,
  unwrap,
  unwrapOr,
} from "./maybe-try.js";
export { step, tryBlock } from "./try-block.js";
export * from "./containers/index.js";
export * from "./threads/index.js";
