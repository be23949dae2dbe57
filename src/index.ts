export type { Clone, Cloned, CloneError, ToOwned, TryClone } from "../types/clone.js";
export type { NeedsAsyncDrop } from "../types/drop.js";
export type { Err, ErrorOf, MaybeTry, SuccessOf } from "../types/effects.js";
export type { Borrowed, BorrowedMut, Movable, Owned, Shared, Unique, Unmarked } from "../types/markers.js";
export { clone, tryClone, tryClone as try_clone } from "./clone.js";
export { drop, dropAsync, forget } from "./drop.js";
export { borrow, borrowMut, own, share, unique } from "./markers.js";
export { all, andThen, attempt, err, isErr, map, mapErr, unwrap, unwrapOr } from "./maybe-try.js";
