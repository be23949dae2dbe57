import { generate } from "./generate.js";
import type { Random } from "./random.js";
import { askRustc, confirm } from "./rustc.js";
import { type Statement, withoutLines } from "./twin.js";
import type { Finding } from "./verdict.js";

export interface Case {
  readonly code: Statement;
  readonly errors: readonly Finding[];
}

/**
 * Random functions with rustc's verdicts. Most start with several errors, and lose faulty statements until
 * none, one or a few are left. An accepted function is thus a near miss, and a rejected one has a clear cause.
 */
export function makeCases(random: Random, count: number): Case[] {
  const cases: Case[] = [];
  let drafts = Array.from({ length: count }, () => ({
    code: generate(random),
    allowed: random.pick([0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 3])!,
  }));
  while (drafts.length) {
    const codes = drafts.map(({ code }) => code);
    const isDone = (errors: Finding[], at: number): boolean =>
      errors.length <= drafts[at]!.allowed && errors.every(({ rule }) => rule);
    const first = askRustc(codes);
    const confirmed = confirm(
      codes,
      first.map((errors, at) => (isDone(errors, at) ? errors : [])),
    );
    drafts = drafts.flatMap(({ code, allowed }, at) => {
      const errors = isDone(first[at]!, at) ? confirmed[at]! : first[at]!;
      if (isDone(errors, at)) {
        cases.push({ code, errors });
        return [];
      }
      // Conflicts are rarer than moves, so they are kept first.
      const reportable = errors.filter(({ rule }) => rule);
      const conflicts = reportable.filter(({ rule }) => rule === "no-borrow-conflict");
      const kept = allowed ? random.pick(conflicts.length ? conflicts : reportable) : undefined;
      const faulty = errors.filter((error) => error !== kept).map(({ line }) => line);
      return [{ code: withoutLines(code, faulty), allowed }];
    });
  }
  return cases;
}
