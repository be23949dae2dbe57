export type { Clone, Cloned, CloneError, OwnedFormOf, ToOwned, TryClone } from "../types/clone.js";
export type { NeedsAsyncDrop } from "../types/drop.js";
export type { Err, ErrorOf, MaybeTry, SuccessOf } from "../types/effects.js";
export type { Borrowed, BorrowedMut, Movable, Owned, Shared, Unique, Unmarked } from "../types/markers.js";
// Nobody needs to write these, but a user's declaration files may have to name them.
export type { Failure } from "../types/failure.js";
export type { BorrowedMark, BorrowedMutMark, OwnedMark, SharedMark, UniqueMark } from "../types/markers.js";
export { clone, toOwned, tryClone, tryClone as try_clone } from "./clone.js";
export { cloneFrom } from "./clone-from.js";
export { drop, dropAsync, forget } from "./drop.js";
export { borrow, borrowMut, own, share, unique } from "./markers.js";
export { all, andThen, attempt, err, isErr, map, mapErr, unwrap, unwrapOr } from "./maybe-try.js";
export * from "./containers/index.js";
export * from "./threads/index.js";
