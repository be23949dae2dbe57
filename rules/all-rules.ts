import type { Rule } from "./rule.js";
import noBorrowConflict from "./no-borrow-conflict.js";
import noDanglingBorrow from "./no-dangling-borrow.js";
import noDeadlock from "./no-deadlock.js";
import noEffectMismatch from "./no-effect-mismatch.js";
import noForgedOwnership from "./no-forged-ownership.js";
import noInfallibleTryClone from "./no-infallible-try-clone.js";
import noLeakedResource from "./no-leaked-resource.js";
import noRedundantClone from "./no-redundant-clone.js";
import noSharedMutation from "./no-shared-mutation.js";
import noUnhandledErr from "./no-unhandled-err.js";
import noUnsendable from "./no-unsendable.js";
import noUseAfterMove from "./no-use-after-move.js";

export const RULES: readonly Rule[] = [
  noUseAfterMove,
  noBorrowConflict,
  noDanglingBorrow,
  noLeakedResource,
  noUnsendable,
  noSharedMutation,
  noForgedOwnership,
  noInfallibleTryClone,
  noEffectMismatch,
  noUnhandledErr,
  noDeadlock,
  noRedundantClone,
];
