import type { ESLint, Linter } from "eslint";
import { RULES } from "./all-rules.js";
import { eslintRuleOf } from "./hosts/eslint/rule.js";
import { MANIFEST } from "./hosts/manifest.js";
import { isIn, optionsIn, PREFIX } from "./hosts/presets.js";
import type { Preset } from "./rule.js";

export type { Declared, UserSettings as Settings, Specifier } from "./contracts/settings.js";

/** The plugin, under a type that ESLint's `defineConfig` accepts. */
export interface Plugin extends ESLint.Plugin {
  readonly configs: Record<"recommended" | "strict", Linter.Config>;
}

const plugin: Plugin = {
  meta: { name: MANIFEST.name, version: MANIFEST.version, namespace: "borrowck" },
  rules: Object.fromEntries(RULES.map((rule) => [rule.name, eslintRuleOf(rule)])),
  configs: {} as Plugin["configs"],
};

function presetOf(preset: Preset): Linter.Config {
  const entries = RULES.filter((rule) => isIn(preset, rule)).map((rule): [string, Linter.RuleEntry] => {
    const options = optionsIn(preset, rule);
    return [PREFIX + rule.name, options.strict ? ["error", options] : "error"];
  });
  return { name: PREFIX + preset, plugins: { borrowck: plugin }, rules: Object.fromEntries(entries) };
}

plugin.configs.recommended = presetOf("recommended");
plugin.configs.strict = presetOf("strict");

export default plugin;
