import type { Case } from "./cases.js";
import { askPlugin } from "./plugin.js";
import { askRustc, confirm } from "./rustc.js";
import { linesOf, rewrite, type Statement } from "./twin.js";
import { compare, type Finding, type Outcome } from "./verdict.js";

export interface Trial extends Case {
  readonly reports: readonly Finding[];
  readonly outcome: Outcome;
}

export function tryCases(cases: readonly Case[]): Trial[] {
  const reports = askPlugin(cases.map(({ code }) => linesOf(code).map(({ ts }) => ts)));
  return cases.map((each, at) => ({
    ...each,
    reports: reports[at]!,
    outcome: compare(each.errors, reports[at]!),
  }));
}

/** Every function that is one statement smaller: without it, or with one of its blocks in its place. */
function smallerThan(code: Statement): Statement[] {
  const statements = new Set(linesOf(code).map(({ statement }) => statement));
  statements.delete(code);
  const hasNoJump = (body: readonly Statement[]): boolean =>
    !body.flatMap((inner) => linesOf(inner)).some(({ rs }) => /(break|continue) '/.test(rs));
  return [...statements].flatMap((target) =>
    [[], ...(target.blocks ?? []).map(({ body }) => body).filter(hasNoJump)].map((replacement) =>
      rewrite(code, (statement) => (statement === target ? replacement : undefined)),
    ),
  );
}

/** Cuts each trial down for as long as its outcome stays the same. */
export function shrink(trials: readonly Trial[]): Trial[] {
  const minimal: Trial[] = [];
  const size = ({ code }: Case): number => linesOf(code).length;
  for (let open = trials; open.length;) {
    const candidates = open.flatMap((parent) => smallerThan(parent.code).map((code) => ({ parent, code })));
    const codes = candidates.map(({ code }) => code);
    const errors = confirm(codes, askRustc(codes));
    const tried = tryCases(codes.map((code, at) => ({ code, errors: errors[at]! })));
    open = open.flatMap((parent) => {
      const [best] = tried
        .filter((each, at) => candidates[at]!.parent === parent && each.outcome === parent.outcome)
        .filter((each) => each.errors.every(({ rule }) => rule))
        .sort((one, other) => size(one) - size(other));
      if (!best) minimal.push(parent);
      return best ? [best] : [];
    });
  }
  return minimal.sort((one, other) => size(one) - size(other));
}
