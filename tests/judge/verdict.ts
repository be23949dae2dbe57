export const RULES = ["no-use-after-move", "no-borrow-conflict"] as const;

export interface Finding {
  /** Counted from 0, the function's first line. */
  readonly line: number;
  /** None for an error of rustc's that the plugin is not asked to report. */
  readonly rule: string | undefined;
  /** rustc's error code, or the plugin's message. */
  readonly detail: string;
  /** rustc may have chosen this among several uses, and removing its statement would remove them too. */
  readonly orElsewhere?: boolean;
}

export type Outcome = "agreed" | "agreed in part" | "false alarm" | "miss" | "wrong site";

/**
 * Both tools report one error per cause, but may group the uses of a moved value differently. So once they
 * share a line and a rule, further differences are counted but are no disagreement.
 */
export function compare(rustc: readonly Finding[], plugin: readonly Finding[]): Outcome {
  if (!rustc.length) return plugin.length ? "false alarm" : "agreed";
  if (!plugin.length) return "miss";
  const isIn = (others: readonly Finding[]) => (one: Finding) =>
    others.some(({ line, rule }) => line === one.line && rule === one.rule);
  if (rustc.every(isIn(plugin)) && plugin.every(isIn(rustc))) return "agreed";
  const isElsewhere = (one: Finding): boolean =>
    !!one.orElsewhere && plugin.some(({ rule }) => rule === one.rule);
  return rustc.some(isIn(plugin)) || rustc.some(isElsewhere) ? "agreed in part" : "wrong site";
}

export const isDisagreement = (outcome: Outcome): boolean => !outcome.startsWith("agreed");

/** Joins functions into a file, each under its own name, and maps the file's lines back to them. */
export function assemble(header: string, functions: readonly (readonly string[])[]) {
  const lines = header.split("\n");
  const origins = new Map<number, { index: number; line: number }>();
  functions.forEach((body, index) =>
    body.forEach((text, line) => origins.set(lines.push(text.replace("NAME", `f${index}`)), { index, line })),
  );
  return { text: lines.join("\n"), origins };
}
