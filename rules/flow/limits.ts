/** The bounds on the work done for one function. docs/architecture.md lists them. */

/** Past these three, a function is reported as too complex to check. */
export const MAX_NESTING = 500;
export const MAX_OPERATIONS = 300_000;
export const MAX_SOLVER_STEPS = 30_000_000;

/** A block is charged for the state in which it is entered, so a long one is cut before that grows far. */
export const MAX_BLOCK_LENGTH = 256;

/** Past this many cases, a `switch` stops remembering which ones did not match. */
export const MAX_DENIED_CASES = 256;

/** Past these, a helper is no longer inlined and counts as code that we cannot see. */
export const MAX_INLINE_DEPTH = 8;
export const MAX_INLINED_OPERATIONS = 300;
export const MAX_HELPER_LENGTH = 3_000;

/** The lengths, in characters, up to which a helper is inlined on weaker grounds. */
export const PLAIN_HELPER = 1_000;
export const SHORT_HELPER = 300;

/** Deeper than this, finalisers within finalisers share one copy, and nested callbacks get one run. */
export const MAX_COPY_DEPTH = 3;

/** A path of more fields than this is not followed through aliases. */
export const MAX_PATH_DEPTH = 8;
export const MAX_ALIASES = 48;
