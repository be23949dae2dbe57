import type { ESLint, Linter } from "eslint";
import { createRequire } from "node:module";
import { RULES } from "./all-rules.js";
import type { Preset } from "./create-rule.js";

export type { Declared, UserSettings as Settings, Specifier } from "./facts/settings.js";

/** The plugin, under a type that ESLint's `defineConfig` accepts. */
export interface Plugin extends ESLint.Plugin {
  readonly configs: Record<Preset, Linter.Config>;
}

const { name, version } = createRequire(import.meta.url)("borrowck/package.json") as Record<string, string>;

const plugin: Plugin = {
  meta: { name, version, namespace: "borrowck" },
  rules: Object.fromEntries(RULES.map((rule) => [rule.name, rule])) as unknown as Plugin["rules"],
  configs: {} as Plugin["configs"],
};

function presetOf(preset: Preset): Linter.Config {
  const isStrict = preset === "strict";
  const entries = RULES.filter(({ meta }) => isStrict || meta.docs?.preset === preset).map(
    (rule): [string, Linter.RuleEntry] => [
      `borrowck/${rule.name}`,
      isStrict && rule.meta.docs?.strict ? ["error", { strict: true }] : "error",
    ],
  );
  return { name: `borrowck/${preset}`, plugins: { borrowck: plugin }, rules: Object.fromEntries(entries) };
}

plugin.configs.recommended = presetOf("recommended");
plugin.configs.strict = presetOf("strict");

export default plugin;
