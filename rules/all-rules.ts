import noEffectMismatch from "./no-effect-mismatch.js";
import noForgedOwnership from "./no-forged-ownership.js";
import noInfallibleTryClone from "./no-infallible-try-clone.js";
import noSharedMutation from "./no-shared-mutation.js";
import noUnhandledErr from "./no-unhandled-err.js";
import noUnsendable from "./no-unsendable.js";
import type { Rule } from "./rule.js";

export const RULES: readonly Rule[] = [
  noUnsendable,
  noSharedMutation,
  noForgedOwnership,
  noInfallibleTryClone,
  noEffectMismatch,
  noUnhandledErr,
];
