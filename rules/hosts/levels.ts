import { RULES } from "../all-rules.js";
import type { Severity } from "../report/results.js";
import type { Preset, Rule } from "../rule.js";
import { Failure } from "./failure.js";
import { isIn, optionsIn, PREFIX } from "./presets.js";

/** How one rule is set. What it leaves unsaid stays as it was. */
export interface Level {
  readonly severity: Severity | 0;
  readonly strict?: boolean;
}

export type Levels = ReadonlyMap<Rule, Level>;

const SEVERITIES = ["off", "warn", "error"] as const;

export function ruleNamed(name: string): Rule | undefined {
  return RULES.find((rule) => rule.name === name || PREFIX + rule.name === name);
}

/** Reads `"warn"`, `1` or `["warn", { strict: true }]`, as ESLint does. */
export function levelOf(entry: unknown): Level | undefined {
  const [word, options] = [entry].flat() as [unknown, { strict?: unknown }?];
  const severity = SEVERITIES.findIndex((name, number) => word === name || String(word) === String(number));
  const strict = options?.strict;
  if (severity < 0) return undefined;
  return { severity: severity as Level["severity"], ...(typeof strict === "boolean" && { strict }) };
}

export function levelsOf(
  entries: readonly (readonly [name: string, entry: unknown])[],
  remedy: string,
): Levels {
  return new Map(
    entries.map(([name, entry]) => {
      const [rule, level] = [ruleNamed(name), levelOf(entry)];
      if (!rule) throw new Failure(`There is no rule \`${name}\`.`, `${remedy}\n${ruleList()}`);
      if (!level) throw new Failure(`The level of \`${name}\` must be off, warn or error.`, remedy);
      return [rule, level];
    }),
  );
}

export function ruleList(): string {
  return ["Name one of these:", ...RULES.map(({ name }) => name).sort()].join("\n  ");
}

/** Every rule's level under a preset, after each change in turn. */
export function levelsUnder(preset: Preset, changes: readonly Levels[]): Levels {
  return new Map(
    RULES.map((rule) => {
      const start: Level = { severity: isIn(preset, rule) ? 2 : 0, ...optionsIn(preset, rule) };
      return [rule, Object.assign(start, ...changes.map((levels) => levels.get(rule))) as Level];
    }),
  );
}
