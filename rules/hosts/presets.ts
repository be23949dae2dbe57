import type { Preset, Rule, RuleOptions } from "../rule.js";

export const PREFIX = "borrowck/";

export function isIn(preset: Preset, rule: Rule): boolean {
  return preset === "strict" || rule.preset === preset;
}

export function optionsIn(preset: Preset, rule: Rule): RuleOptions {
  return { strict: preset === "strict" && rule.strict !== undefined };
}
