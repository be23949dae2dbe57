/** The bounds on the work done for one function. docs/architecture.md lists them. */

/** Past these three, a function is reported as too complex to check. */
export const MAX_NESTING = 500;
export const MAX_OPERATIONS = 300_000;
export const MAX_SOLVER_STEPS = 30_000_000;

/** Past these, a helper is no longer inlined and counts as code that we cannot see. */
export const MAX_INLINE_DEPTH = 8;
export const MAX_INLINED_OPERATIONS = 1_500;
export const MAX_HELPER_LENGTH = 8_000;

/** Deeper than this, finalisers within finalisers share one copy, and nested callbacks get one run. */
export const MAX_COPY_DEPTH = 3;

/** A path of more fields than this is not followed through aliases. */
export const MAX_PATH_DEPTH = 8;
export const MAX_ALIASES = 48;
